"""A voting gate as people write it. "2 of 3" counts what must fail. "2oo3" counts what must work, as in IEC 61508."""

import re
from typing import NamedTuple

_VOTE = re.compile(
    r"(?:(?:vote|voting)(?: gate)? ?|vot)?(?:at ?least ?|>= ?|≥ ?)?"
    r"(?P<count>\d{1,6})(?: ?(?P<word>oo|/|-?of-?|-?out[ -]of-?) ?(?P<of>\d{1,6}))?"
    r"(?: ?:? ?(?P<side>f|g|fail|failed|work|good))?(?: (?:vote|voting))?(?: gate)?"
)


class Vote(NamedTuple):
    stated: int
    of: int | None
    must_work: bool

    def failures(self, inputs: int) -> int:
        """How many of the inputs must fail for the gate to."""
        return inputs - self.stated + 1 if self.must_work else self.stated

    def reading(self, inputs: int) -> str | None:
        """The reading that is taken, where the other would give another gate."""
        if 2 * self.stated == inputs + 1:
            return None
        if self.must_work:
            return f"{self.stated} of the {inputs} must work, as in IEC 61508, so it fails when {self._fail(inputs)}"
        return f"it fails when {self._fail(inputs)}; write {self.stated}oo{inputs} if {self.stated} must work"

    def _fail(self, inputs: int) -> str:
        failures = self.failures(inputs)
        return f"{failures} of the {inputs} {'fails' if failures == 1 else 'fail'}"


def read_vote(text: str) -> Vote | None:
    """The vote in "2 of 3", "2/3", "2oo3" or "at least 2". An ending of :G (good) or :F (failed) settles its side."""
    found = _VOTE.fullmatch(" ".join(re.sub("[()]", " ", text).lower().split()))
    if not found or text.strip(" ()").isdigit():
        return None
    must_work = found["side"] in ("g", "work", "good") if found["side"] else found["word"] == "oo"
    return Vote(int(found["count"]), int(found["of"]) if found["of"] else None, must_work)
