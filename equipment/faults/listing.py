"""Open faults as pages and summaries list them."""

from django.db.models import QuerySet

from equipment.models import Record


def open_faults() -> QuerySet[Record]:
    """Newest first, with all that a list shows of each."""
    return Record.objects.open_faults().select_related("asset__type", "event", "owner", "created_by")
