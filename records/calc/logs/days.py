"""From quarters of an hour to the district's days."""

from dataclasses import dataclass
from datetime import date, datetime, time, tzinfo

import numpy as np

from core.arrays import Floats, Indices
from core.periods import DAY, Span
from core.units import AF_PER_CFS_HOUR, HOUR_S
from records.calc.logs.places import PlaceLog
from records.calc.logs.segments import QUARTER_S
from records.calc.logs.series import Seconds

QUARTER_HOURS = QUARTER_S / HOUR_S
LEAST_COVER = 0.9  # of a day, whose rest is then taken to be like it
SAME_LEVEL_QUARTERS = 8  # how near midnight a reservoir's level must be known


def midnight(day: date, zone: tzinfo) -> int:
    return int(datetime.combine(day, time.min, zone).timestamp())


def day_of(moment: int, zone: tzinfo) -> date:
    return datetime.fromtimestamp(moment, zone).date()


@dataclass(frozen=True)
class Quarters:
    """Those of some days. A day on which the clocks change has 92 or 100."""

    span: Span
    edges: Seconds
    day_starts: Indices

    @classmethod
    def of(cls, span: Span, zone: tzinfo) -> "Quarters":
        midnights = [midnight(day, zone) for day in (*span, span.last + DAY)]
        edges = np.arange(midnights[0], midnights[-1] + 1, QUARTER_S)
        return cls(span, edges, np.searchsorted(edges, midnights[:-1]))

    def __len__(self) -> int:
        return len(self.edges) - 1

    def sums(self, figures: Floats) -> Floats:
        """For each day, of the figures that are known."""
        return np.add.reduceat(np.nan_to_num(figures), self.day_starts)

    def totals(self, rates: Floats) -> Floats:
        """Each day's rate × hours, such as kWh from kW. NaN for a day that is too little known."""
        lengths = np.diff(self.day_starts, append=len(self))
        cover = self.sums((~np.isnan(rates)).astype(float)) / lengths
        totals = self.sums(rates) * QUARTER_HOURS / np.maximum(cover, LEAST_COVER)
        return np.where(cover >= LEAST_COVER, totals, np.nan)

    def weighted_means(self, figures: Floats, weights: Floats) -> Floats:
        weights = np.where(np.isnan(figures), np.nan, weights)
        whole = self.sums(weights)
        return self.sums(figures * weights) / np.where(whole > 0, whole, np.nan)

    def at_day_ends(self, figures: Floats) -> Floats:
        """The last figure known in each day's final hours."""
        ends = np.append(self.day_starts[1:], len(self))
        last = np.full(len(ends), np.nan)
        for back in range(SAME_LEVEL_QUARTERS, 0, -1):
            last = np.where(np.isnan(figures[ends - back]), last, figures[ends - back])
        return last


def daily_figures(log: PlaceLog, quarters: Quarters, work: Floats) -> dict[str, Floats]:
    """What the other records take from a log. `work` weighs the head: a flow, if one is known."""
    return {
        "volume_af": quarters.totals(log.counted_cfs) * AF_PER_CFS_HOUR,
        "kwh": quarters.totals(log.counted_kw),
        "hours": quarters.totals(log.running),
        "head_ft": quarters.weighted_means(log.head_ft, work),
        "stored_af": quarters.at_day_ends(log.stored_af),
    }
