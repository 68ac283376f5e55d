"""Choosing one's e-mail, setting the webhook, and seeing what went out."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from equipment.common.access import ADMINISTRATORS, EVERYONE, Request, allow
from equipment.common.pages import form_page, paged, posted
from equipment.models.jobs import Worker
from equipment.models.notifications import Message, Webhook, new_secret
from equipment.notifications import outbox, telling
from equipment.notifications.forms import MailChoicesForm, WebhookForm


@allow(EVERYONE)
def mail_choices(request: Request) -> HttpResponse:
    form = MailChoicesForm(instance=telling.choices_of(request.user), **posted(request))
    if not form.is_valid():
        lead = "Send me an e-mail with:"
        if not settings.EMAIL_ENABLED:
            lead = "This site has no mail server, so nothing is sent until an administrator sets one."
        return form_page(request, form, "My e-mail", lead=lead)
    form.save()
    messages.success(request, "Your choices are saved.")
    return redirect("mail_choices")


@allow(ADMINISTRATORS)
@never_cache
def webhook(request: Request) -> HttpResponse:
    form = WebhookForm(instance=Webhook.objects.first() or Webhook(pk=1), **posted(request))
    if not form.is_valid():
        context = {"form": form, "title": "Webhook", "button": "Save", "webhook": Webhook.active()}
        return render(request, "equipment/notifications/webhook.html", context)
    saved = form.instance
    if "renew" in request.POST:
        saved.secret, saved.secret_made_at = new_secret(), timezone.now()
    saved.save()
    if not saved.url:
        outbox.drop(Message.objects.filter(channel=Message.Channel.WEBHOOK))
    elif "ping" in request.POST:
        telling.call_webhook("ping", [{"by": request.user.username}])
        messages.success(request, "A test is on its way. Load this page again to see how it went.")
        return redirect("outbox")
    messages.success(request, "The webhook is saved." if saved.url else "The webhook is off.")
    return redirect("webhook")


@allow(ADMINISTRATORS)
def outbox_page(request: Request) -> HttpResponse:
    only_troubled = "troubled" in request.GET
    shown = outbox.troubled() if only_troubled else Message.objects.all()
    context = {
        "page": paged(request, shown.defer("body")),
        "only_troubled": only_troubled,
        "troubled": outbox.troubled().count(),
        "lacks_worker": Message.objects.filter(status=Message.Status.WAITING).exists() and not Worker.any_alive(),
        "has_mail": settings.EMAIL_ENABLED,
        "has_address": bool(settings.PUBLIC_URL),
    }
    return render(request, "equipment/notifications/outbox.html", context)


@allow(ADMINISTRATORS)
@require_POST
def outbox_act(request: Request) -> HttpResponse:
    """On one troubled message, or on all."""
    chosen, one = outbox.troubled(), request.POST.get("message", "")
    if one:
        chosen = chosen.filter(pk=one[:18]) if one.isdecimal() else chosen.none()
    if request.POST.get("action") == "drop":
        count, fate = outbox.drop(chosen), "will not be sent"
    else:
        count, fate = outbox.try_again(chosen), "will be tried again now"
    messages.success(request, f"{count} message{pluralize(count)} {fate}.")
    return redirect("outbox")
