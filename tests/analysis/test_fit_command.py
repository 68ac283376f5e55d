import io
import json

import pytest
from django.core.management import CommandError, call_command
from pytest import approx

# The censored example of the NIST/SEMATECH e-Handbook, section 8.4.1.3: shape 1.7208 and scale 606.528.
FAILURES = [54, 187, 216, 240, 244, 335, 361, 373, 375, 386]


def sheet(header, failed, survived, survivors=10):
    return "\n".join([header, *(failed.format(time) for time in FAILURES), *[survived] * survivors])


@pytest.fixture
def fit(tmp_path):
    def run(text, *flags, as_json=True):
        (path := tmp_path / "lives.csv").write_text(text, encoding="utf-8")
        call_command("fit", path, *flags, *["--json"] * as_json, stdout=(out := io.StringIO()))
        return json.loads(out.getvalue()) if as_json else out.getvalue()

    return run


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        (sheet("time,status", "{},1", "500,0"), []),
        (sheet("Pump lives\n\nState;Life (hours)", "Failed;{},0", "suspended;500,0"), []),
        (sheet("a,b,c", "7,{},1.0", "7,500,0.0"), ["--time", "B", "--status", "c"]),
        (sheet("hours,status,qty", "{},F,1", "500,S,10", survivors=1), []),
        (sheet("id,time,status", "7,{},1", "7,500,0"), []),
    ],
)
def test_the_same_lives_fit_alike_however_they_are_written(fit, text, flags):
    fits = fit(text, *flags)
    assert (fits["weibull"]["shape"], fits["weibull"]["scale"]) == approx((1.7208, 606.528), rel=1e-5)
    assert fits["exponential"]["rate"] == approx(10 / 7771)


def test_without_json_it_prints_a_table(fit):
    assert "Weibull shape           1.721" in fit(sheet("time,status", "{},1", "500,0"), as_json=False)


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ("5,0\n9,0", "no failures"),
        ("5,0\n9,1", "only failure is the longest"),
        ("9,1\n9,1", "at one time"),
        ("4,1\n0,1\n9,1", "time zero in row 3"),
    ],
)
def test_where_no_weibull_fit_exists_it_says_why_and_gives_bounds(fit, rows, reason):
    fits = fit(f"time,status\n{rows}")
    assert fits["weibull"] is None and reason in " ".join(fits["warnings"])
    assert fits["exponential"]["bounds"][1] > fits["exponential"]["rate"]


def test_lives_come_from_dates_in_the_order_that_either_column_shows(fit):
    fits = fit("Installed,Removed,Status\n01/02/2024,15/02/2024,1\n03/04/2024,03/04/2024,1\n01/03/2024,02/03/2024,0")
    assert fits["exponential"]["exposure"] == 15
    assert "In row 3 the life is zero: installed 2024-04-03, ended 2024-04-03." in fits["warnings"]


def test_ages_of_a_named_system_give_a_trend(fit):
    fits = fit("pump,time,status\nA,6,1\nA,9,1\nA,12,0\nB,8,0", "--system", "pump")
    assert fits["exponential"]["exposure"] == 20
    assert fits["trend"]["laplace"] == approx(3 / 24**0.5)


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("time,status\n5,1\n-3,1", [], "row 3, column time: -3 is negative"),
        ("time,status\n5,1\nsoon,1", [], 'row 3, column time: "soon" is not a number'),
        ("time,status\n5,1\n6,2", [], 'row 3, column status: "2" is no status'),
        ("time,status\n5,1\n6,-1", [], "is no status"),
        ("time,status\n5,1\n6,", [], "row 3, column status"),
        ("time,censored\n5,1\n6,0", [], '"censored" may say which units failed'),
        ("hours,miles,status\n5,6,1", [], "Name one with --time"),
        ("time;status\n1.500;1\n2.250;0", [], "--decimal"),
        ("time,status\n5,1", ["--time", "age"], 'no column "age"'),
        ("part,time\nA,5\nB,6\nTotal,11", [], "row 4: this is a total"),
        ("time,status\n0,1", [], "no time above zero"),
        ("time,status\n", [], "lives.csv"),
        ("installed,removed\n2024-05-01,2024-03-01", [], "row 2.*2024-03-01, before its installation on 2024-05-01"),
        ("pump,time,status\nA,6,0\nA,9,1", ["--system", "pump"], '"A" needs one row with status 0'),
    ],
)
def test_bad_input_is_refused_with_its_place_and_cause(fit, text, flags, message):
    with pytest.raises(CommandError, match=message) as refusal:
        fit(text, *flags)
    assert refusal.value.returncode == 2 and "lives.csv" in str(refusal.value)
