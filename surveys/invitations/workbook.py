"""A survey as a workbook, for an expert with no network, and the reading of one that has been filled in."""

import re
from collections.abc import Iterator
from datetime import date, time, timedelta
from typing import NamedTuple

from equipment.common.errors import InputError
from equipment.models import User
from equipment.sheets.numbers import parse_numbers
from equipment.sheets.reading import read_tables
from equipment.sheets.table import Cell, Table, name_key, quoted, text_of
from equipment.sheets.writing import Sheet, write_workbook
from surveys.answers import saving
from surveys.answers.questions import CONFIDENCE, STRENGTH, Kind, outcome_words, sentence
from surveys.answers.saving import Reply
from surveys.judgment.chances import EXAMPLES
from surveys.models import Answer, Invitation, Question

LARGEST_FILE = 10_000_000
PROBLEMS_SHOWN = 20
CODE, ASKED, REASON, EARLIER = "Code", "Question", "Reason (optional)", "Earlier answers"
LOW, HIGH, SURE = "Lowest chance", "Highest chance", "How sure (0.1 to 1)"
LEAST, MOST = "At the least", "At the most"
FIRST, SECOND = "First cause", "Second cause"
MORE, STRONG = "Which matters more (first, second or same)", "How much more (2 to 9)"
TYPED_ENDS = (LOW, HIGH, LEAST, MOST)
TITLES = {Kind.INTERVAL: "Chances", Kind.PAIR: "Comparisons", Kind.ROW: "Outcomes", Kind.AMOUNT: "Times and costs"}

_CODE = re.compile(r"Q(\d{1,9})-E(\d{1,9})", re.IGNORECASE)
_UNKNOWN = re.compile(r"(i )?(don.?t|do not) know\.?|unknown|\?+", re.IGNORECASE)
_SIDES = {"first": "first", "second": "second"} | dict.fromkeys(["same", "the same", "equal", "="], "same")
_KNOWN = {name_key(name) for name in (CODE, ASKED, REASON, LOW, HIGH, LEAST, MOST, SURE, FIRST, SECOND, MORE, STRONG)}


class Loaded(NamedTuple):
    saving: list[Answer]
    notes: list[str]  # what the reader skipped or assumed


def write(invitation: Invitation) -> bytes:
    """The cells to fill are left empty, so that an old file cannot bring back answers that have since been changed."""
    survey = invitation.survey
    questions, own = list(survey.questions.all()), saving.latest(invitation)
    sheets = [Sheet("Read me", [survey.title], [[line] for line in _instructions(invitation)])]
    for kind, title in TITLES.items():
        if asked := [question for question in questions if question.kind == kind]:
            header = [CODE, ASKED, *[FIRST, SECOND] * (kind == Kind.PAIR), *_columns(*asked), REASON]
            header += [EARLIER] * (survey.round > 1)
            rows = [_row(invitation, question, own.get(question.number)) for question in asked]
            cells = [[row.get(name) for name in header] for row in rows]
            # As text, or a spreadsheet would take 1/50 for a date.
            sheets.append(Sheet(title, header, cells, formats=dict.fromkeys(TYPED_ENDS, "@")))
    return write_workbook(sheets)


def load(invitation: Invitation, file_name: str, data: bytes, user: User | None) -> Loaded:
    """Save every answer in the file, or none if any row is at fault. Rows left empty change nothing."""
    if len(data) > LARGEST_FILE:
        raise InputError(f"{file_name}: the file is too large to be a survey's workbook.")
    questions = {question.number: question for question in invitation.survey.questions.all()}
    tables = read_tables(file_name, data, knows=lambda name: name_key(name) in _KNOWN)
    replies: dict[Question, Reply] = {}
    problems, notes = [], []
    for table in (table for table in tables if any(name_key(name) in _KNOWN for name in table.header)):
        sheet = f"sheet {table.sheet}, " if table.sheet else ""
        problems += [f"{sheet}{problem}" for problem in table.problems]
        notes += [f"{sheet}{note}" for note in table.notes]
        for number, cells in zip(table.row_numbers, table.rows, strict=True):
            try:
                question = _question(invitation, questions, _cell(table, cells, CODE))
                if (reply := _reply(question, table, cells)) and replies.setdefault(question, reply) != reply:
                    raise InputError(f"Question {question.number} has another answer in an earlier row.")
            except InputError as error:
                problems.append(f"{sheet}row {number}: {error}")
    if problems:
        more = [f"and {len(problems) - PROBLEMS_SHOWN:,} more"] * (len(problems) > PROBLEMS_SHOWN)
        raise InputError("\n".join([f"{file_name}: nothing was saved.", *problems[:PROBLEMS_SHOWN], *more]))
    if not replies:
        raise InputError(f"{file_name}: the file holds no answers. Fill in the workbook from this page, and save it.")
    return Loaded(saving.save(invitation, replies, Answer.Route.WORKBOOK, user), notes)


def _instructions(invitation: Invitation) -> Iterator[str]:
    survey = invitation.survey
    kinds = set(survey.questions.values_list("kind", flat=True))
    yield f"For {invitation.expert} alone. The questions are about: {survey.type}."
    yield from filter(None, [survey.note])
    yield "Fill in the empty cells of the other sheets, and leave the codes as they are. Skip any row that you like."
    yield "If you do not know, write \"don't know\" in the row's first empty cell."
    if Kind.INTERVAL in kinds:
        yield (
            f"Chances: give the lowest and the highest that you find plausible, such as {EXAMPLES}. A bare number is a "
            f"probability in {survey.period}, so 0.5 is 50%. Years are of one machine used "
            f"{survey.hours_per_day:g} hours a day."
        )
    if Kind.AMOUNT in kinds:
        yield 'Times and costs: give the least and the most that you find plausible. A time needs its unit: "2 weeks".'
    if kinds & {Kind.INTERVAL, Kind.AMOUNT}:
        yield "How sure: " + "; ".join(f"{value:g} {words.lower()}" for value, words in CONFIDENCE.items()) + "."
    if Kind.PAIR in kinds:
        yield "How much more: " + "; ".join(f"{value} {words.lower()}" for value, words in STRENGTH.items()) + "."
    if Kind.ROW in kinds:
        yield "Outcomes: share 100 cases among the outcomes, so that each row adds up to 100."


def _columns(*questions: Question) -> list[str]:
    """Those that hold the answers to questions of one kind."""
    if questions[0].kind == Kind.ROW:
        degrees = sorted({degree for question in questions for degree in question.degrees})
        return [f"Cases: {outcome_words(degree)}" for degree in degrees]
    if questions[0].kind == Kind.AMOUNT:
        return [LEAST, MOST, SURE]
    return [MORE, STRONG] if questions[0].kind == Kind.PAIR else [LOW, HIGH, SURE]


def _row(invitation: Invitation, question: Question, own: Answer | None) -> dict[str, str]:
    survey = invitation.survey
    row = {CODE: f"Q{question.number}-E{invitation.pk}", ASKED: sentence(survey, question)} | dict.fromkeys(
        TYPED_ENDS, ""
    )
    if question.kind == Kind.PAIR:
        row |= {FIRST: survey.label(question.first), SECOND: survey.label(question.second)}
    if survey.round > 1:
        said = [("You", own)] * bool(own) + [("Another", answer) for answer in saving.others(invitation, question)]
        row[EARLIER] = "\n".join(f"{who}: {saving.in_words(survey, question, a)} {a.reason}" for who, a in said if a)
    return row


def _cell(table: Table, cells: list[Cell], name: str) -> Cell:
    if (column := table.find(name)) is None:
        raise InputError(f'The column "{name}" is missing.')
    if isinstance(cells[column], date | time | timedelta):
        raise InputError(f'The spreadsheet has turned "{name}" into a date or a time. Write 1 in 50, and not 1/50.')
    return cells[column]


def _question(invitation: Invitation, questions: dict[int, Question], code: Cell) -> Question:
    found = _CODE.fullmatch(text_of(code))
    if found and int(found[2]) != invitation.pk:
        raise InputError(f"This row is from a workbook for another expert or survey than {invitation}.")
    if not found or int(found[1]) not in questions:
        raise InputError(f"{quoted(code)} is not the code of a question.")
    return questions[int(found[1])]


def _reply(question: Question, table: Table, cells: list[Cell]) -> Reply | None:
    columns = _columns(question)
    given = [_cell(table, cells, name) for name in columns]
    reason = "" if table.find(REASON) is None else text_of(cells[table.find(REASON) or 0])
    if all(cell == "" for cell in given):
        return None
    if all(cell == "" or _UNKNOWN.fullmatch(text_of(cell)) for cell in given):
        return saving.unknown(reason)
    if question.kind == Kind.ROW:
        counts = [_number(cell, name) for cell, name in zip(given, columns, strict=True)]
        as_shares = abs(sum(count or 0 for count in counts) - 1) < 0.0011  # as cells that show percentages hold them
        return saving.row(question, [count and count * (100 if as_shares else 1) for count in counts], reason)
    if question.kind in (Kind.INTERVAL, Kind.AMOUNT):
        low, high, sure = given
        confidence = _number(sure, SURE, CONFIDENCE)
        if question.kind == Kind.AMOUNT:
            return saving.amount(question, text_of(low), text_of(high), confidence, reason)
        return saving.interval(question, text_of(low), text_of(high), "probability", confidence, reason)
    strength, choice = _number(given[1], STRONG, STRENGTH), text_of(given[0]).casefold()
    first, second = (question.survey.label(node).casefold() for node in (question.first, question.second))
    sides = _SIDES | ({first: "first", second: "second"} if first != second else {})
    if sides.get(choice) == "same" and strength not in (None, 1):
        raise InputError(f"The two are said to be the same, yet one matters {strength:g} times as much.")
    return saving.pair(sides.get(choice, ""), strength, reason)


def _number(cell: Cell, column: str, words: dict[float, str] | dict[int, str] | None = None) -> float | None:
    """A number, or the words that stand for one. No value here reaches 1,000, so a comma is a decimal mark."""
    if cell == "":
        return None
    text = text_of(cell)
    named = {name_key(name): float(value) for value, name in (words or {}).items()}
    value = named.get(name_key(text)) or parse_numbers([text.removesuffix("%").replace(",", ".")], ".").values[0]
    if value is None:
        raise InputError(f'{quoted(cell)} under "{column}" is not a number.')
    return value / 100 if text.endswith("%") else value
