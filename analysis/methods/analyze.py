"""Running the methods on one tree. The command line, the worker and other programs all come through here."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pkgutil import resolve_name

from analysis.methods.results import Result
from analysis.methods.results.fuzzy import Diagnosis
from analysis.methods.study import Method, NotApplicableError, Samples, Study
from equipment.common.errors import InputError
from equipment.common.garbage import collecting_seldom
from equipment.common.strict_json import strict
from equipment.trees import Tree, TreeKind, check

FORMAT = "weaklink-result/1"
STATIC, DYNAMIC, FUZZY = TreeKind.STATIC, TreeKind.DYNAMIC, TreeKind.FUZZY
LIMITS = ("unavailability_limit", "breakdowns_limit")

# Each method's function for each kind of tree. They are given by name, so that only those that run are loaded.
METHODS: dict[str, dict[TreeKind, str]] = {
    "probability": {STATIC: "static.probability:probability", DYNAMIC: "dynamic:probability"},
    "gates": {STATIC: "static.probability:gates", DYNAMIC: "dynamic:gates"},
    "importance": {STATIC: "static.importance:importance", DYNAMIC: "dynamic:importance"},
    "cut_sets": {STATIC: "static.cut_sets:cut_sets"},
    "grey": {STATIC: "static.grey:grey"},
    "lhs": {STATIC: "static.lhs:lhs"},
    "mttf": {STATIC: "dynamic:mttf", DYNAMIC: "dynamic:mttf"},
    "ts": {FUZZY: "fuzzy:ts"},
    "ahp": dict.fromkeys(TreeKind, "ahp:ahp"),
    "availability": {STATIC: "decisions.policies.availability:availability"},
    "policy": {STATIC: "decisions.policies.policy:policy"},
}
# Unless they are asked for, these run only on a model that states one of their inputs. A run has its own of each.
ON_STATED_INPUTS = {
    "availability": ("repair_hours", "inspect_every"),
    "policy": ("failure_cost", "planned_cost", "task_cost", "top_cost", "down_cost", *LIMITS),
}
TITLES = {
    "probability": "Top probability",
    "gates": "Gate probabilities",
    "importance": "Importance",
    "cut_sets": "Minimal cut sets",
    "grey": "Universal grey numbers",
    "lhs": "Latin hypercube sampling",
    "mttf": "Mean time to failure",
    "ts": "T-S fuzzy analysis",
    "ahp": "Fault AHP",
    "availability": "Availability",
    "policy": "Best policy",
}
WHY_NOT = {
    STATIC: "The tree has no T-S gate and no event with degrees of failure.",
    DYNAMIC: "The tree has dynamic gates, and this method takes no account of the order of failures.",
    FUZZY: "The tree has degrees of failure, and this method knows only working and failed.",
}
Report = Callable[[float, str], None]


def analyze(tree: Tree, methods: Iterable[str] | None = None, seed: int = 0) -> Result:
    """The `weaklink-result/1` document of a tree, by the named methods or all that apply."""
    return _run_chosen(Study(check(tree), seed), methods)


def _run_chosen(study: Study, methods: Iterable[str] | None) -> Result:
    stated = (name for name in METHODS if _is_stated(study.tree, name))
    return run_methods(study, stated if methods is None else methods)


def analyze_read(
    tree: Tree,
    warnings: list[str],
    methods: Iterable[str] | None = None,
    seed: int = 0,
    observed: Mapping[str, float] | None = None,
    widths: Sequence[float] | None = None,
    outer_samples: int | None = None,
    inner_samples: int | None = None,
) -> Result:
    """The same for a tree just read and checked, with its reader's warnings, and a diagnosis if degrees were seen."""
    if seed < 0:
        raise InputError("the seed must be 0 or more")
    if widths is not None and (observed is None or len(widths) != 4):
        raise InputError("a trapezoid has four widths, and needs an observed degree to read")
    samples = Samples(outer_samples, inner_samples)
    found: Result = (
        {} if observed is None else {"diagnosis": _diagnosis(tree, observed, () if widths is None else widths)}
    )
    result = _run_chosen(Study(tree, seed, samples=samples), [methods] if isinstance(methods, str) else methods) | found
    result["warnings"] = [*warnings, *result["warnings"]]
    return result


def _diagnosis(tree: Tree, observed: Mapping[str, float], widths: Sequence[float]) -> Diagnosis:
    from analysis.methods.fuzzy.diagnosis import Trapezoid, diagnosis  # like the methods, loaded only if it runs

    try:
        return strict(diagnosis(tree, observed, Trapezoid(*widths)))
    except NotApplicableError as reason:
        raise InputError(f"no diagnosis can be made: {reason}") from None


@collecting_seldom()
def run_methods(study: Study, methods: Iterable[str] | None = None, report: Report = lambda *_: None) -> Result:
    names = [name for name in METHODS if name not in ON_STATED_INPUTS] if methods is None else [*dict.fromkeys(methods)]
    if unknown := [name for name in names if name not in METHODS]:
        raise InputError(f'"{unknown[0]}" is not a method; choose from {", ".join(METHODS)}')
    result: Result = {"format": FORMAT}
    skipped = {}
    for done, name in enumerate(names):
        report(done / len(names), TITLES[name])
        try:
            result |= _method(name, study.tree.kind)(study)
        except NotApplicableError as reason:
            skipped[name] = str(reason)
    return strict({**result, "warnings": study.warnings, "skipped": skipped})


def _is_stated(tree: Tree, method: str) -> bool:
    if method not in ON_STATED_INPUTS:
        return True
    holders = [tree, *(tree.events[name] for name in tree.causes)]
    return any(getattr(holder, key, None) is not None for holder in holders for key in ON_STATED_INPUTS[method])


def _method(name: str, kind: TreeKind) -> Method:
    if kind not in METHODS[name]:
        raise NotApplicableError(WHY_NOT[kind])
    return resolve_name(f"analysis.methods.{METHODS[name][kind]}")
