"""Opening, saving and publishing a type's draft. Every change names the version that it was made on."""

from django.db import transaction
from django.utils import timezone

from equipment.common.errors import InputError
from equipment.models import Draft, DraftStep, EquipmentType, Revision, User
from equipment.trees import Gate, GateType, Tree
from equipment.trees.formats.json_format import read_json, write_json
from equipment.trees.identity import with_new_ids
from equipment.trees.merging import Merged, merge
from equipment.types.dependent_rows import Moves
from equipment.types.long_texts import refuse_long_texts
from equipment.types.revisions import freeze

STEPS_KEPT = 100
STEP_BYTES_KEPT = 20_000_000


class StaleDraftError(InputError):
    """The draft has changed since the version that a change was made on. Nothing was saved."""


def open_draft(type: EquipmentType, user: User | None) -> Draft:
    """The type's draft, which starts as its newest revision and takes in later ones unless they clash with it."""
    newest = type.revision
    draft = Draft.objects.filter(type=type).first()
    if draft is None:
        start = {"document": newest.document if newest else write_json(_first_tree(type)), "base": newest}
        draft, _ = Draft.objects.get_or_create(type=type, defaults=start | {"saved_at": timezone.now()})
    if newest and is_behind(draft, newest) and not (merged := _merged(draft, newest)).clashes:
        try:
            _store(draft, draft.version, newest.created_by, write_json(merged.tree), newest.pk)
        except StaleDraftError:
            return open_draft(type, user)
    return draft


def save_draft(draft: Draft, tree: Tree, version: int, user: User | None, description: str = "a change") -> Draft:
    """Store a tree, valid or not, as a step that can be undone. `description` follows the word "Undo"."""
    return _step(draft, version, user, write_json(with_new_ids(tree)), draft.base_id, description)


def restore(draft: Draft, revision: Revision, version: int, user: User | None) -> Draft:
    """Make the draft a copy of a revision. Publishing it then undoes the later ones, which is what was asked."""
    newest = draft.type.revision or revision
    return _step(draft, version, user, revision.document, newest.pk, f"going back to revision {revision.number}")


def is_behind(draft: Draft, newest: Revision | None) -> bool:
    return newest is not None and (draft.base_id or 0) < newest.pk


def clashes(draft: Draft) -> list[str]:
    """What keeps the draft from taking in the newest revision."""
    newest = draft.type.revision
    return _merged(draft, newest).clashes if newest and is_behind(draft, newest) else []


def settle(draft: Draft, newest: Revision, keep_draft: bool, version: int, user: User | None) -> Draft:
    """Take in a revision that clashes with the draft, keeping one side's changes wherever they clash."""
    document = write_json(_merged(draft, newest, keep_draft).tree)
    return _step(draft, version, user, document, newest.pk, f"taking in revision {newest.number}")


def next_step(draft: Draft, redo: bool) -> DraftStep | None:
    """The step that would be undone, or done again."""
    steps = DraftStep.objects.filter(draft=draft, undone=redo).defer("document").select_related("made_by")
    return steps.first() if redo else steps.last()


@transaction.atomic
def undo(draft: Draft, version: int, user: User | None, redo: bool = False) -> DraftStep:
    require_current(draft, version)
    if (step := next_step(draft, redo)) is None:
        raise InputError(f"There is nothing to {'redo' if redo else 'undo'}.")
    document, base = draft.document, draft.base_id
    _store(draft, version, user, step.document, step.base_id)
    step.document, step.base_id, step.undone = document, base, not redo
    step.save()
    return step


@transaction.atomic
def publish_draft(
    draft: Draft, version: int, user: User | None, note: str = "", moves: Moves | None = None
) -> Revision:
    """Freeze the draft as the next revision. `moves` says where the records and answers of removed events go."""
    EquipmentType.mark_changed(draft.type_id)  # makes a second publisher wait for this one
    require_current(draft, version)
    if is_behind(draft, newest := draft.type.revision):
        raise StaleDraftError(f"{newest} was published in the meantime. Look through the changes again.")
    revision = freeze(draft.type, draft.tree, user, note, moves)
    _store(draft, version, user, revision.document, revision.pk)
    DraftStep.objects.filter(draft=draft).delete()
    return revision


def _first_tree(type: EquipmentType) -> Tree:
    return with_new_ids(Tree("TOP", {"TOP": Gate(GateType.OR, (), f"{type.name} fails")}, name=type.name))


def _merged(draft: Draft, newest: Revision, keep_draft: bool = True) -> Merged:
    ours, theirs = (draft.tree, newest.tree) if keep_draft else (newest.tree, draft.tree)
    if draft.base is None:  # the two trees have no past in common
        drawn = DraftStep.objects.filter(draft=draft, undone=False).exists()
        return Merged(ours, ["The whole tree"]) if drawn else Merged(newest.tree, [])
    if draft.document == draft.base.document:
        return Merged(newest.tree, [])
    return merge(draft.base.tree, ours, theirs)


@transaction.atomic
def _step(draft: Draft, version: int, user: User | None, document: str, base: int | None, description: str) -> Draft:
    require_current(draft, version)
    if (document, base) == (draft.document, draft.base_id):
        return draft
    read_json(document)  # what cannot be read back must never be stored
    refuse_long_texts(document, draft.type_id)
    step = DraftStep(draft=draft, document=draft.document, base_id=draft.base_id, description=description, made_by=user)
    _store(draft, version, user, document, base)
    steps = DraftStep.objects.filter(draft=draft)
    steps.filter(undone=True).delete()
    step.save()
    kept = max(3, min(STEPS_KEPT, STEP_BYTES_KEPT // len(document)))
    steps.filter(pk__in=list(steps.reverse().values_list("pk", flat=True)[kept:])).delete()
    return draft


def require_current(draft: Draft, version: int) -> None:
    if version != draft.version or not Draft.objects.filter(pk=draft.pk, version=version).exists():
        raise _stale(draft)


def _store(draft: Draft, version: int, user: User | None, document: str, base: int | None) -> None:
    values = {"document": document, "base_id": base, "saved_by": user, "saved_at": timezone.now()}
    if not Draft.objects.filter(pk=draft.pk, version=version).update(version=version + 1, **values):
        raise _stale(draft)
    draft.version = version + 1
    for field, value in values.items():
        setattr(draft, field, value)


def _stale(draft: Draft) -> StaleDraftError:
    who = Draft.objects.get(pk=draft.pk).saved_by or "Someone else"
    return StaleDraftError(f"{who} changed the draft in the meantime, so this was not saved. Check it and try again.")
