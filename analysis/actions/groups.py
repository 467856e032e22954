"""Which finished actions are measured together, and over which days."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date

from analysis.models import Action
from core.periods import DAY, Span

# With less than a year between two fixes, the first has no season after it nor the second before.
APART = 365 * DAY
BASELINE = 730 * DAY
FOLLOWED_FOR = 730 * DAY


@dataclass(frozen=True)
class Fix:
    """`places` are the ids of the station, the area or the meters whose records show it."""

    action: Action
    done_on: date
    places: frozenset[int]


@dataclass(frozen=True)
class Group:
    """`days` hold its baseline and its result, and no other group's work at the same place."""

    fixes: list[Fix]
    days: Span
    until: date  # today, or the end of the period that is reported on

    @property
    def actions(self) -> list[Action]:
        return [fix.action for fix in self.fixes]

    @property
    def places(self) -> frozenset[int]:
        return _places(self.fixes)

    @property
    def work(self) -> Span:
        return _work(self.fixes)


def grouped(fixes: Iterable[Fix], until: date) -> list[Group]:
    """Of fixes that save the same thing."""
    clusters: list[list[Fix]] = []
    for fix in sorted(fixes, key=_in_order):
        near = [
            cluster
            for cluster in clusters
            if fix.places & _places(cluster) and fix.done_on - _work(cluster).last < APART
        ]
        clusters = [cluster for cluster in clusters if cluster not in near]
        earlier = [other for cluster in near for other in cluster]
        clusters.append(sorted([*earlier, fix], key=_in_order))
    return [Group(cluster, _days(cluster, clusters, until), until) for cluster in clusters]


def _days(cluster: list[Fix], clusters: Sequence[list[Fix]], until: date) -> Span:
    work = _work(cluster)
    first, last = work.first - BASELINE, min(work.last + FOLLOWED_FOR, until)
    for other in clusters:
        if other is cluster or not _places(other) & _places(cluster):
            continue
        if _work(other).last < work.first:
            first = max(first, _work(other).last)
        elif _work(other).first > work.last:
            last = min(last, _work(other).first - DAY)
    return Span(first, last)


def _in_order(fix: Fix) -> tuple[date, int]:
    return fix.done_on, fix.action.pk


def _places(fixes: Sequence[Fix]) -> frozenset[int]:
    return frozenset(place for fix in fixes for place in fix.places)


def _work(fixes: Sequence[Fix]) -> Span:
    return Span(fixes[0].done_on, fixes[-1].done_on)
