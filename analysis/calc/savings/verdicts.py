"""What a measured saving says of the work, in a manager's terms."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from analysis.calc.ranges import Range
from analysis.calc.savings.outlook import LONGEST_WAIT, Outlook
from analysis.calc.savings.saving import Refusal, Saving

USUAL_SHARE = 0.05  # the saving to look for, where none was promised and less than this shows


class Verdict(StrEnum):
    PROVEN = "proven"
    FELL_SHORT = "fell short"
    DID_NOT_PAY = "did not pay"
    TOO_EARLY = "too early to tell"
    UNMEASURED = "cannot be measured"

    @property
    def is_settled(self) -> bool:
        return self in (Verdict.PROVEN, Verdict.FELL_SHORT, Verdict.DID_NOT_PAY)


@dataclass(frozen=True)
class Hopes:
    """What the saving is held against, in its own unit. Zero where it is not known."""

    promised: float = 0
    least_promised: float = 0
    to_pay: float = 0  # for the cost of the work, over its life

    def times(self, factor: float) -> "Hopes":
        return Hopes(self.promised * factor, self.least_promised * factor, self.to_pay * factor)


NO_HOPES = Hopes()


@dataclass(frozen=True)
class Judgement:
    verdict: Verdict
    known_by: date | None = None  # for one that is too early


def weigh(saved: Range, hopes: Hopes) -> Verdict | None:
    """A miss is called only where the whole range misses. None while it could go either way."""
    if saved.high <= max(hopes.to_pay, 0):
        return Verdict.DID_NOT_PAY
    if saved.high < hopes.least_promised:
        return Verdict.FELL_SHORT if saved.low > 0 else Verdict.DID_NOT_PAY
    return Verdict.PROVEN if saved.low > 0 else None


def judge(saving: Saving, hopes: Hopes = NO_HOPES, today: date | None = None) -> Judgement:
    """`hopes` are shares of what would have been used."""
    if saving.refusal in (Refusal.TOO_FEW_BEFORE, Refusal.POOR_FIT):
        return Judgement(Verdict.UNMEASURED)
    outlook = Outlook(saving)
    if saving.refusal is Refusal.NOTHING_AFTER:
        if today and today > saving.work.last + LONGEST_WAIT:
            return Judgement(Verdict.UNMEASURED)
        return Judgement(Verdict.TOO_EARLY, outlook.known_by(hopes.promised or USUAL_SHARE, today))

    share = saving.share
    if outlook.has_seen_enough and (verdict := weigh(_without_rounding(share), hopes)):
        return Judgement(verdict)
    if outlook.has_seen_enough and not hopes.promised and share.high < USUAL_SHARE:
        return Judgement(Verdict.DID_NOT_PAY)
    looked_for = max(share.likely, hopes.promised or USUAL_SHARE)
    if known_by := outlook.known_by(looked_for, today):
        return Judgement(Verdict.TOO_EARLY, known_by)
    return Judgement(Verdict.UNMEASURED)


def _without_rounding(share: Range) -> Range:
    """Records that lie exactly on the line must not prove a saving of 10⁻¹⁶."""
    return Range(round(share.low, 9), round(share.likely, 9), round(share.high, 9))
