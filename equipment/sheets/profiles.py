"""Guessing a work order's columns from their values, where their names say too little."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache

from equipment.sheets.dates import looks_like_date
from equipment.sheets.kinds import likely_kind
from equipment.sheets.layouts import FUNCTIONAL_LOCATIONS
from equipment.sheets.numbers import looks_like_number
from equipment.sheets.parsed import says_nothing
from equipment.sheets.table import Table, name_key, text_of

_SAMPLE = 3_000
_ENOUGH = 20  # rows, below which repeats say nothing
_MOST_ORDER_TYPES = 30

_FUNCTIONAL = {name_key(name) for name in FUNCTIONAL_LOCATIONS.split(",")}
_SITES = {"site", "siteid", "plant", "facility", "system", "depot", "building", "farm", "mine", "werk", "werks"}
_PLACES = _SITES - {"system"} | {"area", "line", "department", "location", "locationname"} | _FUNCTIONAL
_MAYBE_CODES = {"problem", "failure", "fault", "cause", "reason", "damage", "defect", "failuretype", "faulttype"}
_NOT_ABOUT_THE_FAULT = re.compile(
    r"prio|status|state|cent|ctr|crew|shift|team|craft|trade|tech|user|operator|\bby\b|name|group|vendor|curr|model"
    r"|day|month|week|period|quarter|action|remedy|rule|line|route|site|plant|area|loc|type",
    re.IGNORECASE,
)
_TAG = re.compile(r"[A-Z]{1,6}[-_. ]?\d{1,6}[-\w./]{0,10}")
_CODE = re.compile(r"[A-Z][-A-Z0-9_./]{1,11}")


def guess_from_values(table: Table, columns: list[str]) -> None:
    """Fill in, and put right, the `columns` that were guessed from their names."""
    profile = _Profile(table, columns)
    profile.find_asset()
    profile.find_tag_start()
    profile.find_order_type()
    profile.find_code()
    profile.find_location()


def sites_sharing_tags(table: Table, columns: Sequence[str]) -> str | None:
    """The name of a column of sites, if one tag stands under several of them."""
    if "asset" not in columns or "tag_start" in columns:
        return None
    profile = _Profile(table, list(columns))
    sites = (index for index in profile.named(_SITES - {"system"}, "location") if profile.share_varying(index))
    return next((table.header[index] for index in sites), None)


class _Profile:
    """A sample of rows from the whole length of the table, since exports are sorted."""

    def __init__(self, table: Table, columns: list[str]) -> None:
        self.header, self.columns = table.header, columns
        self.rows = table.rows[:: max(1, len(table.rows) // _SAMPLE)]
        self.texts = cache(self._texts)

    def find_asset(self) -> None:
        if "asset" not in self.columns:
            tagged = [index for index in self._free() if self._is_category(index) and self._share(index, _TAG) > 0.8]
            self._take("asset", sorted(tagged, key=lambda index: -len(self._counts(index)))[:1])

    def find_tag_start(self) -> None:
        """Units that each site numbers from 1 need the site in their tags."""
        if "asset" not in self.columns or "tag_start" in self.columns:
            return
        tags = [tag.removesuffix(".0") for tag in self._counts(self.columns.index("asset"))]
        numbers = [int(tag) for tag in tags if tag.isdecimal() and len(tag) < 6]
        if len(numbers) > 0.9 * len(tags) and 1 in numbers:
            self._take("tag_start", [index for index in self.named(_SITES) if self.share_varying(index) > 0.2][:1])

    def find_order_type(self) -> None:
        if "order_type" in self.columns:
            return
        for index in filter(self._is_category, self._free()):
            counts = self._counts(index)
            kinds = {name: likely_kind(name) for name in counts} if len(counts) <= _MOST_ORDER_TYPES else {}
            known = sum(counts[name] for name, kind in kinds.items() if kind)
            if known > 0.4 * len(self.rows) and len(set(kinds.values()) - {None}) > 1:
                self._take("order_type", [index])
                return

    def find_code(self) -> None:
        if "code" not in self.columns:
            named = [index for index in self.named(_MAYBE_CODES, "description") if self._is_category(index)]
            self._take("code", self._parts_of_the_asset() or named or self._one_of_several() or self._coded())

    def find_location(self) -> None:
        if "asset" in self.columns and "location" not in self.columns:
            steady = [index for index in self.named(_PLACES) if self._counts(index) and not self.share_varying(index)]
            self._take("location", [index for index in steady if self._filled(index) > 0.5])

    def named(self, keys: set[str], also: str = "") -> list[int]:
        """The columns with one of these names that are free, or are read as `also`."""
        open_to = [index for index, taken in enumerate(self.columns) if taken in ("", also)]
        return [index for index in open_to if name_key(self.header[index]) in keys]

    def share_varying(self, index: int) -> float:
        """The share of rows whose asset has several values in this column."""
        tags = self.texts(self.columns.index("asset"))
        values: dict[str, set[str]] = defaultdict(set)
        for tag, text in zip(tags, self.texts(index), strict=True):
            if tag and text:
                values[tag].add(text)
        return sum(len(values[tag]) > 1 for tag in tags) / max(len(tags), 1)

    def _parts_of_the_asset(self) -> list[int]:
        """A functional location that changes from order to order of one asset names the part, and not the place."""
        if "asset" not in self.columns:
            return []
        found = self.named(_FUNCTIONAL, "asset")
        tagged = [index for index, taken in enumerate(self.columns) if taken == "asset" and index not in found]
        if not tagged or self._filled(tagged[0]) < 0.95:
            return []
        tags = self.texts(tagged[0])
        pairs = {index: set(zip(tags, self.texts(index), strict=True)) for index in found}
        return [index for index in found if len(pairs[index]) > 3 * len(set(tags))]

    def _one_of_several(self) -> list[int]:
        """Neighbouring columns of causes, of which each row fills one."""
        sparse = {index for index in self._free() if 0 < self._filled(index) < 0.9 and self._are_words(index)}
        run: list[int] = []
        for index in range(len(self.columns) + 1):
            if index in sparse or (run and index < len(self.columns) and not self._counts(index)):
                run.append(index)
                continue
            filled = [sum(map(bool, cells)) for cells in zip(*map(self.texts, run), strict=True)]
            if len(run) > 1 and filled.count(1) > 0.9 * len(self.rows) >= _ENOUGH:
                return [each for each in run if not self.columns[each]]
            run = []
        return []

    def _coded(self) -> list[int]:
        """With no text to go by, a column of short codes is the best that there is."""
        if "description" in self.columns or "asset" not in self.columns:
            return []
        return [
            index
            for index in self._free()
            if self._is_category(index)
            and len(self._counts(index)) > 4
            and self._share(index, _CODE) > 0.8
            and self.share_varying(index) > 0.5
            and not _NOT_ABOUT_THE_FAULT.search(self.header[index])
        ][:1]

    def _take(self, name: str, indexes: list[int]) -> None:
        for index in indexes:
            self.columns[index] = name

    def _free(self) -> list[int]:
        return [index for index, taken in enumerate(self.columns) if not taken]

    def _texts(self, index: int) -> list[str]:
        return ["" if says_nothing(row[index]) else text_of(row[index]) for row in self.rows]

    def _counts(self, index: int) -> Counter[str]:
        return Counter(filter(None, self.texts(index)))

    def _filled(self, index: int) -> float:
        return self._counts(index).total() / max(len(self.rows), 1)

    def _share(self, index: int, pattern: re.Pattern[str]) -> float:
        return sum(count for text, count in self._counts(index).items() if pattern.fullmatch(text)) / len(self.rows)

    def _is_category(self, index: int) -> bool:
        counts = self._counts(index)
        return counts.total() >= _ENOUGH and 1 < len(counts) <= counts.total() / 3

    def _are_words(self, index: int) -> bool:
        commonest = [text for text, _ in self._counts(index).most_common(5)]
        return not any(looks_like_number(text) or looks_like_date(text) for text in commonest)
