"""The usual names of the columns, as `name_key` writes them."""

import re

_SPAN = "time|times|life|lives|lifetime|ttf|tbf|age|duration|runtime|usage"
_UNIT = "hours|hrs|minutes|days|weeks|months|years|cycles|miles|km|mileage|distance"
_AGE = f"({_SPAN}|{_UNIT})"
_IN = f"(in)?({_UNIT}|h)?"
_NUMBER = "(no|nr|n|num|number|count|qty|quantity)(of)?"
_THINGS = "(units|items|parts|pieces|components|specimens|samples|cases|observations)"


def _age_at(moment: str) -> re.Pattern[str]:
    """Entry, Entry age, Age at entry, Entry (hours) and the like."""
    return re.compile(f"({_AGE}(at|on|of|when)?)?({moment})(at)?{_AGE}?{_IN}")


TIME = re.compile(rf"t|(operating|running|run|service|failure|survival)?{_AGE}(tofailure|run)?{_IN}")
END = _age_at(
    "exit|(state|interval|observation|study)?end|endof(observation|study)|stop|to|upper(bound|limit)?|right|xr"
    "|(first)?(found|seen)(failed|bad)?|firstfailed"
)
AGE_AT_END = re.compile(rf"(age|time)at(failure|removal|event)(or(suspension|censoring|removal))?{_IN}")
ENTRY = _age_at(
    "entry|entered|(late|delayed|study)entry|(left)?trunc(ation|ated)?|initial|(observation|monitoring|study)start"
    "|startof(observation|monitoring|study|records)|(observed|monitored)(from|since)|firstobserved"
)
LAST_GOOD = _age_at(
    "last(seen|known|found)?(good|ok|working)(inspection|check)?|(last|previous)(inspected|inspection|checked|check)(ok)?"
)
LOWER = _age_at("lower(bound|limit)?|left|xl|intervalstart")
START = _age_at("start|from|begin")  # of the observation, of an interval, or of the life on a meter

STATUS = re.compile(
    r"(failure|event|censoring)?(status|state)(fs|fors)?|event(type)?|fail|failed|failure|outcome|delta|fs|fors"
)
_FLAG = "(yn|yesno|flag|1yes)?"
CENSORED = re.compile(rf"(is|right)?(cens|censor|censored|censoring)(indicator|status|state|code)?{_FLAG}")
SAYS_SURVIVED = re.compile(rf"(is)?(suspended|suspension|survived|alive|ok|(still)?(running|working|inservice)){_FLAG}")
SAYS_FAILED = re.compile(rf"(is|has|unit|part)?(failed|failure|broken|ausgefallen|ausfall|panne){_FLAG}")
COUNT = re.compile(
    rf"counts?|cnt|quantity|qty|frequency|freq|numberinstate|n|{_NUMBER}{_THINGS}|unitcount|pieces|pcs|multiplicity"
    "|occurrences|anzahl|stuck(zahl)?|quantite|cantidad"
)
# Times that do not count from new.
BETWEEN = re.compile(r"tbf|between|interarrival|sincelast|sinceprevious")
SINCE_ENTRY = re.compile(r"observed|followup|exposure|sinceentry|monitored")
FAILURES = re.compile(rf"{_NUMBER}{_THINGS}?(failures|failed|failing)|failures|{_THINGS}failed|failed{_THINGS}")
SUSPENSIONS = re.compile(
    rf"({_NUMBER})?{_THINGS}?(suspensions|suspended|survivors|survived|surviving|censored|withdrawn|(still)?running)"
    rf"{_THINGS}?"
)
UNIT = re.compile(rf"{_AGE}?units?(of(time|measure|measurement))?|uom|measure|einheit|unite|unidad")
SYSTEM = re.compile(r"id|(unit|system|asset|engine|machine)(id|no)?")
INSTALLED = re.compile(r"(date)?(install|installed|installation|fitted|start|inservice)(date|on|at)?")
REMOVED = re.compile(
    r"(date)?(removed|removal|replaced|end|(?<=date)failed|(failure|failed)(?=date|on|at))(date|on|at)?"
)
TOTAL = re.compile(r"(grand|sub)?totals?|sum|average|mean")

# Numbers under such a name would change the fit. Where no role took them, the flag that would is named.
TELLING = {
    re.compile(r"entry(?!no|id|number)|trunc|ageat(start|install|purchase)|(prior|previous)(age|hours|use)"): "--entry",
    re.compile(r"lastgood|lastinsp|lastseen|lower"): "--last-good",
    re.compile(r"(?<!ac)count(?!r|er|y)|quantity|qty|atrisk|^(number|units|weights)$|(number|no)of"): "--count",
}
HEADERS = (
    TIME,
    END,
    AGE_AT_END,
    ENTRY,
    LAST_GOOD,
    LOWER,
    STATUS,
    CENSORED,
    SAYS_SURVIVED,
    FAILURES,
    INSTALLED,
    REMOVED,
)
