"""Text with separators: CSV, TSV, SAP's lists between bars, and columns lined up with spaces."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import groupby, islice, pairwise

from equipment.sheets import limits
from equipment.sheets.table import Cell, Grid, Problem

WHITESPACE = " "

_SEPARATORS = "\t;|,"  # the rarer a sign is in ordinary text, the sooner it wins a tie
_SEP_LINE = re.compile(r'"?sep=([^\r\n"])"?[,;\t ]*(?:\r\n|\r|\n)', re.IGNORECASE)
_SAMPLE_LINES = 200
# How exports keep a spreadsheet from dropping zeros (="007", '007) or running a text ('=1+1).
_ARMOUR = re.compile(r"""="([^"]*)"\Z|'([=+\-@].*|0[0-9]+\Z)""", re.DOTALL)


def read_delimited(text: str) -> Grid:
    separator = None
    if stated := _SEP_LINE.match(text):
        separator, text = stated[1], text[stated.end() :]
    limits.check_shape(max(text.count("\n"), text.count("\r")) // (5 if '"' in text else 1), 1)  # quotes span lines
    lines = io.StringIO(text.rstrip("\x1a\x00"), newline="").readlines()
    separator = separator or _find_separator(lines)
    grid = _split(lines, separator)
    if '\\"' in text:
        mended = min((_split(each, separator) for each in _without_backslashes(lines)), key=_flaws)
        if _flaws(mended) < _flaws(grid):
            grid = mended
            grid.notes.append('The file writes a quotation mark as \\". The backslashes were dropped.')
    if '="' in text or re.search(r"'[=+\-@0]", text):
        grid.rows = [[_unarmoured(str(cell)) for cell in row] for row in grid.rows]
    return grid


def _find_separator(lines: list[str]) -> str:
    sample = list(islice((line for line in lines if line.strip()), _SAMPLE_LINES))
    widths = {sign: [len(row) for row, _ in _rows(sample, sign)] for sign in _SEPARATORS}
    best = max(_SEPARATORS, key=lambda sign: _regularity(widths[sign]) / max(len(widths[sign]), 1))
    words = [len(_words(line)) for line in sample if _words(line)]
    lined_up = len(words) > 1 and len(set(words)) == 1 and words[0] > 1
    hardly_splits = sum(width > 1 for width in widths[best]) * 2 <= len(widths[best])
    if hardly_splits and (lined_up or _regularity(words) > max(1.6 * len(words), 6)):
        return WHITESPACE
    if best == "\t" and lined_up and len(set(widths[best])) > 1:
        return WHITESPACE
    if best == "," and widths[best][0] == 1 and _are_numbers(sample[1:]):
        return WHITESPACE if lined_up else ";"
    return best if _regularity(widths[best]) else ","


def _are_numbers(lines: list[str]) -> bool:
    """Below a header with no comma, the commas are decimal."""
    return all(re.fullmatch(r"-?[\d.]+(,\d+)?", word) for line in lines for word in line.split())


def _regularity(widths: list[int]) -> int:
    """The longest run of rows that are split at all, plus the longest that are split alike."""
    split = (len(list(run)) for is_split, run in groupby(widths, lambda width: width > 1) if is_split)
    alike = (len(list(run)) for width, run in groupby(widths) if width > 1)
    return max(split, default=0) + max(alike, default=0)


def _words(line: str) -> list[str]:
    if line.startswith("#"):  # a comment
        return []
    return [inside or bare for inside, bare in re.findall(r'"([^"]*)"(?!\S)|(\S+)', line)]


def _split(lines: list[str], separator: str) -> Grid:
    grid = Grid("", [], separator=separator)
    rows = ((_words(line), "") for line in lines) if separator == WHITESPACE else _rows(lines, separator)
    widest = 0
    for number, (row, warning) in enumerate(rows, 1):
        grid.rows.append(list[Cell](row))
        if warning:
            grid.problems.append(Problem(number, None, warning))
        if len(row) > widest or number % 10_000 == 0:
            widest = max(widest, len(row))
            limits.check_shape(number, widest)
    limits.check_shape(len(grid.rows), widest)
    return grid


def _rows(lines: list[str], separator: str) -> Iterator[tuple[list[str], str]]:
    """Each row, with any warning about it. A stray quotation mark harms its own line and swallows no other."""
    done = 0
    while done < len(lines):
        start = done
        rest = (lines[index] for index in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=True)
        try:
            for row in reader:
                end = start + reader.line_num
                if end - done > 1 and _are_whole_rows(lines[done:end], separator, len(row)):
                    break
                yield row, ""
                done = end
            else:
                return
        except csv.Error:
            pass
        yield _split_loosely(lines[done], separator)
        done += 1


def _are_whole_rows(lines: list[str], separator: str, width: int) -> bool:
    return width > 2 and all(len(_split_loosely(line, separator)[0]) == width for line in lines if line.strip())


def _split_loosely(line: str, separator: str) -> tuple[list[str], str]:
    """One line whose quotation marks break the rules: a cell is quoted only if a mark stands at both its ends."""
    pieces = line.rstrip("\r\n").split(separator)
    limits.check_shape(1, len(pieces) // 10)
    cells, warning, first = [], "", 0
    while first < len(pieces):
        cell, last = pieces[first].strip(), first
        if cell.startswith('"') and (cell.endswith('"') or cell.count('"') % 2):
            closing = _closing_piece(pieces, first)
            if closing is None:
                warning = "a quotation mark is opened and never closed; it was kept as part of the text"
            else:
                last = closing
                cell = separator.join(pieces[first : last + 1]).strip()[1:-1].replace('""', '"')
        cells.append(cell)
        first = last + 1
    if not warning and line.count('\\"'):
        warning = "a backslash stands before a quotation mark; both were kept"
    return cells, warning


def _closing_piece(pieces: list[str], first: int) -> int | None:
    for index in range(first, len(pieces)):
        piece = pieces[index].strip()
        if index > first and pieces[index].startswith('"') and len(piece) > 1 and piece[1] != '"':
            return None
        if piece.endswith('"') and (index > first or len(piece) > 1):
            return index
    return None


def _without_backslashes(lines: list[str]) -> Iterator[list[str]]:
    """The lines with standard quoting, as if by a program that escapes only quotes (R), or backslashes too (MySQL)."""
    yield [line.replace('\\"', '""') for line in lines]
    if any('\\\\"' in line for line in lines):
        yield [re.sub(r'\\([\\"])', lambda escape: '""' if escape[1] == '"' else "\\", line) for line in lines]


def _flaws(grid: Grid) -> int:
    widths = [len(row) for row in grid.rows if row]
    return len(grid.problems) + sum(this != following for this, following in pairwise(widths))


def _unarmoured(cell: str) -> str:
    armour = _ARMOUR.match(cell)
    return cell if armour is None else armour[1] or armour[2] or ""
