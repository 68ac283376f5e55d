"""`weaklink convert IN OUT`."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from equipment.common import commands
from equipment.common.disk import write_file
from equipment.common.errors import InputError
from equipment.trees.formats.files import WRITERS, read_model, source_from_paths, write_model


class Command(commands.Command):
    help = "Writes a model in another format, and warns of what that format cannot hold."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("sources", nargs="+", type=Path, metavar="IN", help="several files make one Open-PSA model")
        parser.add_argument("target", type=Path, metavar="OUT", help=f"ends in one of {', '.join(WRITERS)}")
        parser.add_argument("--top", metavar="NAME", help="the top gate, where the model has several")
        parser.add_argument("--mission-time", type=float, metavar="T", help="in hours")

    def handle(self, *args: Any, **options: Any) -> None:
        target: Path = options["target"]
        source = source_from_paths(options["sources"], options["top"], options["mission_time"])
        if any(target.resolve() == path.resolve() for path in options["sources"]):
            raise InputError(f"{target}: this is the file being read; write to another")
        write_file(target, write_model(read_model(source), str(target), source.warnings))
        for warning in source.warnings:
            self.stderr.write(f"Warning: {warning}", self.style.WARNING)
        self.stdout.write(f"Wrote {target}")
