"""What sheets of records, assets and meter readings hold, and the names that systems give those columns."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from equipment.sheets.table import name_key

Holds = Literal["text", "prose", "date", "time", "number", "money", "hours"]


@dataclass(frozen=True)
class Field:
    """Where several columns feed one field, prose is joined, money is added, and otherwise the first filled one counts.

    `names` are tiers of column names, each a list with commas, best first. The guess takes the first tier that the
    sheet has: all its columns if `several`, else the best. `words` is a pattern for any other name.
    """

    name: str
    label: str
    holds: Holds
    names: tuple[str, ...]
    words: str = ""
    several: bool = False
    required: bool = False

    @cached_property
    def ranks(self) -> dict[str, tuple[int, int]]:
        """For each name, its tier and its place there."""
        tiers = [[name_key(name) for name in tier.split(",")] for tier in self.names]
        return {key: (tier, keys.index(key)) for tier, keys in reversed(list(enumerate(tiers))) for key in keys}

    def rank(self, name: str, group: str = "") -> tuple[int, int] | None:
        bare = re.sub(r"[(\[].*?[)\]]|\b(in )?(USD|EUR|GBP|AUD|CAD|CHF)\b", "", name[:200])
        keys = map(name_key, (f"{group} {name}", f"{name} {group}", name, bare))
        return next((self.ranks[key] for key in keys if key in self.ranks), None)


@dataclass(frozen=True)
class Layout:
    name: str
    fields: tuple[Field, ...]

    def knows(self, name: str) -> bool:
        return any(field.rank(name) for field in self.fields)


_TAGS = (
    "asset tag, asset, assetnum, asset number, asset no, asset id, asset code, equipment, equipment number, "
    "equipment no, equipment id, equipment tag, equipment code, equnr, tag, tag number, tag no, machine, machine id, "
    "machine no, asset name, strAssets, assets, AssetFuncLoc, anlage, maschine, équipement, equipo, equipamento, activo"
)
_FUNCTIONAL_LOCATIONS = "functional location, functional loc, FunctLocation, func loc, floc, tplnr, techn platz"
_ASSET = Field(
    "asset",
    "Asset",
    "text",
    (
        _TAGS,
        "equipment name, machine name, unit no, unit number, unit id, vehicle, fleet no, aircraft, tail number",
        _FUNCTIONAL_LOCATIONS,
        "location, location name",
    ),
    words=r"^(?!.*(type|class|descr|status|cost|hours|date|group|categ)).*\b(asset|equip\w*|machine|vehicle)\b|^unit$",
)
_TIME = Field("time", "Time of day", "time", ())

RECORDS = Layout(
    "records",
    (
        Field(
            "date",
            "Date",
            "date",
            (
                # The nearer a date is to the moment of failure, the sooner it stands.
                "failure date, faildate, date of failure, failed on, malfunct start, malfunction start, "
                "breakdown date, fault date, incident date, occurred on, date occurred, "
                "störungsbeginn, date, when, date time, event date, datum, fecha, data, reportdate, reported date, "
                "date reported, reported on, reported, notif date, notification date, meldungsdatum, actual start, "
                "actstart, actual start date, start date, start, bas start date, basic start date, basic start, "
                "repair date, date of repair, maintenance date, "
                "BscStartDate, eckstarttermin, work order date, order date, wo date, actual finish, actfinish, "
                "completed on, completed, date completed, dtmDateCompleted, completion date, completn date, "
                "created on, created, created at, date created, created date, dtmDateCreated, "
                "timestamp, schedstart, scheduled start, targstartdate, target start, basic fin date, finish date, "
                "end date",
                "due date",
            ),
            words=r"^(?!.*(instal|commiss|purchas|manufact|warrant|export|print|modif|updat|next)).*\b(date|datum|fecha|day)\b",
            several=True,
            required=True,
        ),
        _TIME,
        _ASSET,
        Field(
            "description",
            "Description",
            "prose",
            (
                "title, description, short text, OriginalShorttext, short description, work order description, "
                "wo description, wo text, order description, work order title, work order name, work description, "
                "failure description, problem description, strDescription, summary, text, desc, ktext, qmtxt, "
                "kurztext, beschreibung, descripción, descrição, descrizione, omschrijving, libellé, "
                "texto breve, désignation",
                "long description, long text, task, task name, problem, failure, fault, failure mode, prob code text, "
                "cause, cause code text, work done, details, notes, note, comments, comment, remarks, "
                "strCompletionNotes, feedback",
            ),
            words=r"^(?!.*\b(asset|equip\w*|location|status|type)\b).*\b(descr\w*|text|comments?|notes?)\b",
            several=True,
        ),
        Field(
            "order_type",
            "Order type",
            "text",
            (
                "order type, work order type, wo type, worktype, PMType, maintenance type, auart, auftragsart, "
                "notifictn type, notification type, meldungsart, intMaintenanceTypeID, job type, task type, "
                "record type, kind, type, category, MaintActivType, typ, tipo, "
                "clase de orden, type d'ordre",
            ),
        ),
        Field(
            "order_number",
            "Order number",
            "text",
            (
                "work order, wonum, wo number, wo no, wo, work order number, work order no, work order id, wo id, "
                "order, order number, order no, order id, aufnr, auftrag, orden, ordre, notification, qmnum, meldung, "
                "strCode, taskID, job no, job number, ticket, record id, id",
            ),
        ),
        Field(
            "cost",
            "Cost",
            "money",
            (
                "total act costs, total actual cost, total actual costs, acttotalcost, actual cost, actual costs, "
                "total cost, total costs, cost, costs, istkosten, gesamtkosten, kosten, coût, costo, coste, custo, "
                "gesamtkosten ist, summe istkosten, costes tot reales, coûts réels",
                "labour cost, labor cost, material cost, materials cost, parts cost, part cost, service cost, "
                "tool cost, contractor cost, other cost, labour costs, labor costs, material costs, parts costs, "
                "actlabcost, actmatcost, actservcost, acttoolcost",
                "amount, total, price",
            ),
            words=r"^(?!.*(plan|plnnd|est|budget|cent|ctr|code|type|unit)).*\bcosts?\b",
        ),
        Field(
            "downtime_hours",
            "Downtime",
            "hours",
            (
                "downtime hours, downtime in hours, downtime, hours down, "
                "breakdown dur, breakdown duration, ausfalldauer",
            ),
            words=r"^(?!.*(cost|start|end|code|reason)).*\bdown ?time\b",
        ),
        Field("unit", "Unit of the downtime", "text", ()),
        Field("status", "Status (to leave out cancelled orders)", "text", ("system status, status, wo status",)),
        Field("event", "Basic event", "text", ("basic event",)),
    ),
)

ASSETS = Layout(
    "assets",
    (
        Field("asset", "Asset tag", "text", (_TAGS, "name, id", _FUNCTIONAL_LOCATIONS), _ASSET.words, required=True),
        Field(
            "location", "Location", "text", (f"location, location name, site, area, plant, {_FUNCTIONAL_LOCATIONS}",)
        ),
        Field(
            "in_service_from",
            "In service from",
            "date",
            (
                "in service from, in service, in service date, in service since, start-up date, installdate, "
                "installed, installed on, installation date, commissioned, commissioning date, "
                "start date, inbetriebnahme",
            ),
        ),
        Field(
            "in_service_until",
            "In service until",
            "date",
            ("in service until, retired, retired on, retirement date, decommissioned, disposal date, end date",),
        ),
        Field("records_from", "Records complete from", "date", ("records complete from, records from",)),
        Field("records_until", "Records complete until", "date", ("records complete until, records until",)),
        Field(
            "hours_per_day",
            "Hours of use a day",
            "hours",
            ("hours of use a day, hours per day, hours a day, hours/day, daily hours, operating hours per day",),
        ),
        Field(
            "top_cost",
            "Cost of the top event",
            "money",
            ("cost of the top event, top cost, top event cost, breakdown cost, cost of failure, failure cost",),
        ),
    ),
)

READINGS = Layout(
    "readings",
    (
        Field(
            "date",
            "Date",
            "date",
            ("reading date, read at, read on, date, entered on, date time, timestamp, newreadingdate, datum, fecha",),
            words=r"\b(date|datum|fecha|day)\b",
            required=True,
        ),
        _TIME,
        _ASSET,
        Field(
            "hours",
            "Meter reading",
            "hours",
            (
                "meter reading, reading, hour meter, hours, running hours, run hours, operating hours, engine hours, "
                "counter reading, total counter reading, newreading, smu, meter, value, betriebsstunden, zählerstand",
            ),
            words=r"\b(hours|hrs|reading)\b",
            required=True,
        ),
        Field("unit", "Unit of the reading", "text", ("unit of measure, uom, u/m, measureunitid, units",)),
    ),
)

LAYOUTS = {layout.name: layout for layout in (RECORDS, ASSETS, READINGS)}
