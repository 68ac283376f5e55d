"""Fault AHP: the causes in order of weight, from the comparisons in the tree. It needs no probabilities."""

from collections.abc import Iterator

from analysis.methods.study import NotApplicableError, Result, Study
from equipment.common.formatting import figure
from equipment.trees import Tree
from equipment.trees.wording import some
from surveys.judgment.hierarchy import Hierarchy, report, weigh_tree
from surveys.judgment.pairwise import PASS_MARK


def ahp(study: Study) -> Result:
    """The causes in order of their global weight, and the consistency of the comparisons, under the key `ahp`.

    Raises InputError where a gate's comparisons do not join all its inputs.

    Args:
        study: A tree in which some gate has comparisons of its inputs. Its events need no values.

    Source:
        Du, Wang, Gong and Sun, "A reliability analysis method based on fault tree analysis and analytic hierarchy
        process".

    Example:
        >>> from analysis import analyze_model
        >>> gates = {"T": {"type": "or", "inputs": ["a", "b"], "comparisons": [["a", "b", 3]]}}
        >>> events = {"a": {}, "b": {}}
        >>> result = analyze_model({"top": "T", "gates": gates, "events": events}, methods=["ahp"])
        >>> {name: round(weight, 4) for name, weight in result["ahp"]["weights"].items()}
        {'a': 0.75, 'b': 0.25}
    """
    tree = study.tree
    if not any(gate.comparisons for gate in tree.gates.values()) or not (found := weigh_tree(tree)).judged:
        raise NotApplicableError("No gate has comparisons of its inputs. Ask experts, or state them in the tree.")
    for warning in _warnings(tree, found):
        study.warn(warning)
    return {"ahp": report(tree, found)}


def _warnings(tree: Tree, found: Hierarchy) -> Iterator[str]:
    for name, gate in found.judged.items():
        if not gate.passes:
            ratio = figure(gate.consistency_ratio)
            if gate.strict_ratio != gate.consistency_ratio:
                ratio += f", or {figure(gate.strict_ratio)} allowing for the pairs that are missing"
            yield (
                f"The comparisons under {tree.label(name)} are inconsistent: their consistency ratio (CR) is {ratio}, "
                f"and should be under {PASS_MARK}. They are used as they stand."
            )
    if found.consistency_ratio >= PASS_MARK:
        yield f"The AHP hierarchy as a whole is inconsistent: its CR is {figure(found.consistency_ratio)}."
    if found.unjudged:
        gates = some([tree.label(name) for name in found.unjudged])
        yield f"Nobody has compared the inputs of {gates}, so AHP gives them equal shares of their gate's weight."
    if aside := [tree.label(name) for name in tree.causes if name not in found.weights]:
        yield f"AHP gives no weight to {some(aside)}: weight passes down from the top, and not through dependencies."
