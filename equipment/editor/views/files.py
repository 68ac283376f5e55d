"""Importing a tree from a file, and exporting one."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.html import format_html

from equipment.common.access import ENGINEERS, PLANNERS, Request, allow
from equipment.common.errors import InputError
from equipment.common.pages import download, posted
from equipment.editor.removed_events import RemovedEventsForm
from equipment.editor.views.revisions import changes_between
from equipment.models import EquipmentType, Revision
from equipment.trees import Tree, check
from equipment.trees.formats.files import write_model
from equipment.trees.formats.json_format import read_json, write_json
from equipment.trees.formats.reimport import relabelled_events, told_apart, with_kept
from equipment.trees.formats.sheet_format import template_workbook
from equipment.trees.identity import with_new_ids
from equipment.types.dependent_rows import attached
from equipment.types.forms import ModelFileForm
from equipment.types.revisions import freeze, identified

FORMATS = {
    "json": ("Weaklink model (JSON)", "Holds everything."),
    "xlsx": ("Workbook", "A row for each gate and event, to edit in a spreadsheet and import again."),
    "csv": ("CSV", "The same rows as plain text."),
    "xml": ("Open-PSA", "For solvers of static trees."),
    "dft": ("Galileo", "For solvers of dynamic trees."),
    "svg": ("Drawing (SVG)", "The whole tree as a picture. It cannot be imported."),
}


class ImportForm(ModelFileForm):
    exactly = forms.BooleanField(
        label="Take the file exactly as it is",
        required=False,
        help_text="Otherwise the labels, keywords, tasks, times and costs that it lacks are kept, and all that its "
        "format has no place for.",
    )


class RenamedForm(forms.Form):
    """Asks about each event with records or answers that only its short name ties to an event in the file."""

    def __init__(self, type: EquipmentType, tree: Tree, relabelled: list[str], data: Any = None) -> None:
        super().__init__(data)
        self.tree, self.names = tree, {}
        names = {tree.events[name].id: name for name in relabelled if name in tree.events}
        for event, summary in attached(type, names):
            self.names[f"same_{event.pk}"] = names[event.key]
            self.fields[f"same_{event.pk}"] = forms.ChoiceField(
                label=f"“{event}” has {summary}. In the file, {event.name} is “{tree.label(names[event.key])}”.",
                choices=[("same", "It is the same fault: they follow it"), ("other", "It is another fault")],
                widget=forms.RadioSelect,
            )

    def settled(self) -> Tree:
        return told_apart(self.tree, {name for key, name in self.names.items() if self.cleaned_data[key] == "other"})


@allow(ENGINEERS)
def tree_import(request: Request, pk: int) -> HttpResponse:
    type = get_object_or_404(EquipmentType, pk=pk)
    if "document" in request.POST:
        return _answered(request, type)
    form = ImportForm(**posted(request))
    if not type.revision:
        del form.fields["exactly"]
    if not (form.is_valid() and form.tree):
        context = {"form": form, "title": f"Import a tree for {type}", "button": "Import"}
        return render(request, "equipment/editor/import.html", context | {"back": type.get_absolute_url()})
    newest = type.revision
    tree, before = identified(type, form.tree), newest.tree if newest else Tree("")
    relabelled = relabelled_events(before, form.tree, tree)
    if not form.cleaned_data.get("exactly"):
        tree = with_kept(before, tree, form.no_place, form.warnings)
    for warning in form.warnings:
        messages.warning(request, warning)
    note = f"Imported from {', '.join(form.cleaned_data['files'])}"
    return _publish_or_ask(request, type, tree, relabelled, note, str(newest.pk if newest else ""), None)


def _answered(request: Request, type: EquipmentType) -> HttpResponse:
    sent = request.POST
    try:
        tree = check(read_json(sent["document"]))
    except InputError as error:
        messages.error(request, str(error))
        return redirect("tree_import", type.pk)
    note = sent.get("note", "").replace("\0", "")
    return _publish_or_ask(
        request, type, with_new_ids(tree), sent.getlist("relabelled"), note, sent.get("base", ""), sent
    )


def _publish_or_ask(
    request: Request, type: EquipmentType, tree: Tree, relabelled: list[str], note: str, base: str, answers: Any
) -> HttpResponse:
    """`base` is the revision that the file's events were matched against."""
    form: Any = RenamedForm(type, tree, relabelled, answers)
    if form.fields and form.is_valid():
        tree, answers = form.settled(), None
    if not form.fields or form.is_valid():
        relabelled, form = [], RemovedEventsForm(type, tree, answers)
    with transaction.atomic():
        newest = Revision.objects.filter(type=EquipmentType.objects.select_for_update().get(pk=type.pk)).first()
        if base != str(newest.pk if newest else ""):
            messages.error(request, f"{newest} was published in the meantime. Import the file again.")
            return redirect("tree_import", type.pk)
        if isinstance(form, RemovedEventsForm) and (not form.fields or form.is_valid()):
            revision = freeze(type, tree, request.user, note, form.moves)
            messages.success(request, _published(revision))
            return redirect(type)
    context = {
        "type": type,
        "form": form,
        "document": write_json(tree),
        "relabelled": relabelled,
        "note": note,
        "base": base,
    }
    changes = changes_between(newest.tree, tree) if newest else {}
    return render(request, "equipment/editor/import_questions.html", context | changes)


def _published(revision: Revision) -> str:
    """A file from another tool may have lost intervals or marks on its way, so this leads to the changes."""
    text = f"The file is published as revision {revision.number}."
    if revision.number == 1:
        return text
    address = reverse("revisions_compare", args=[revision.type_id], query={"to": revision.number})
    return format_html('{} <a class="alert-link" href="{}">Check what it changed.</a>', text, address)


@allow(ENGINEERS)
def tree_template(request: Request) -> HttpResponse:
    return download(template_workbook(), "Fault tree template", "xlsx")


@allow(PLANNERS)
def tree_exports(request: Request, pk: int) -> HttpResponse:
    """Each format, with what it cannot hold of this tree."""
    revision = get_object_or_404(Revision, pk=pk)
    formats = []
    for extension, (title, use) in FORMATS.items():
        warnings: list[str] = []
        refusal = ""
        try:
            if extension != "svg":  # which is slow to draw, and never warns
                write_model(revision.tree, f"{title}.{extension}", warnings)
        except InputError as error:
            refusal = str(error)
        formats.append({"extension": extension, "title": title, "use": use, "warnings": warnings, "refusal": refusal})
    return render(request, "equipment/editor/exports.html", {"revision": revision, "formats": formats})


@allow(PLANNERS)
def tree_export(request: Request, pk: int, extension: str) -> HttpResponse:
    revision = get_object_or_404(Revision, pk=pk)
    if extension not in FORMATS:
        raise Http404
    try:
        return download(write_model(revision.tree, f"model.{extension}", []), str(revision), extension)
    except InputError:
        return redirect("tree_exports", pk)
