import pytest
from django.db import connection
from django.db.models import ProtectedError
from django.test.utils import CaptureQueriesContext

from analysis.models import Chunk, Item, Piece, Plan, Run
from analysis.runs import storing
from analysis.runs.verification import verify
from analysis.storage.packing import pack_old_runs
from equipment.models import Asset
from fta_site.models import Token


def runs_with_rows():
    return sorted(set(Item.objects.values_list("run", flat=True)))


def faults(**options):
    return [finding.message for finding in verify(**options)]


def test_only_the_two_newest_runs_and_those_under_a_plan_keep_their_rows(make_type, analysed):
    gear = make_type()
    first = analysed(gear)
    Plan.objects.create(title="Draft", hours=1).runs.add(first)
    later = [analysed(gear).pk for _ in range(4)]
    assert runs_with_rows() == [first.pk, *later[2:]]
    assert faults(replay=True) == []


@pytest.mark.django_db(transaction=True)
def test_a_packed_list_shows_filters_exports_and_compares_as_it_did_and_stores_nothing(
    make_type, analysed, as_role, user
):
    gear = make_type()
    old, new = analysed(gear), analysed(gear)
    manager, token = as_role("manager"), Token.issue(user("manager"), "reports")

    def seen():
        api = f"/api/v1/runs/{old.pk}/items/"
        queries = ("", "?tag=b&by=criticality", "?page=2&page_size=7")
        pages = [manager.get(api + query, HTTP_AUTHORIZATION=f"Bearer {token}") for query in queries]
        pages.append(manager.get(f"/runs/{old.pk}/list/export/csv/"))
        assert {page.status_code for page in pages} == {200}
        listed = manager.get(f"/runs/{old.pk}/list/?tag=a").context["rows"]
        moves = manager.get(f"/runs/{old.pk}/compare/?other={new.pk}").context["moves"]
        joined = list(old.items.filter(asset__tag="A").values_list("pk", "event__name"))
        return [page.content for page in pages], [row.item.pk for row in listed], moves, joined

    before = seen()
    pack_old_runs(Run.objects.all(), newest_kept=1)
    with CaptureQueriesContext(connection) as queries:
        assert seen() == before
    assert runs_with_rows() == [new.pk]
    assert not [query for query in queries if 'INSERT INTO "analysis' in query["sql"]]
    assert all(before)


def test_runs_share_what_did_not_change_but_never_a_damaged_chunk(make_type, analysed):
    gear = make_type()
    first, second = analysed(gear), analysed(gear)
    chunks = [set(Piece.objects.filter(run=run).values_list("chunk", flat=True)) for run in (first, second)]
    assert chunks[0] & chunks[1]
    Chunk._base_manager.filter(pk__in=chunks[0] & chunks[1]).update(data=b"damaged")
    analysed(gear)
    assert faults() == [f"{run}: its stored content was changed." for run in (first, second)]


def test_verify_notices_a_change_to_packed_items(make_type, analysed):
    gear = make_type()
    first, *_ = (analysed(gear) for _ in range(3))
    pieces = Piece._base_manager.filter(run=first, part="items")
    pieces.filter(position=15).update(chunk=pieces.get(position=16).chunk)
    assert faults() == [f"{first}: its stored content was changed."]


def test_an_asset_that_only_packed_items_name_cannot_be_deleted(make_type, analysed):
    gear = make_type()
    analysed(gear)
    pack_old_runs(Run.objects.all(), newest_kept=0)
    assert runs_with_rows() == []
    with pytest.raises(ProtectedError):
        Asset.objects.get(tag="A").delete()


def test_a_long_list_keeps_ten_digits_and_still_replays(make_type, analysed, monkeypatch):
    gear = make_type()
    whole = list(analysed(gear).items.values_list("criticality", flat=True))
    monkeypatch.setattr(storing, "LONG_LIST", 10)
    short = list(analysed(gear).items.values_list("criticality", flat=True))
    assert short == [float(f"{figure:.9e}") for figure in whole] != whole
    assert faults(replay=True) == []
