"""One expert's part in a survey: their link, their answers and their workbook."""

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from equipment.common.access import ENGINEERS, Request, allow
from equipment.common.errors import InputError
from equipment.common.pages import download, posted
from surveys.answers import saving
from surveys.answers.questions import sentence
from surveys.invitations import workbook
from surveys.models import Invitation
from surveys.running import lifecycle, mail
from surveys.running.forms import WorkbookForm
from surveys.running.views import send, site_of


@allow(ENGINEERS)
def invitation(request: Request, pk: int) -> HttpResponse:
    held = get_object_or_404(Invitation, pk=pk)
    survey, form = held.survey, WorkbookForm(**posted(request))
    if form.is_valid():
        file = form.cleaned_data["file"]
        try:
            saved, notes = workbook.load(held, file.name, file.read(workbook.LARGEST_FILE + 1), request.user)
        except InputError as error:
            form.add_error("file", str(error))
        else:
            count = "1 answer was" if len(saved) == 1 else f"{len(saved):,} answers were"
            messages.success(request, "\n".join([f"{count} imported.", *notes]))
            return redirect(held)
    given = held.answers.select_related("question", "entered_by").order_by("question__number", "round")
    context = {
        "invitation": held,
        "survey": survey,
        "link": mail.link(held, site_of(request)),
        "form": form,
        "mail": settings.EMAIL_ENABLED,
        "lines": [
            (each, sentence(survey, each.question), saving.in_words(survey, each.question, each)) for each in given
        ],
    }
    return render(request, "surveys/invitations/invitation.html", context)


@allow(ENGINEERS)
@require_POST
def invitation_act(request: Request, pk: int) -> HttpResponse:
    held = get_object_or_404(Invitation, pk=pk)
    match action := request.POST.get("action"):
        case "send":
            send(request, [held])
        case "revoke":
            lifecycle.revoke(held)
        case "renew":
            lifecycle.renew(held)
        case "count" | "leave_out":
            lifecycle.set_counted(held, action == "count")
        case _:
            raise BadRequest("No such action")
    return redirect(held)


@allow(ENGINEERS)
def invitation_workbook(request: Request, pk: int) -> HttpResponse:
    held = get_object_or_404(Invitation, pk=pk)
    return download(workbook.write(held), str(held), "xlsx")
