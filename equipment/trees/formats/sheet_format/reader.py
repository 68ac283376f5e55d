"""From one or more sheets to a tree, by way of the model file's own form."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from equipment.common.errors import InputError
from equipment.sheets.table import Table, text_of
from equipment.trees.checks import MAX_NODES, ModelError, Problem
from equipment.trees.formats.json_format import from_document
from equipment.trees.formats.sheet_format.asides import Aside, asides_in
from equipment.trees.formats.sheet_format.books import model_tables
from equipment.trees.formats.sheet_format.columns import MODEL, Slot
from equipment.trees.formats.sheet_format.headers import (
    INPUTS,
    Heading,
    find_headings,
    gives_values,
    known_headings,
    name_columns,
)
from equipment.trees.formats.sheet_format.nodes import Remarks, entry_of
from equipment.trees.formats.sheet_format.rows import Rows
from equipment.trees.formats.tops import first_top
from equipment.trees.model import Tree
from equipment.trees.wording import some

VOTES_SHOWN = 10


def read_sheets(files: Mapping[str, bytes], warnings: list[str], top: str | None = None) -> tuple[Tree, set[str]]:
    """Read workbooks or text files with separators. Gives the tree, not checked, and the keys that had a column."""
    tables = {
        _title(name if len(files) > 1 else "", table.sheet if len(found) > 1 else ""): table
        for name, data in files.items()
        for found in [model_tables(name, data, warnings)]
        for table in found
    }
    if sum(len(table.rows) for table in tables.values()) > MAX_NODES:
        raise InputError(f"a model may have at most {MAX_NODES:,} rows")
    names = {name for table in tables.values() for name in _names(table)}
    has_values = any(gives_values(known_headings(table)) for table in tables.values())
    headings = {title: _headings(title, table, names, has_values, warnings) for title, table in tables.items()}
    if not any(table.rows for table in tables.values()):
        raise InputError("the sheet has a header, and no gate or event below it")
    rows = Rows(names, [aside for title, table in tables.items() for aside in _asides(table, headings[title])])
    for title, table in tables.items():
        rows.add(table, headings[title], title)
    remarks = Remarks()
    document = _document(rows, remarks)
    if rows.problems:
        raise ModelError(rows.problems)
    tree = from_document(document, warnings)
    tree = replace(tree, top=top or tree.top or first_top(tree, list(tree.gates), warnings))
    warnings += [*rows.warnings, *_warnings(tree, remarks)]
    if rows.mission_rows and rows.mission_rows < {
        name for name, each in tree.events.items() if each.rate or each.weibull
    }:
        warnings.append(f"The mission time stands beside {some(sorted(rows.mission_rows))}, and holds for every event.")
    keys = {str(heading.slot.key) for found in headings.values() for heading in found.values()}
    return tree, {key.removeprefix(MODEL) for key in keys} | ({"hidden"} if "test_every" in keys else set())


def _title(file: str, sheet: str) -> str:
    """What stands before the row in a message."""
    return (f"{file}, " if file else "") + (f"sheet {sheet}, " if sheet else "")


def _headings(title: str, table: Table, names: set[str], has_values: bool, warnings: list[str]) -> dict[int, Heading]:
    notes: list[str] = []
    try:
        headings = find_headings(table, names, has_values, notes)
    except InputError as error:
        raise InputError(f"{title}{error}") from None
    notes += [*table.notes, *(f"{problem}." for problem in table.problems if not problem.rejects)]
    warnings += [f"In {title.removesuffix(', ')}: {note}" if title else note for note in notes]
    return headings


def _names(table: Table) -> set[str]:
    columns = name_columns(table, known_headings(table))[:1]
    return {text_of(cell) for column in columns for cell in table.column(column)} - {""}


def _asides(table: Table, headings: Mapping[int, Heading]) -> Iterator[Aside]:
    """In the titles, and in rows of one cell as footnotes are. A longer comment may be about its figure's source."""
    footnotes = [text_of(cell) for row in table.rows if row.count("") == len(row) - 1 for cell in row if cell != ""]
    yield from asides_in([*table.titles, *footnotes])
    comments = {text_of(cell) for at in range(len(table.header)) if at not in headings for cell in table.column(at)}
    yield from (aside for aside in asides_in(sorted(comments)) if aside.text in comments)


def _document(rows: Rows, remarks: Remarks) -> dict[str, Any]:
    _hang_on_parents(rows)
    head = {str(slot.key).removeprefix(MODEL): value for slot, value in rows.model.values.items()}
    document: dict[str, Any] = {**head, "top": _marked_top(rows), "gates": {}, "events": {}}
    for name, node in rows.nodes.items():
        try:
            entry = entry_of(name, node, remarks)
            document["gates" if "type" in entry else "events"][name] = entry
        except InputError as error:
            rows.problems.append(Problem(node.place, f"{name}: {error}"))
    for name, gate in document["gates"].items():
        conditions = [child for child in gate["inputs"] if remarks.kinds.get(child) == "condition"]
        if conditions and gate["type"] != "and":
            cause = f"its input {conditions[0]} is a conditioning event, which only an INHIBIT or AND gate can take"
            rows.problems.append(Problem(rows.nodes[name].place, f"{name}: {cause}"))
    return document


def _hang_on_parents(rows: Rows) -> None:
    listed = {name: set(node.get("inputs", ())) for name, node in rows.nodes.items()}
    for name, node in rows.nodes.items():
        for parent in dict.fromkeys(node.values.pop(Slot("parents"), ())):
            if parent not in rows.nodes and parent.lower() in ("0", "root"):
                continue  # as some sheets mark the top
            if parent not in rows.nodes:
                rows.problems.append(Problem(node.place, f"{name}: its parent {parent} has no row"))
            elif name not in listed[parent]:
                rows.nodes[parent].values.setdefault(INPUTS, []).append(name)


def _marked_top(rows: Rows) -> str:
    tops = [name for name, node in rows.nodes.items() if node.values.pop(Slot("top"), False)]
    if len(tops) > 1:  # each sheet may mark the top of its own branch
        below = {child for node in rows.nodes.values() for child in node.get("inputs", ())}
        tops = [name for name in tops if name not in below or not rows.nodes[name].sheet] or tops
    if len(tops) > 1:
        rows.problems.append(Problem(rows.nodes[tops[1]].place, f"{tops[0]} and {tops[1]} are both marked as the top"))
    return tops[0] if tops else ""


def _warnings(tree: Tree, remarks: Remarks) -> Iterator[str]:
    yield from remarks.votes[:VOTES_SHOWN]
    if len(remarks.votes) > VOTES_SHOWN:
        yield f"{len(remarks.votes) - VOTES_SHOWN:,} more votes were read in the same ways."
    if remarks.computed:
        yield f"Gates are worked out from their inputs. The sheet's value was not used for {some(remarks.computed)}."
    if remarks.unset:
        yield f"These house events have no State, and were taken as false: {some(remarks.unset)}."
    loose = [name for name in tree.events if not tree.parents[name] and name != tree.top]
    if loose:
        yield f"These events are no gate's input, and count for nothing: {some(loose)}."
