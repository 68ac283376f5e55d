"""What the surveys want of an engineer."""

from collections.abc import Iterator

from django.utils import timezone

from equipment.common.access import ENGINEERS, may
from equipment.models import User
from surveys.models import Survey
from surveys.running.lifecycle import progress, with_progress


def next_steps(user: User) -> Iterator[tuple[str, str, str]]:
    """Why, the action's name, and its address."""
    if not may(user, ENGINEERS):
        return
    surveys = list(Survey.objects.filter(closed_at=None))
    counts = progress(surveys)
    for survey in surveys:
        (finished, expected), page = counts[survey.pk], survey.get_absolute_url()
        if not expected:
            yield f"Nobody is invited to the survey “{survey}”.", "Invite experts", page
        elif finished == expected:
            yield f"Everyone has answered the survey “{survey}”.", "Review and close it", page
        else:
            expired = with_progress(survey.invitations.filter(revoked=False, expires_at__lte=timezone.now()))
            if expired.filter(answered__lt=survey.questions.count()).exists():
                yield f"A link to the survey “{survey}” expired before it was answered.", "Renew it", page
