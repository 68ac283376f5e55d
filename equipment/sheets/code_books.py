"""Reading a code book: the list that says what each failure code means."""

import re
from collections.abc import Iterator, Set

from equipment.common.errors import InputError
from equipment.sheets.reading import read_tables
from equipment.sheets.table import Table, text_of

_LABEL = re.compile(r"descr|text|name|label|meaning|title|bezeichnung|libell", re.IGNORECASE)
_CODE = re.compile(r"code|código|schlüssel", re.IGNORECASE)


def read_code_book(file_name: str, data: bytes, used: Set[str] = frozenset()) -> dict[str, str]:
    """Each code with its label, from every sheet and from lists that stand side by side.

    The codes that the export has `used` show which columns hold codes, whatever those are called.
    """
    folded = {code.casefold() for code in used}
    labels: dict[str, str] = {}
    for table in read_tables(file_name, data):
        for code, label in _pairs(table, folded):
            if code and label:
                labels.setdefault(code, " ".join(label.split()))
    if not labels:
        raise InputError(f'{file_name}: a code book needs a column "Code" and, after it, a column "Description"')
    return labels


def labels_for(codes: Set[str], book: dict[str, str]) -> dict[str, str]:
    """The labels of these codes, despite another case or the leading zeros that a spreadsheet drops."""
    by_key = {_key(code): label for code, label in book.items()}
    return {code: book.get(code) or by_key[_key(code)] for code in codes if _key(code) in by_key}


def _key(code: str) -> str:
    return code.lstrip("0") or "0" if code.isdecimal() else code.casefold()


def _pairs(table: Table, used: set[str]) -> Iterator[tuple[str, str]]:
    columns = [list(map(text_of, table.column(index))) for index in range(len(table.header))]
    labelled = [index for index, name in enumerate(table.header) if _LABEL.search(name)]
    others = [index for index in range(len(columns)) if index not in labelled]
    named = [index for index in others if _CODE.search(table.header[index])]
    holding = [index for index in others if used.intersection(map(str.casefold, columns[index]))]
    coded = [index for index in named if index in holding] or holding[:1]
    # A list beside one that holds codes of the export has the same shape, so its label is as far from its code.
    coded += [index for index in named if index not in coded and (not coded or index + 1 in labelled)]
    for index in coded or ([0] if len(columns) == 2 else []):
        after = [each for each in labelled if each > index]
        label = next(iter(after or labelled), index + 1)
        if label < len(columns):
            if table.header[index].casefold() in used:  # the book has no header, and its first row was taken for one
                yield table.header[index], table.header[label]
            yield from zip(columns[index], columns[label], strict=True)
