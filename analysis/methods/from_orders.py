"""From work orders to the ranked list with no database: the site's own steps, one after the other."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, time
from typing import Any, TypedDict

from analysis.methods.decisions.lines import Line
from analysis.methods.pipeline import compute
from analysis.methods.snapshot import AssetFacts, RecordFacts, Settings, Snapshot
from equipment.common.errors import InputError
from equipment.sheets.orders import Order as SheetOrder
from equipment.trees import Tree, check
from equipment.trees.assignment import Assigner, Assignment, Basis, Order
from equipment.trees.drafting import ONLY_OR_GATES, draft_tree
from equipment.trees.formats.json_format import to_document

FORMAT = "weaklink-list/1"
ONE_MACHINE = "Machine"  # the tag where no order names an asset


class Item(TypedDict):
    asset: str
    event: str
    label: str
    saving: float | None  # of one inspection today
    stake: float | None  # over the horizon, if nothing is done
    failures: int
    saving_range: list[float | None]
    stake_range: list[float | None]
    advice: str
    task: str


class Assigned(TypedDict):
    row: int
    event: str | None
    by: str | None
    suggested: str | None


class RankedList(TypedDict):
    """The `weaklink-list/1` document."""

    format: str
    as_of: str
    horizon_days: float
    items: list[Item]  # best first
    assignments: list[Assigned]  # one for each failure, in the orders' own order
    model: dict[str, Any]  # as a model file holds it
    defaults: list[str]  # what was assumed where the orders and the tree say nothing
    warnings: list[str]


def rank_orders(orders: Sequence[SheetOrder], tree: Tree | None = None, as_of: date | None = None) -> RankedList:
    """Draft a tree unless one is given, assign the orders to it, and rank what to inspect at the end of `as_of`.

    That day is by default the last order's. Later orders are assigned, but nothing is drafted, learned or counted
    from them, so the list is the one that could have been made then. Raises InputError.
    """
    if not orders:
        raise InputError("there are no orders to rank")
    if not any(order.asset for order in orders):
        orders = [order._replace(asset=ONE_MACHINE) for order in orders]
    as_of = as_of or max(order.at.date() for order in orders)
    counted = [bool(order.asset) and order.at.date() <= as_of for order in orders]
    failures = [order for order, counts in zip(orders, counted, strict=True) if counts and order.kind == "failure"]
    if not any(counted):
        raise InputError(f"no order on an asset is dated {as_of} or earlier")
    if not failures and tree is None:
        raise InputError("none of the orders is a failure, so no tree can be drafted")

    warnings = _left_out(orders, as_of)
    if tree is None:
        labels = {order.code: order.code_label for order in orders if order.code_label}
        tree = draft_tree([_facts(order) for order in failures], code_labels=labels)
        warnings.append(ONLY_OR_GATES)
    assignments = _assign(check(tree), orders, counted)
    kept = [(order, each) for order, each, counts in zip(orders, assignments, counted, strict=True) if counts]
    snapshot = _snapshot(tree, kept, as_of)
    outcome = compute(snapshot)
    return RankedList(
        format=FORMAT,
        as_of=as_of.isoformat(),
        horizon_days=snapshot.settings.horizon_days,
        items=[_item(line) for line in outcome.lines],
        assignments=[
            Assigned(row=order.row, event=each.event, by=each.by and str(each.by), suggested=each.suggested)
            for order, each in zip(orders, assignments, strict=True)
            if order.kind == "failure"
        ],
        model=to_document(tree),
        defaults=outcome.result["inspection"].get("defaults", []),
        warnings=[*warnings, *outcome.result["warnings"]],
    )


def _facts(order: SheetOrder) -> Order:
    return Order(order.description, order.code, None, order.cost, order.downtime_hours)


def _left_out(orders: Sequence[SheetOrder], as_of: date) -> list[str]:
    counts = {
        "that name no asset": sum(not order.asset for order in orders),
        f"after {as_of}": sum(order.at.date() > as_of for order in orders),
    }
    return [f"Orders {which} are not counted: {count:,}." for which, count in counts.items() if count]


def _assign(tree: Tree, orders: Sequence[SheetOrder], counted: list[bool]) -> list[Assignment]:
    """As on the site, only failures teach and are learned. One that does not count keeps its code from the learner."""
    assigner = Assigner(tree)
    assignments = [assigner.assign(_facts(order)) for order in orders]
    places = [
        place
        for place, order in enumerate(orders)
        if order.kind == "failure" and order.description and (counted[place] or not order.code)
    ]
    if any(assignments[place].by is not Basis.CODE for place in places):
        from equipment.trees.assignment.learning import assign_orders  # scikit-learn takes a second to load

        learned = assign_orders(tree, [_facts(orders[place]) for place in places])
        for place, assignment in zip(places, learned.assignments, strict=True):
            assignments[place] = assignment
    return assignments


def _snapshot(tree: Tree, assigned: list[tuple[SheetOrder, Assignment]], as_of: date) -> Snapshot:
    """With the settings that a new equipment type has."""
    records = defaultdict(list)
    for number, (order, assignment) in enumerate(assigned, 1):
        at = order.at.replace(tzinfo=None)
        facts = (order.cost, order.downtime_hours, order.found_by_inspection)
        records[order.asset].append(RecordFacts(number, at, order.kind, assignment.event, None, *facts))  # type: ignore[arg-type]
    assets = [
        AssetFacts(
            id=number,
            tag=tag,
            top_cost=tree.top_cost,
            down_cost=tree.down_cost,
            records=sorted(records[tag], key=lambda record: record.at),
        )
        for number, tag in enumerate(sorted(records), 1)
    ]
    settings = Settings(mission_hours=tree.mission_time or Settings.mission_hours)
    return Snapshot(datetime.combine(as_of, time(23, 59, 59)), tree, settings, assets)


def _item(line: Line) -> Item:
    return Item(
        asset=line.tag,
        event=line.name,
        label=line.label,
        saving=line.loss,
        stake=line.stake,
        failures=line.failures,
        saving_range=[line.loss_low, line.loss_high],
        stake_range=[line.stake_low, line.stake_high],
        advice=line.advice,
        task=line.task,
    )
