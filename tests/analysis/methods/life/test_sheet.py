"""Life data as people keep it: every column that could change the fit is used, or refused by its name."""

import io
import json
import re

import pytest
from django.core.management import CommandError, call_command
from pytest import approx
from scipy import stats

from tests.processes import ROOT
from tests.reference import REFERENCE, needs_reference

FAILURES = [400, 650, 720, 910, 1300]  # with 7 survivors at 1,500: shape 1.653 and scale 2,124


@pytest.fixture
def fit(tmp_path):
    def run(text, *flags):
        (path := tmp_path / "lives.csv").write_text(text, encoding="utf-8")
        call_command("fit", path, *flags, "--json", stdout=(out := io.StringIO()))
        return json.loads(out.getvalue())

    return run


def sheet(header, failed, survived, survivors=7):
    return "\n".join([header, *map(failed.format, FAILURES), *[survived] * survivors])


def misread(name):
    return (REFERENCE / "misread" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (sheet("Hours,Status,No. of units", "{},F,1", "1500,S,7", 1), []),
        (sheet("Hours,Status,n", "{},F,1", "1500,S,7", 1), []),
        (sheet("Hours,Status,Pumps", "{},F,1", "1500,S,7", 1), ["--count", "pumps"]),
        (sheet("Hours,Number failed,Number suspended", "{},1,", "1500,0,7", 1), []),
        (sheet("Hours,Failed,Censored", "{},1,0", "1500,0,7", 1), []),
        (sheet("Number in State,State F or S,State End Time", "1,F,{}", "7,S,1500", 1), []),
        (sheet("Hours,Removal reason", "{},Failed", "1500,Planned"), []),
        (sheet("Hours,Condition", "{},broken", "1500,Did not fail"), []),
        (sheet("Hours,Failed?", "{},Yes", "1500,No"), []),
        (sheet("Hours,Censored", "{},No", "1500,Yes"), []),
        (sheet("Hours,Censored", "{},FALSE", "1500,TRUE"), ["--status", "Censored"]),
        (sheet("Hours,Still running", "{},N", "1500,Y"), []),
        (sheet("Hours,Censored", "{},0", "1500,1"), ["--failed", "0"]),
        (sheet("Hours,Censoring status", "{},No", "1500,Yes"), []),
        (sheet("Hours,Suspended", "{},0", "1500,1"), []),
        (sheet("Hours,Running", "{},0", "1500,1"), ["--status", "Running"]),
        (sheet("Hours,OK", "{},no", "1500,yes"), ["--status", "OK"]),
        (sheet("Hours,Result", "{},Fail", "1500,Pass"), []),
        (sheet("Hours,Failures", "{},1", "1500,0"), []),
        (sheet("Hours,Failures,Still running", "{},1,0", "1500,0,7", 1), []),
        (sheet("Hours,Ausgefallen,Anzahl", "{},ja,1", "1500,nein,7", 1), []),
        (sheet("Life,Einheit,Status", "{},Stunden,defekt", "62.5,Tage,intakt"), []),
        (sheet("Life,Basis,Status", "{},operating hours,F", "62.5,days,S"), []),
        (
            sheet(
                "Hours,Status,Repair hours,Days run a week,Cost,Line,Weight", "{},F,4,9,300,1,12", "1500,S,,62,0,2,14"
            ),
            [],
        ),
        (sheet("Hours,Censored", "{},1", "1500,0"), ["--status", "censored"]),
        (sheet("time,status", "{},2", "1500,1"), ["--failed", "2"]),
        (sheet("Hours,Grund", "{},Ausfall", "1500,Wartung"), ["--failed", "ausfall"]),
        (sheet("Hours,Mode", "{},Seal", "1500,").replace("400,Seal", "400,Shaft"), ["--failed", "Seal,Shaft"]),
        (sheet("Life,Unit,Status", "{},hours,F", "62.5,days,S").replace("720,hours", "30,d"), []),
        (sheet("Life,Status", "{} h,F", "62.5 days,S"), []),
        (sheet("Life (hours),Status", "{},F", "62.5 days,S"), []),
        (sheet("Unit,Life,Status", "P1,{},F", "P2,1500,S"), ["--lives"]),
        (sheet("Hours,Status,Lamp count", "{},F,3", "1500,S,4"), ["--ignore", "lamp count"]),
    ],
)
def test_counts_statuses_and_units_are_read_however_they_are_written(fit, text, flags):
    fits = fit(text, *flags)
    assert (fits["units"], fits["exponential"]["failures"], fits["exponential"]["exposure"]) == (12, 5, 14_480)
    assert (fits["weibull"]["shape"], fits["weibull"]["scale"]) == approx((1.653, 2124), rel=3e-4)


@needs_reference
@pytest.mark.parametrize(
    ("name", "units", "failures", "expected"),
    [
        ("life-entry-age.csv", 32, 8, (0.852499, 28_009.9)),  # by lifelines and surpyval
        ("life-count.csv", 12, 5, (1.653, 2124)),
        ("life-removal-reason.csv", 12, 5, (1.653, 2124)),
    ],
)
def test_the_lives_that_were_misread(fit, name, units, failures, expected):
    fits = fit(misread(name))
    assert (fits["units"], fits["exponential"]["failures"], fits["unused_columns"]) == (units, failures, [])
    assert (fits["weibull"]["shape"], fits["weibull"]["scale"]) == approx(expected, rel=3e-4)


def test_mixed_units_become_hours(fit):
    fits = fit("Life,Unit,Status\n400,hours,F\n30,days,F\n900,hours,F\n2,months,S")
    assert (fits["time_unit"], fits["exponential"]["exposure"]) == ("hours", 400 + 720 + 900 + 1460)
    assert "days at 24, months at 730" in " ".join(fits["warnings"])


@pytest.mark.parametrize(
    ("text", "unit"),
    [("Life,Unit,Status\n40,km,F\n30,km,S", "km"), ("Hours x1000,Status\n40,F\n30,S", "thousand hours")],
)
def test_one_unit_is_kept(fit, text, unit):
    fits = fit(text)
    assert (fits["time_unit"], fits["exponential"]["exposure"]) == (unit, 70)


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("Entry age,Age,Failed\n48,240,1\n,120,1\n240,480,0", []),
        ("Age at entry (days),Age (hours),Failed\n2,240,1\n0,120,1\n10,480,0", []),
        ("start,stop,event\n48,240,1\n0,120,1\n240,480,0", []),
        ("Start age,End age,Status\n48,240,F\n0,120,F\n240,480,S", []),
        ("a,b,c\n48,240,1\n0,120,1\n240,480,0", ["--entry", "a", "--time", "b", "--status", "c"]),
        (
            "Installed,Observed from,Removed,Status\n2020-01-01,2020-02-18,2020-08-28,F\n"
            "2020-03-01,2020-02-18,2020-06-29,F\n2019-06-23,2020-02-18,2020-10-15,S",
            [],
        ),
    ],
)
def test_only_the_time_after_entry_counts(fit, text, flags):
    assert fit(text, *flags)["exponential"]["exposure"] == 192 + 120 + 240


@pytest.mark.parametrize(
    ("header", "row", "survivors"),
    [
        ("Last inspected,State end time,State F or S,Number in state", "{},{},F,{}", "{0},{0},S,{1}"),
        ("Last good,Found failed,Count", "{},{},{}", "{},,{}"),
        ("lower_bound,upper_bound,n", "{},{},{}", "{},inf,{}"),
        ("Start,End,Frequency", "{},{},{}", "{},*,{}"),
        ("From (h),To (h),Failures,Suspensions", "{},{},{},0", "0,{},0,{}"),
    ],
)
def test_failures_between_inspections_are_read_in_each_usual_layout(fit, header, row, survivors):
    found = [(0, 500, 2), (500, 1000, 5), (1000, 1500, 9), (1500, 2000, 7), (1240, 1240, 1)]
    rows = [*(row.format(*each) for each in found), survivors.format(2000, 16), survivors.format(1000, 3)]
    life = fit("\n".join([header, *rows]))["weibull"]
    assert (life["shape"], life["scale"]) == approx((2.167104, 2088.134), rel=2e-6)  # by lifelines and surpyval


AGES = "System,Age,Status\n" + "".join(f"A,{age},1\n" for age in (120, 450, 800, 1010, 1150, 1260, 1330))


@pytest.mark.parametrize("end", ["A,1330,0", ""])
def test_the_failure_that_ends_an_observation_is_no_evidence_of_trend(fit, end):
    fits = fit(AGES + end, "--system", "System")
    law = fits["trend"]["power_law"]
    assert fits["trend"]["laplace"] == approx((4790 / 6 - 665) / (1330 / 72**0.5)) == approx(0.851, abs=5e-4)
    assert law["shape_bounds"] == approx(law["shape"] * stats.chi2.ppf([0.05, 0.95], 12) / 14)
    assert fits["exponential"]["bounds"] == approx(stats.chi2.ppf([0.05, 0.95], 14) / 2660)
    assert "ends at a failure" in " ".join(fits["warnings"])


def test_a_test_of_lives_that_its_last_failure_stopped_has_a_lower_upper_bound(fit):
    text = "Hours,Status,Count\n100,F,1\n300,F,1\n300,S,2"
    assert fit(text)["exponential"]["bounds"][1] == approx(stats.chi2.ppf(0.95, 6) / 2000)
    assert fit(text, "--ends-at-failure")["exponential"]["bounds"][1] == approx(stats.chi2.ppf(0.95, 4) / 2000)


def test_every_column_that_was_not_used_is_named(fit):
    fits = fit("N,Serial number,Hours,Status,Site,Empty\n1,88,5,F,North,\n2,89,9,S,South,")
    assert fits["unused_columns"] == ["N", "Serial number", "Site"]
    assert 'Not used: "N", "Serial number", "Site".' in fits["warnings"]


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("Life,Unit,Status\n5,hours,F\n9,km,S", [], "row 3, column Unit: .* km cannot be turned into hours"),
        ("Life,Unit,Status\n5,hours,F\n9,shifts,S", [], "row 3, column Unit"),
        ("Life,Status\n5,F\n9 days,S", [], 'row 2, column Life: "5" has no unit'),
        ("Hours,Removal reason\n5,Worn\n9,Upgrade", [], '"Removal reason" may say which units failed.*--failed'),
        ("Hours,Note\n5,Seal leak\n9,Still running", [], '"Note" may say which units failed'),
        ("Hours,Suspension time\n5,\n,9", [], '"Suspension time" may say'),
        ("Hours,Status\n5,Worn\n9,S", [], 'row 2, column Status: "Worn" is no status.*--failed'),
        ("Hours,Status\n5,Worn\n9,S", ["--failed", "Torn"], 'no row has "Torn" in "Status"'),
        ("Hours,Status\n5,Interval\n9,S", [], "--last-good"),
        ("Hours,Status,Lamp count\n5,F,3\n9,S,4", [], '"Lamp count" may change the fit.*--count'),
        ("Hours,Status,Age at purchase\n5,F,3\n9,S,4", [], '"Age at purchase" may change the fit.*--entry'),
        ("Hours,Status,#\n5,F,1\n6,F,1\n9,S,7", [], '"#" may change the fit.*--count'),
        ("Hours,Failures,At risk\n5,2,12\n6,1,10", [], '"At risk" may change the fit'),
        ("Hours at install,Age,Failed\n48,240,1\n0,120,0", [], '"Hours at install" may change the fit.*--entry'),
        ("Last clean inspection,Hours\n0,500\n500,900", [], '"Last clean inspection" may change.*--last-good'),
        ("Time,Found failed\n100,500\n500,900", [], '"Found failed" may change the fit. If it ends an interval'),
        ("TTF,Current hours\n400,\n,1500", [], '"Current hours" has ages in rows that have no time'),
        ("Entry age,Time observed,Failed\n48,192,1", [], '"Time observed" may count from "Entry age"'),
        ("Installed,Removed,Records start\n2020-01-01,2020-01-11,2020-01-05", [], '"Records start" may change'),
        ("Hours,Failure mode\n5,Seal\n9,", [], '"Failure mode" may say which units failed'),
        ("Hours,Remarks\n5,seized\n9,removed for overhaul", [], '"Remarks" may say which units failed'),
        ("Hours,Event,Censored\n5,Repair,No\n9,Repair,Yes", [], '"Censored" may say which units failed'),
        ("Pump,TBF\nA,100\nA,200", ["--system", "Pump"], '"TBF" holds times between failures'),
        ("Entry (hours),Age (1000 h)\n500,2", [], "thousand units cannot be turned into hours"),
        ("Start,End,Status\n3,5,F\n4,9,S", [], '"Start" may change the fit'),
        ("Entry age,Hours,Status\n300,5,F", [], "row 2, column Entry age: it enters at 300 and ends at 5"),
        ("Last good,Hours,Status\n300,5,F", [], "row 2, column Last good: it was working at 300"),
        ("Last good,Hours,Status\n,5,F\n3,6,F", [], "write 0 if the part was never found working"),
        ("lower,upper,event\n3,5,0\n4,4,1", [], "row 2, column upper: the row is marked as censored"),
        ("Hours,Status,Count\n5,F,0.5", [], "whole number"),
        ("Hours,Status,Count\n5,F,1e30", [], "10,000,000 units"),
        ("System,Time\nA,50\nA,20\nA,70", ["--system", "System"], "may be times between failures"),
        ("System,Entry,Age\nA,10,50\nA,10,70", ["--system", "System"], "for lives only"),
    ],
)
def test_what_could_change_the_fit_is_refused_by_name(fit, text, flags, message):
    with pytest.raises(CommandError, match=message):
        fit(text, *flags)


def test_the_manuals_example_prints_what_the_manual_says(tmp_path):
    page = (ROOT / "docs" / "methods" / "life-data.md").read_text(encoding="utf-8")
    lives, printed = (re.search(rf"```{kind}\n(.*?)```", page, re.DOTALL)[1] for kind in ("csv", "text"))
    (path := tmp_path / "pumps.csv").write_text(lives)
    call_command("fit", path, stdout=(out := io.StringIO()))
    assert out.getvalue() == printed
