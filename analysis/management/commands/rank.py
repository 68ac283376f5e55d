"""`weaklink rank ORDERS`: from a sheet of work orders to the ranked list."""

from argparse import ArgumentParser
from collections import Counter
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any

from analysis.methods.from_orders import Item, RankedList, rank_orders
from analysis.methods.text_report import printable, table
from equipment.common import commands
from equipment.common.disk import write_file
from equipment.common.errors import InputError
from equipment.common.formatting import figure, percent, span
from equipment.sheets.options import add_options, read_export
from equipment.sheets.orders import Export
from equipment.trees.formats.files import WRITERS, read_model, source_from_paths, write_model
from equipment.trees.formats.json_format import from_document

SHOWN = 20
BASES = {"code": "by their codes", "keyword": "by keywords", "learned": "by learning", None: "not assigned"}


class Command(commands.Command):
    help = "Ranks what to inspect first, from a sheet of work orders. It needs no database, and no fault tree."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_options(parser)
        add = parser.add_argument
        add("--model", type=Path, metavar="FILE", help="the fault tree; without it, one is drafted from the orders")
        add("--as-of", type=date.fromisoformat, metavar="DATE", help="such as 2025-03-31; by default the last order's")
        add("--save-model", type=Path, metavar="OUT", help=f"write the tree that was used, as {', '.join(WRITERS)}")
        add("--json", action="store_true", help="print the whole list and every assignment as one JSON document")

    def handle(self, *args: Any, **options: Any) -> None:
        target, sources = options["save_model"], (options["file"], options["model"], options["code_book"])
        if target and any(source and Path(target).resolve() == Path(source).resolve() for source in sources):
            raise InputError(f"{target}: this is a file being read; write to another")
        source = source_from_paths([options["model"]]) if options["model"] else None
        tree = read_model(source) if source else None
        export = read_export(options)
        if not export.orders and export.problems:
            raise InputError(f"{options['file']}: no row can be read. {export.problems[0]}")
        try:
            ranked = rank_orders(export.orders, tree, options["as_of"])
        except InputError as error:
            raise InputError(f"{options['file']}: {error}") from None
        ranked["warnings"][:0] = [*(source.warnings if source else ()), *_remarks(export)]
        if target:
            write_file(Path(target), write_model(from_document(ranked["model"]), str(target), ranked["warnings"]))
        if options["json"]:
            self.print_json(ranked)
        else:
            self.stdout.write(printable(_report(ranked, is_drafted=tree is None)))


def _remarks(export: Export) -> Iterator[str]:
    if export.assumed_failures:
        yield export.assumed_failures
    for remarks in (export.problems, export.warnings):
        yield from map(str, remarks[:SHOWN])
        if len(remarks) > SHOWN:
            yield f"There are {len(remarks) - SHOWN:,} more such remarks on rows, which `weaklink preview` lists."


def _report(ranked: RankedList, is_drafted: bool) -> Iterator[str]:
    items, assignments = ranked["items"], ranked["assignments"]
    yield f"What to inspect first, as of {ranked['as_of']}"
    rows = [_row(place, item) for place, item in enumerate(items[:SHOWN], 1)]
    yield from table(["#", "Asset", "Fault", "Failures", "Saving", "At stake"], rows)
    if len(items) > SHOWN:
        yield f"and {len(items) - SHOWN:,} more, which --json lists"
    yield ""
    yield f"At stake is what a fault is expected to cost in {ranked['horizon_days']:g} days if nothing is done."
    yield "The saving is what one inspection today takes off that."
    if is_drafted:
        yield f"The tree has {len(ranked['model']['events'])} events, drafted from the orders. --save-model writes it."
    if assignments:
        counts = Counter(each["by"] for each in assignments)
        parts = [f"{percent(counts[by] / len(assignments))} {words}" for by, words in BASES.items() if counts[by]]
        yield f"Failures: {len(assignments):,}, of which {', '.join(parts)}."
    yield from (f"Assumed: {default}" for default in ranked["defaults"])
    if ranked["warnings"]:
        yield ""
        yield from (f"Warning: {warning}" for warning in ranked["warnings"][:SHOWN])
    if len(ranked["warnings"]) > SHOWN:
        yield f"and {len(ranked['warnings']) - SHOWN:,} more warnings, which --json lists"


def _row(place: int, item: Item) -> list[str]:
    low, high = item["saving_range"]
    saving = f"{figure(item['saving'])} ({span(figure(low, 2), figure(high, 2))})" if high else figure(item["saving"])
    return [str(place), item["asset"], item["label"][:50], f"{item['failures']:,}", saving, figure(item["stake"])]
