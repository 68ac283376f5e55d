"""The rule tables of a type's draft: single-fault sentences, the generated grid, and the workbook."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import urlencode
from django.views.decorators.http import require_POST

from equipment.common.access import ENGINEERS, Request, allow
from equipment.common.errors import InputError
from equipment.common.pages import download, paged
from equipment.models import Draft, EquipmentType
from equipment.rule_tables.cells import read_outcomes, write_share
from equipment.rule_tables.tables import RuleTable, is_asked
from equipment.rule_tables.workbooks import read_rules, write_rules
from equipment.trees import GateType, Tree
from equipment.trees.rules import Degrees, degree_words, reversal_warning, row_name, single_faults
from equipment.types.drafts import open_draft, save_draft

ROWS_A_PAGE = 81
MOST_BYTES = 20_000_000
VIEWS = {"": "All", "overruled": "Overruled", "reversed": "Where worse is better"}
CONFLICT = (
    "Someone changed this table in the meantime, so nothing was saved. Saving again puts the figures below in place "
    "of theirs."
)


@dataclass
class Line:
    """A row on the page."""

    given: Degrees
    texts: list[str]
    sentence: str = ""
    source: str = ""
    is_reversed: bool = False
    error: str = ""

    @property
    def field(self) -> str:
        return _field(self.given)

    @property
    def words(self) -> list[str]:
        return [degree_words(degree) for degree in self.given]

    @property
    def name(self) -> str:
        return row_name(self.given)


@allow(ENGINEERS)
def rule_tables(request: Request, pk: int) -> HttpResponse:
    draft = open_draft(get_object_or_404(EquipmentType, pk=pk), request.user)
    tree = draft.tree
    page = paged(request, [name for name, gate in tree.gates.items() if gate.type is GateType.TS])
    gates = [(tree.gates[name], tree.label(name), reversal_warning(tree, name)) for name in page]
    return render(request, "equipment/rule_tables/list.html", {**_about(draft), "page": page, "gates": gates})


@allow(ENGINEERS)
def rule_table(request: Request, pk: int, gate: str) -> HttpResponse:
    draft, name = _gate(request, pk, gate)
    try:
        table = _table(draft, name)
    except InputError as error:
        messages.error(request, str(error))
        return redirect("rule_tables", pk)
    typed, problem = _typed(request, table), ""
    changes, errors = _changes(table, typed)
    if request.method == "POST":
        if request.POST.get("fingerprint") != table.fingerprint:
            problem = CONFLICT
        elif not errors and not (problem := _save(request, draft, table, table.changed(changes))):
            return redirect(_next(request))
    context = {**_about(draft), **_lines(request, table, typed, errors), "table": table, "problem": problem}
    context |= {"errors": errors.values(), "warning": reversal_warning(table.tree, name), "views": VIEWS}
    return render(request, "equipment/rule_tables/table.html", context)


@allow(ENGINEERS)
def rule_table_workbook(request: Request, pk: int, gate: str) -> HttpResponse:
    draft, name = _gate(request, pk, gate)
    try:
        return download(write_rules(_table(draft, name)), f"Rules of {draft.tree.label(name)}", "xlsx")
    except InputError:
        return redirect("rule_table", pk, gate)  # which says why


@allow(ENGINEERS)
@require_POST
def rule_table_upload(request: Request, pk: int, gate: str) -> HttpResponse:
    draft, name = _gate(request, pk, gate)
    try:
        table = _table(draft, name)
        file = request.FILES.get("file")
        if file is None or (file.size or 0) > MOST_BYTES:
            raise InputError(f"Choose a workbook of at most {MOST_BYTES // 1_000_000} MB.")
        problem = _save(request, draft, table, read_rules(table, file.name or "the file", file.read()))
    except InputError as error:
        problem = str(error)
    if problem:
        messages.error(request, problem)
    return redirect("rule_table", pk, gate)


def _gate(request: Request, pk: int, key: str) -> tuple[Draft, str]:
    draft = open_draft(get_object_or_404(EquipmentType, pk=pk), request.user)
    for name, gate in draft.tree.gates.items():
        if gate.id == key and gate.type is GateType.TS:
            return draft, name
    raise Http404("The draft has no such T-S gate.")


def _table(draft: Draft, name: str) -> RuleTable:
    gate = draft.tree.gates[name]
    if not gate.inputs or len(gate.degrees) < 2:
        raise InputError(f"{draft.tree.label(name)} needs its inputs and degrees before it can have rules.")
    return RuleTable(draft.tree, name)


def _about(draft: Draft) -> dict[str, Any]:
    return {"type": draft.type, "unpublished": draft.base is None or draft.document != draft.base.document}


def _field(given: Degrees) -> str:
    return "row_" + "_".join(map(write_share, given))


def _typed(request: Request, table: RuleTable) -> dict[Degrees, list[str]]:
    found = {given: request.POST.getlist(_field(given)) for given in table.rows} if request.POST else {}
    return {given: [text.strip() for text in row] for given, row in found.items() if len(row) == len(table.outcomes)}


def _changes(table: RuleTable, typed: Mapping[Degrees, list[str]]) -> tuple[dict[Degrees, Any], dict[Degrees, str]]:
    changes, errors = {}, {}
    for given, texts in typed.items():
        try:
            if (then := read_outcomes(texts)) is None and is_asked(given):
                raise InputError("needs its probabilities")
            # A row that was left alone must go on following the single-fault rows.
            if then != tuple(float(write_share(value)) for value in table.rows[given]):
                changes[given] = then
        except InputError as error:
            errors[given] = f"The row for {row_name(given)} {error}."
    return changes, errors


def _save(request: Request, draft: Draft, table: RuleTable, tree: Tree) -> str:
    """Why the tree could not be saved, or nothing."""
    try:
        save_draft(draft, tree, draft.version, request.user, f"the rules of {table.label}")
    except InputError as error:
        return str(error)
    saved = RuleTable(tree, table.name)
    count = sum(saved.rows[given] != then for given, then in table.rows.items())
    said = f"Saved in the draft. Rows changed: {count:,}. Rows overruled in all: {len(saved.overruled):,}."
    messages.success(request, said if count else "No row has changed.")
    return ""


def _next(request: Request) -> str:
    """Turning the page or choosing other rows saves first, so that nothing typed is lost."""
    if "show" in request.POST:
        return f"{request.path}?{urlencode({'show': request.POST['show']})}#rows"
    if "page" in request.POST:
        return f"{request.path}?{urlencode({'show': request.GET.get('show', ''), 'page': request.POST['page']})}#rows"
    return request.get_full_path()


def _lines(
    request: Request, table: RuleTable, typed: Mapping[Degrees, list[str]], errors: Mapping[Degrees, str]
) -> dict[str, Any]:
    def line(given: Degrees, sentence: str = "") -> Line:
        texts = typed.get(given) or [write_share(value) for value in table.rows[given]]
        return Line(given, texts, sentence, table.source(given), given in table.reversed, errors.get(given, ""))

    asked = [line(fault.given, fault.sentence) for fault in single_faults(table.tree, table.name)]
    show = request.GET.get("show", "")
    chosen: Iterable[Degrees] = {"overruled": table.overruled, "reversed": table.reversed}.get(show, table.rows)
    page = paged(request, sorted(given for given in chosen if not is_asked(given)), ROWS_A_PAGE)
    return {
        "asked": [*asked, line(min(table.rows), "Every input works")],
        "show": show if show in VIEWS else "",
        "page": page,
        "grid": [line(given) for given in page],
    }
