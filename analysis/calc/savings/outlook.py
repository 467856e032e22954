"""A usual year at the station, and from it, when a saving will stand out from the scatter."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from statistics import fmean

from analysis.calc.savings.margins import LONGEST_DAILY_DAYS, margin
from analysis.calc.savings.periods import Period, usual_days
from analysis.calc.savings.saving import Saving
from core.periods import DAY, Span

LONGEST_WAIT = 730 * DAY  # After two years, too much else has changed.
LEAST_OF_A_YEAR = 1 / 3  # of its use. One spring bill does not speak for a season.
A_YEAR = Span(date(2023, 1, 1), date(2023, 12, 31))  # any that is not a leap year


class Outlook:
    """For a saving that has a baseline. A date on which the pumps never ran is taken as idle."""

    def __init__(self, saving: Saving) -> None:
        self.saving = saving
        periods = [*saving.sides.before, *saving.sides.after]
        expected = saving.baseline.expected(periods).tolist()
        self._water_af = _by_date((period.span, period.volume_af) for period in periods)
        self._use = _by_date(zip((period.span for period in periods), expected, strict=True))
        lifts_ft = [period.lift_ft for period in periods if period.lift_ft is not None]
        self._lift_ft = fmean(lifts_ft) if lifts_ft else None

    @property
    def yearly_use(self) -> float:
        """What a usual year would take, had nothing been changed."""
        return _sum_over(self._use, A_YEAR)

    @property
    def has_seen_enough(self) -> bool:
        return self.saving.expected >= LEAST_OF_A_YEAR * self.yearly_use

    def known_by(self, share: float, today: date | None = None) -> date | None:
        """The end of the month by which a saving of that share would show. None if it never will.

        Records from before `today` may still come in, so the answer is only kept from the past.
        """
        saving = self.saving
        after = list(saving.sides.after)
        first = after[-1].span.last + DAY if after else saving.work.last
        last = saving.work.last + LONGEST_WAIT
        if first > last or (today and today > last):
            return None
        for month in Span(first, last).months():
            coming = list(self._usual_periods(month))
            if not coming:
                continue
            after += coming
            expected = float(saving.baseline.expected(after).sum())
            is_enough = expected >= LEAST_OF_A_YEAR * self.yearly_use
            is_to_come = today is None or month.last >= today
            if is_to_come and is_enough and margin(saving.baseline, after) < share * expected:
                return month.last
        return None

    def _usual_periods(self, month: Span) -> Iterator[Period]:
        """Cut as finely as the baseline is, since the scatter is that of its periods."""
        step = round(usual_days(self.saving.sides.before))
        if step > LONGEST_DAILY_DAYS:
            step = month.days
        for first in list(month)[::step]:
            span = Span(first, min(first + (step - 1) * DAY, month.last))
            if (volume_af := _sum_over(self._water_af, span)) > 0:
                yield Period(span, used=0, volume_af=volume_af, lift_ft=self._lift_ft)


def _by_date(amounts: Iterable[tuple[Span, float]]) -> dict[tuple[int, int], float]:
    """By month and day, the mean over the years that have it."""
    daily = defaultdict(list)
    for span, amount in amounts:
        for day in span:
            daily[day.month, day.day].append(amount / span.days)
    return {when: fmean(years) for when, years in daily.items()}


def _sum_over(by_date: dict[tuple[int, int], float], span: Span) -> float:
    return sum(by_date.get((day.month, day.day), 0) for day in span)
