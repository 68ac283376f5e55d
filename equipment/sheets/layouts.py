"""What sheets of records, assets and meter readings hold, and the names that systems give those columns."""

from equipment.sheets.fields import Field, Layout

_TAGS = (
    "asset tag, asset, assetnum, asset number, asset no, asset id, asset code, equipment, equipment number, "
    "equipment no, equipment id, equipment tag, equipment code, equnr, tag, tag number, tag no, machine, machine id, "
    "machine no, asset name, strAssets, assets, AssetFuncLoc, anlage, maschine, équipement, equipo, equipamento, activo"
)
FUNCTIONAL_LOCATIONS = (
    "functional location, functional loc, FunctLocation, func location, func loc, floc, tplnr, techn platz"
)
_ASSET = Field(
    "asset",
    "Asset",
    "text",
    (
        _TAGS,
        "equipment name, machine name, unit no, unit number, unit id, vehicle, fleet no, aircraft, tail number",
        FUNCTIONAL_LOCATIONS,
        "location, location name",
    ),
    words=r"^(?!.*(type|class|descr|status|cost|hours|date|group|categ)).*\b(asset|equip\w*|machine|vehicle)\b|^unit$"
    r"|^(unit|node|car|bus|truck|train|engine|pump|turbine|device|serial) ?(no|nr|num|number|id)$",
)
_TIME = Field("time", "Time of day", "time", (), companion=True)
_TAG_START = Field("tag_start", "First part of the asset's tag", "text", (), companion=True)
_ASSET_NAME = Field(
    "asset_name",
    "Asset's name",
    "text",
    ("asset name, equipment name, machine name, asset description, equipment description, eqktx",),
)
_TYPE = Field(
    "equipment_type",
    "Equipment type",
    "text",
    (
        "equipment type, asset type, asset class, equipment class, asset category, equipment category, machine type, "
        "object type, eqart, assettype, vehicle type, asset group, equipment group, objektart",
    ),
)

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
                "downtime start, outage start, failure start, breakdown start, down from, out of service, "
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
        _TAG_START,
        Field(
            "code",
            "Failure code",
            "text",
            (
                # A code that names the part stands before one that names the symptom: a tree is made of parts.
                "failure code, fault code, component code, component, maintainable item, object part code, "
                "object part, oteil, failed part, part code, problem code, damage code, fecod, defect code, "
                "failure mode code, failure mode, failure class, cause code, reason code, delay code, error code, "
                "alarm code, downtime code, downtime reason, code, subunit, subsystem, schadensbild, fehlercode, "
                "objektteil, code panne, code défaut, código de falla, código de falha",
            ),
            words=r"^(?!.*\b(descr\w*|text|name)\b).*\b(fail\w*|fault|prob\w*|damage|defect|cause) ?(code|cd)$",
            several=True,
        ),
        Field(
            "code_label",
            "What the code means",
            "text",
            (
                "code description, code text, code name, failure code description, fault code description, "
                "problem code description, object part text, component description, damage code text",
            ),
        ),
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
                "breakdown dur, breakdown duration, ausfalldauer, stillstandszeit, temps d'arrêt, tiempo de parada",
            ),
            words=r"^(?!.*(cost|start|end|code|reason|type|date|\b(id|no|number|count)\b))"
            r".*\b(down ?time|delay|outage|stoppage|stop duration|(time|hours|minutes) (lost|down)|lost time)\b",
        ),
        Field("unit", "Unit of the downtime", "text", (), companion=True),
        Field(
            "downtime_end",
            "End of the downtime",
            "date",
            (
                "downtime end, malfunct end, malfunction end, outage end, failure end, breakdown end, down until, "
                "down to, back in service, störungsende",
            ),
            words=r"^(?!.*\bby\b).*\b(fixed|restored|restarted|return(ed)?)\b",
            companion=True,
        ),
        Field(
            "found_by_inspection",
            "Found by inspection",
            "text",
            ("found by inspection, detection method, method of detection, how found, how detected",),
        ),
        Field(
            "status",
            "Status (to leave out cancelled orders)",
            "text",
            ("system status, status, wo status",),
            companion=True,
        ),
        Field("event", "Basic event", "text", ("basic event",)),
        _TYPE,
        _ASSET_NAME,
        Field("location", "Asset's location", "path", ()),
    ),
)

ASSETS = Layout(
    "assets",
    (
        Field("asset", "Asset tag", "text", (_TAGS, "name, id", FUNCTIONAL_LOCATIONS), _ASSET.words, required=True),
        _TAG_START,
        Field("name", "Name", "text", (f"{_ASSET_NAME.names[0]}, name, description",)),
        _TYPE,
        Field(
            "location",
            "Location",
            "path",
            (
                "location, location name, location path, site, area, plant, building, parent, parent asset, "
                f"superior equipment, {FUNCTIONAL_LOCATIONS}",
            ),
            several=True,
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
            (
                "cost of the top event, top cost, top event cost, breakdown cost, cost of failure, failure cost, "
                "cost of a breakdown",
            ),
        ),
        Field(
            "down_cost",
            "Cost of an hour of breakdown",
            "money",
            (
                "cost of an hour of breakdown, down cost, downtime cost, downtime cost per hour, "
                "cost of downtime, hourly downtime cost, cost per hour down, downtime rate",
            ),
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
        _TAG_START,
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
        Field(
            "unit", "Unit of the reading", "text", ("unit of measure, uom, u/m, measureunitid, units",), companion=True
        ),
    ),
)

LAYOUTS = {layout.name: layout for layout in (RECORDS, ASSETS, READINGS)}
