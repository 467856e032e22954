"""Which action, if any, stands for a finding."""

from analysis.models.actions import Action
from districts.models import District


def parts_of(finding_key: str) -> tuple[str, set[str]]:
    """A key's kind, and the rows that it is about."""
    kind, _, rows = finding_key.partition(" ")
    return kind, set(rows.split())


def ids_in(finding_key: str, model_name: str) -> list[int]:
    """Such as the meters in "tariff meter:4 meter:7 tariff:2". A user may have typed the key."""
    named = (row.partition(":") for row in parts_of(finding_key)[1])
    ids = (pk for name, _, pk in named if name == model_name)
    return sorted(int(pk) for pk in ids if pk.isdecimal() and len(pk) < 19)


class Decisions:
    def __init__(self, district: District) -> None:
        self.today = district.today()
        from_findings = Action.objects.of(district).exclude(finding_key="")
        newest_first = from_findings.select_related("given_to__user").order_by("-pk")
        self._actions = [(action, *parts_of(action.finding_key)) for action in newest_first]

    def on(self, finding_key: str) -> Action | None:
        """A decision on several pumps or accounts holds for any of them, but for no newcomer."""
        kind, rows = parts_of(finding_key)
        for action, own_kind, own_rows in self._actions:
            if kind == own_kind and rows <= own_rows:
                return action
        return None

    def sets_aside(self, finding_key: str) -> bool:
        action = self.on(finding_key)
        return action is not None and action.is_set_aside(self.today)
