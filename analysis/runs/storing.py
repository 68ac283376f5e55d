"""The last step of a run: its content, its items and its link in the chain, stored in one transaction."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils import timezone

from analysis.models import Item, Run
from analysis.runs import digests
from analysis.storage.columns import Columns, shortened
from analysis.storage.packing import mention, pack_old_runs
from analysis.storage.parts import RESULT, SNAPSHOT, locked_chain, write_part
from analysis.storage.texts import pack_text
from equipment.common.bulk import insert_rows
from equipment.models import Asset

LONG_LIST = 1000  # items


def store(
    run: Run,
    fields: Mapping[str, Any],
    snapshot_text: str,
    result_text: str,
    items: Columns,
    assets: Sequence[int],
) -> None:
    """`items` have the columns of the newest digest, and `assets` are the ids of all that the snapshot holds."""
    # First, so that the new items take the room of the old. The newest run stays, since a page may be reading it.
    pack_old_runs(Run.objects.filter(type=run.type_id), newest_kept=1)
    names = digests.VERSIONS[digests.VERSION].item
    items = _with_short_figures(items) if len(items["rank"]) > LONG_LIST else items
    items_digest = digests.of_items(names, items)
    parts = {SNAPSHOT: pack_text(snapshot_text), RESULT: pack_text(result_text)}
    with locked_chain(run) as chain:
        link = {"sequence": chain.length + 1, "previous_digest": chain.digest, "finished_at": timezone.now()}
        for name, value in {**fields, **link}.items():
            setattr(run, name, value)
        run.finish(**fields, **link, digest=digests.of_run(run, snapshot_text, result_text, items_digest))
        for part, chunks in parts.items():
            write_part(run, part, chunks)
        rows = zip(*(items[name] for name in names), strict=True)
        insert_rows(Item(run=run), [name.removesuffix("_id") for name in names], rows)
        mention(run, "asset", set(assets).intersection(Asset._base_manager.values_list("pk", flat=True)))
        chain.length, chain.digest = run.sequence, run.digest
        chain.save()


def _with_short_figures(items: Columns) -> Columns:
    """Figures are most of what a long list takes to keep. Its hours stay as stated, since plans add them up."""
    figures = {field.name for field in Item._meta.fields if field.get_internal_type() == "FloatField"} - {"hours"}
    return {name: shortened(values) if name in figures else values for name, values in items.items()}
