"""`weaklink fit FILE`."""

from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from analysis.methods.life.fitting import fit_lives
from analysis.methods.life.sheet import read_lives
from analysis.methods.results.life import LifeFits
from equipment.common import commands
from equipment.common.disk import read_file
from equipment.common.errors import InputError
from equipment.common.formatting import figure
from equipment.sheets.limits import MOST_BYTES
from equipment.sheets.numbers import DECIMAL_WORDS


class Command(commands.Command):
    help = "Fits a constant rate and a Weibull life to the times in a sheet, with no database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="FILE")
        parser.add_argument("--time", metavar="COLUMN", help="the lives, in any one unit")
        parser.add_argument("--status", metavar="COLUMN", help="1 or Failed, and 0 or Suspended")
        parser.add_argument("--failed", metavar="VALUE", action="append", help="the status that means a failure")
        parser.add_argument("--count", metavar="COLUMN", help="how many units each row stands for")
        parser.add_argument("--entry", metavar="COLUMN", help="the age at which observation began")
        parser.add_argument("--last-good", metavar="COLUMN", help="the age at which a part was last found working")
        parser.add_argument("--ignore", metavar="COLUMN", action="append", help="a column to pass over")
        parser.add_argument("--ends-at-failure", action="store_true", help="the test was stopped by its last failure")
        reading = parser.add_mutually_exclusive_group()
        reading.add_argument("--system", metavar="COLUMN", help="the times are ages of these repairable systems")
        reading.add_argument("--lives", action="store_true", help="the times are lives, even if they look like ages")
        parser.add_argument("--sheet", metavar="NAME", help="where a workbook has several")
        parser.add_argument("--decimal", choices=list(DECIMAL_WORDS), help="how to read a number such as 1,234")
        parser.add_argument("--confidence", type=float, default=0.9, help="of the two-sided bounds (default 0.9)")
        parser.add_argument("--json", action="store_true", help="print one JSON document")

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["file"]
        choices = {name: options[name] for name in ("time", "status", "count", "entry", "last_good", "system", "sheet")}
        choices |= {name: options[name] or () for name in ("failed", "ignore")}
        choices["decimal"] = DECIMAL_WORDS.get(options["decimal"])
        lives = read_lives(str(path), read_file(path, MOST_BYTES), as_lives=options["lives"], **choices)
        try:
            fits = fit_lives(lives, options["confidence"], options["ends_at_failure"])
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        if options["json"]:
            self.print_json(fits)
        else:
            self.stdout.write("\n".join(_lines(fits)))


def _lines(fits: LifeFits) -> Iterator[str]:
    def line(name: str, value: float, bounds: Sequence[float] = ()) -> str:
        return f"{name:<24}{figure(value, 4):<12}{' to '.join(figure(end, 4) for end in bounds)}".rstrip()

    constant, weibull, trend = fits["exponential"], fits["weibull"], fits["trend"]
    time = f"{constant['exposure']:,.10g} {fits['time_unit'] or ''}".rstrip()
    yield f"Units: {fits['units']:,}. Failures: {constant['failures']:,}. Time: {time}.\n"
    yield f"{'':<24}{'Estimate':<12}{100 * fits['confidence']:g}% bounds"
    yield line("Constant rate", constant["rate"], constant["bounds"])
    if weibull:
        yield line("Weibull shape", weibull["shape"], weibull["shape_bounds"])
        yield line("Weibull scale", weibull["scale"], weibull["scale_bounds"])
        yield line("p for a constant rate", weibull["p_constant_rate"])
    if trend:
        yield line("Laplace trend score", trend["laplace"])
        yield line("p for no trend", trend["p_value"])
        if power_law := trend["power_law"]:
            yield line("Power-law shape", power_law["shape"], power_law["shape_bounds"])
            yield line("Power-law scale", power_law["scale"])
    for warning in fits["warnings"]:
        yield f"\nWarning: {warning}"
