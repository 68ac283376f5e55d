"""Importing hour-meter readings."""

from collections import defaultdict
from datetime import datetime, timedelta
from itertools import pairwise

from django.utils import timezone

from equipment.common.bulk import insert_rows
from equipment.imports.plans import Plan
from equipment.models import MeterReading
from equipment.sheets.layouts import READINGS


class ReadingsPlan(Plan):
    layout = READINGS
    nouns = ("meter reading", "meter readings")

    def sort_rows(self) -> None:
        self.localise_dates()
        self.find_assets()
        self.validate(MeterReading, "hours")
        latest = timezone.now() + timedelta(days=1)  # a day's grace for a clock in another zone
        types = {asset.type_id for asset in self.assets.values()}
        stored = MeterReading.objects.filter(asset__type__in=types).values_list("asset__tag", "at", "hours")
        seen: dict[tuple[str, datetime, float], int | None] = dict.fromkeys(stored)
        for index in self.entries.usable():
            reading = (self.asset_of(index).tag, self.moment_of(index), self.values["hours"][index])
            if reading[1] > latest:
                cause = f"{self.values['date'][index].date()} is in the future"
                self.entries.reject(index, self.entries.column_of("date"), cause)
            elif reading in seen:  # a reading given twice says no more than once, so there is nothing to ask
                self.known += 1
            else:
                seen[reading] = index
                self.new.append(index)
        self._warn_of_jumps(seen)

    def store(self) -> None:
        self.create_assets()
        rows = (
            (self.asset_of(index).pk, self.values["date"][index], self.values["hours"][index]) for index in self.new
        )
        insert_rows(MeterReading(batch=self.batch), ("asset", "at", "hours"), rows)

    def _warn_of_jumps(self, readings: dict[tuple[str, datetime, float], int | None]) -> None:
        jumps: dict[str, set[int]] = defaultdict(set)
        for before, after in pairwise(sorted(readings)):
            index = readings[before] if readings[after] is None else readings[after]
            if index is None or before[0] != after[0]:
                continue
            if after[2] < before[2]:
                jumps["the meter goes backwards here, by a slip or because it was replaced"].add(index)
            elif after[2] - before[2] > (after[1] - before[1]) / timedelta(hours=1) + 24:
                jumps["the meter gains more hours here than have passed"].add(index)
        for message, indexes in jumps.items():
            self.entries.warn(sorted(indexes), self.entries.column_of("hours"), message)
