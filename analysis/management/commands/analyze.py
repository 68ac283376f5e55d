"""`weaklink analyze FILE...`."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from analysis.methods.analyze import METHODS, analyze_read
from analysis.methods.text_report import text_report
from equipment.common import commands
from equipment.common.errors import InputError
from equipment.trees.formats.files import read_model, source_from_paths


class Command(commands.Command):
    help = "Analyses one model, with no database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE", help="several make one Open-PSA model")
        parser.add_argument("--methods", metavar="a,b", help=f"of {', '.join(METHODS)}; by default all that apply")
        parser.add_argument("--mission-time", type=float, metavar="T", help="in hours")
        parser.add_argument("--top", metavar="NAME", help="the top gate, where the model has several")
        parser.add_argument("--seed", type=int, default=0, metavar="N", help="for the methods that sample")
        parser.add_argument("--outer-samples", type=int, metavar="M", help="vectors of probabilities that lhs draws")
        parser.add_argument("--inner-samples", type=int, metavar="N", help="states for each; 0 solves each exactly")
        parser.add_argument(
            "--observed", action="append", metavar="EVENT=DEGREE", help="diagnose from this degree of failure, 0 to 1"
        )
        parser.add_argument(
            "--widths", nargs=4, type=float, metavar=("AL", "BL", "AR", "BR"), help="of the trapezoid that reads it"
        )
        parser.add_argument("--json", action="store_true", help="print the result as one JSON document")

    def handle(self, *args: Any, **options: Any) -> None:
        if options["seed"] < 0:
            raise InputError("--seed must be 0 or more")
        source = source_from_paths(options["files"], options["top"], options["mission_time"])
        tree = read_model(source)
        methods = (options["methods"] or "").replace(",", " ").split() or None
        samples = options["outer_samples"], options["inner_samples"]
        try:
            observed = _observed(options["observed"]) if options["observed"] else None
            result = analyze_read(
                tree, source.warnings, methods, options["seed"], observed, options["widths"], *samples
            )
        except InputError as error:
            raise InputError(f"{options['files'][0]}: {error}") from None
        if options["json"]:
            self.print_json(result)
        else:
            self.stdout.write(text_report(tree, result))


def _observed(texts: list[str]) -> dict[str, float]:
    observed = {}
    for text in texts:
        name, _, degree = (part.strip() for part in text.rpartition("="))
        if name in observed:
            raise InputError(f'--observed names "{name}" twice')
        try:
            observed[name] = float(degree)
        except ValueError:
            raise InputError(f'--observed "{text}" must be an event and its degree, such as x1=0.3') from None
    return observed
