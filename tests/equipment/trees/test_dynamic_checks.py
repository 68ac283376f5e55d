import pytest

from equipment.trees import find_problems
from tests.dynamic_trees import tree_of


@pytest.mark.parametrize(
    ("gates", "problem"),
    [
        ({"T": "fdep a b"}, "T: a gate of type fdep never fails, so it cannot be the top"),
        ({"T": "or G", "G": "and a b", "D": "fdep c G"}, "D: its dependant G is a gate"),
        ({"T": "or a", "M": "mutex a b", "D": "fdep M c"}, "D: its input M is of type mutex, which has no output"),
        ({"T": "or D", "D": "fdep a b"}, "T: its inputs are all dependencies or exclusions"),
        ({"T": "atleast=3 a b D", "D": "fdep c b"}, "T: k must be at most 2"),
        ({"T": "pand a G", "G": "or N b", "N": "not c"}, "T: it has the not gate N below it"),
        ({"T": "or P Q", "P": "spare a b", "Q": "spare a c"}, "Q: its first input a is also that of P"),
        ({"T": "spare A B", "A": "or a c", "B": "or b c"}, "B: it overlaps A"),
    ],
)
def test_wiring_with_no_meaning_is_refused_at_its_gate(gates, problem):
    (found,) = find_problems(tree_of("T", gates, dict.fromkeys("abc", 1)))
    assert str(found).startswith(problem)
