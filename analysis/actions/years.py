"""The facts of each year that a measurement reaches into."""

from analysis.facts.year import YearFacts, year_facts
from core.periods import Span
from districts.models import District


class Years:
    """Holds them for as long as it lives, since a record may need more years than are kept."""

    def __init__(self, district: District) -> None:
        self.district = district
        self._facts: dict[int, YearFacts] = {}

    def over(self, days: Span) -> list[YearFacts]:
        first, last = self.district.year_of(days.first), self.district.year_of(days.last)
        numbers = range(first.number, last.number + 1)
        for number in numbers:
            if number not in self._facts:
                self._facts[number] = year_facts(self.district, self.district.year(number))
        return [self._facts[number] for number in numbers]
