from typing import Any

from districts.forms import RowForm
from records.calc.logs.measures import HEIGHTS, Measure
from records.calc.logs.places import INTAKES, OUTLETS
from records.loggers.models import Channel


class ChannelForm(RowForm):
    folded = ("Values to leave out, and gaps", "lowest")

    class Meta:
        model = Channel
        fields = [
            *("logger", "name", "unit_in_file", "measure", "unit", "station", "pump", "gauge"),
            *("multiplier", "zero_ft", "other_end_ft", "volts"),
            *("lowest", "highest", "stands_for_hours"),
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.show_only_for("zero_ft", "measure", sorted(HEIGHTS))
        self.show_only_for("other_end_ft", "measure", [*INTAKES, *OUTLETS])
        self.show_only_for("volts", "measure", [Measure.AMPS])
