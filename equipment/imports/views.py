"""The import pages. One page shows an import at every stage: being read, previewed, stored or undone."""

from pathlib import PurePath
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.views.decorators.http import require_POST

from equipment.common.access import ENGINEERS, Request, allow
from equipment.common.errors import InputError
from equipment.common.pages import download, form_page, paged, posted
from equipment.imports import batches
from equipment.imports.choices import KINDS, Choices
from equipment.imports.forms import ChoicesForm
from equipment.imports.recoding import CodesForm, recode
from equipment.imports.undoing import types_of
from equipment.imports.uploading import UploadForm
from equipment.models import EquipmentType, Record, Revision
from equipment.models.imports import Import
from equipment.sheets.filters import PATTERN_HELP
from equipment.sheets.writing import Sheet, write_csv, write_workbook

_MOST_ROWS_IN_A_WORKBOOK = 20_000  # beyond this, writing one keeps the user waiting


@allow(ENGINEERS)
def imports(request: Request) -> HttpResponse:
    rows = Import.objects.select_related("type", "created_by").defer("preview", "choices")
    return render(request, "equipment/imports/list.html", {"page": paged(request, rows)})


@allow(ENGINEERS)
def import_new(request: Request) -> HttpResponse:
    types = list(EquipmentType.objects.values_list("pk", flat=True)[:2])
    initial = {"type": types[0]} if len(types) == 1 else {}
    form = UploadForm(**posted(request), initial=initial | request.GET.dict())
    if form.is_valid():
        given = form.cleaned_data
        file, book = given["file"], given["code_book"]
        code_book = (book.name, book.read()) if book else None
        batch = batches.upload(given["type"], given["content"], file.name, file.read(), request.user, code_book)
        if batch.status != Import.Status.FAILED:
            return redirect(batch)
        form.add_error("file", batch.error)
        batches.discard(batch)
    return render(request, "equipment/imports/new.html", {"form": form})


@allow(ENGINEERS)
def import_page(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Import.objects.select_related("type"), pk=pk)
    if batch.is_draft and batch.preview:
        return _preview(request, batch)
    if request.method == "POST":
        if batch.is_draft:
            batches.choose(batch, Choices())
        return redirect(batch)
    context: dict[str, Any] = {"batch": batch, "preview": batch.preview}
    if batch.status != Import.Status.FINISHED:
        return render(request, "equipment/imports/waiting.html", context)
    types = types_of(batch)
    without_tree = not Revision.objects.filter(type__in=types).exists()
    if "onward" in request.GET and without_tree and batch.added and batch.content == Import.Content.RECORDS:
        return _on_to_the_overview(request, batch)
    failures = Record.objects.filter(batch=batch, kind=Record.Kind.FAILURE, withdrawn=False)
    context |= {"failures": failures.count(), "unassigned": failures.filter(event=None).count(), "kinds": _kinds(batch)}
    context["must_assign"] = 2 * context["unassigned"] > context["failures"]
    return render(request, "equipment/imports/stored.html", context | {"types": types, "without_tree": without_tree})


def _on_to_the_overview(request: Request, batch: Import) -> HttpResponse:
    """With no tree there is nothing to analyse yet, and the overview is what the file gives."""
    messages.success(request, f"{batch.added:,} record{pluralize(batch.added)} imported from {batch}.")
    rejected = batch.preview["rejected"]
    if rejected:
        messages.warning(request, f"{rejected:,} row{pluralize(rejected, ' was,s were')} rejected. Imports lists them.")
    return redirect(reverse("overview", query={"type": batch.type_id} if batch.type_id else None))


def _kinds(batch: Import) -> dict[str, list[str]]:
    """For each kind of record, the order types that were taken as such."""
    choices, kinds = Choices(**batch.choices), dict[str, list[str]]()
    for name in (order_type["name"] for order_type in batch.preview.get("order_types", [])):
        kinds.setdefault(KINDS[str(choices.kind_of(name))], []).append(name or "Rows with no order type")
    return kinds


def _preview(request: Request, batch: Import) -> HttpResponse:
    if request.method == "POST" and request.POST.get("seen") != batch.signature:
        messages.warning(request, "The preview had changed since that page was shown. Here it is as it stands now.")
        return redirect(batch)
    form = ChoicesForm(batch, **posted(request))
    if form.is_valid():
        try:
            if "commit" not in request.POST or form.reads_differently():
                batches.choose(batch, form.choices())
                if "commit" in request.POST:
                    messages.info(request, "Your answers change how the file is read. Check the preview, then import.")
            elif not (unanswered := form.unanswered()):
                batches.commit(batch, form.choices(), request.user)
                return redirect(f"{batch.get_absolute_url()}?onward")
            else:
                form.add_error(None, unanswered)
        except InputError as error:
            messages.error(request, str(error))
        if not form.errors:
            return redirect(batch)
    context = {"batch": batch, "preview": batch.preview, "form": form, "pattern_help": PATTERN_HELP}
    return render(request, "equipment/imports/preview.html", context)


@allow(ENGINEERS)
def import_rejected(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Import, pk=pk)
    if not (table := batches.rejected_rows(batch)):
        raise Http404
    (header, *rows), name = table, f"{PurePath(batch.file_name).stem} rejected rows"
    if len(rows) > _MOST_ROWS_IN_A_WORKBOOK:
        return download(write_csv(header, rows), name, "csv")
    return download(write_workbook([Sheet("Rejected rows", header, rows)]), name, "xlsx")


@allow(ENGINEERS)
@require_POST
def import_cancel(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Import, pk=pk)
    batch.cancel()
    return redirect(batch)


@allow(ENGINEERS)
@require_POST
def import_discard(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Import, pk=pk)
    try:
        batches.discard(batch)
    except InputError as error:
        messages.error(request, str(error))
        return redirect(batch)
    messages.success(request, f"{batch} was discarded.")
    return redirect("imports")


@allow(ENGINEERS)
@require_POST
def import_undo(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Import, pk=pk)
    try:
        kept = batches.undo(batch, request.user)
    except InputError as error:
        messages.error(request, str(error))
        return redirect(batch)
    if kept:
        tags = ", ".join(asset.tag for asset in kept[:20]) + (f" and {len(kept) - 20:,} more" if len(kept) > 20 else "")
        messages.warning(request, f"These assets stay, because analyses, records or readings name them: {tags}.")
    if overlapping := batches.later_overlaps(batch):
        names = ", ".join(map(str, overlapping))
        messages.warning(request, f"Later imports left out rows that were stored already. Upload them again: {names}.")
    return redirect(batch)


@allow(ENGINEERS)
def type_codes(request: Request, pk: int) -> HttpResponse:
    type = get_object_or_404(EquipmentType, pk=pk)
    form = CodesForm(type, **posted(request))
    if form.is_valid():
        column, book = form.cleaned_data["column"], form.cleaned_data["code_book"]
        try:
            count = recode(type, column, (book.name, book.read()) if book else None, request.user)
        except InputError as error:
            form.add_error(None, str(error))
        else:
            done = f"{count:,} record{pluralize(count)} gained a code." if column else "The code book is stored."
            messages.success(request, done)
            return redirect(reverse("overview", query={"type": type.pk}))
    lead = "An import keeps every column, so one that was not read as the failure code still can be."
    return form_page(request, form, f"Failure codes of {type}", lead=lead, back=type.get_absolute_url())
