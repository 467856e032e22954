"""The district's canals and stations, with the faults that are planted in them."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from django.conf import settings

from core.units import KW_PER_CFS_FT
from pumps.calc.curves import system_curve_from_point
from pumps.calc.station import Control, CurvePoint, Pump, Station
from pumps.stations.files import read_station

USUAL_SEEPAGE = 0.06
USUAL_SPILL = 0.03
REBUILT_PUMP = "3"  # at East Wells, between the second season and the third


@dataclass(frozen=True)
class Area:
    name: str
    station: Station
    meter: str
    accounts: int
    acres: float
    seepage: float  # shares of the water pumped
    spill: float
    duty: str = "delivery"
    draws_from: str | None = None
    habit: float = 0.01  # how much more power the operators use than the best rules would
    # By pump, the share of its efficiency that is left in each season, the oldest first.
    worn: dict[str, tuple[float, ...]] = field(default_factory=dict)

    def efficiency_left(self, pump: str, season: int) -> float:
        return self.worn[pump][season] if pump in self.worn else 1


def _pump(name: str, flow_cfs: float, head_ft: float, efficiency: float, control: Control) -> Pump:
    """A pump of ordinary shape whose best point is the one given."""
    best_kw = KW_PER_CFS_FT * flow_cfs * head_ft / efficiency
    curve = tuple(
        CurvePoint(
            round(x * flow_cfs, 3),
            round(head_ft * (4 - x**2) / 3, 1),
            round(best_kw * (2 + x) / 3, 1),
        )
        for x in np.linspace(0, 1.4, 8).tolist()
    )
    return Pump(name, curve, control, min_flow_cfs=round(0.2 * flow_cfs, 1))


def _station(name: str, lift_ft: float, pumps: list[tuple[float, float, Control]]) -> Station:
    all_cfs = sum(flow_cfs for flow_cfs, *_ in pumps)
    head_ft = 1.1 * lift_ft
    system = system_curve_from_point(lift_ft, all_cfs, head_ft, 1.25 * all_cfs)[::5]
    numbered = enumerate(pumps, 1)
    made = (_pump(str(n), flow, head_ft, best, control) for n, (flow, best, control) in numbered)
    return Station(name, system, tuple(made))


def areas(with_faults: bool) -> list[Area]:
    """From the top down, so that each area's flow is known before that of the one it draws from."""
    fixed, valve, vfd = Control.FIXED, Control.VALVE, Control.VFD
    pillar_falls = (settings.ASSETS_DIR / "examples" / "station-pillar-falls.json").read_bytes()
    high = _station(
        "High Lift", 95, [(9, 0.73, vfd), (14, 0.75, fixed), (14, 0.74, fixed), (20, 0.75, valve)]
    )
    river = _station(
        "River Lift",
        120,
        [
            (18, 0.74, valve),
            (25, 0.76, vfd),
            (40, 0.77, fixed),
            (40, 0.76, fixed),
            (55, 0.78, fixed),
        ],
    )
    wells = _station(
        "East Wells", 180, [(8, 0.7, vfd), (10, 0.71, valve), (14, 0.72, fixed), (18, 0.72, fixed)]
    )
    layout = [
        Area(
            "High Bench",
            high,
            "4402",
            35,
            2100,
            0.06,
            0.03,
            draws_from="River Bench",
            worn={"2": (0.95, 0.87, 0.78, 0.7)},
        ),
        Area("River Bench", river, "4401", 60, 3700, seepage=0.2, spill=0.03),
        Area(
            "Pillar Flat",
            read_station(pillar_falls).station,
            "4403",
            15,
            560,
            0.06,
            0.03,
            habit=0.1,
        ),
        Area(
            "East Flat",
            wells,
            "4404",
            40,
            1750,
            seepage=0.06,
            spill=0.12,
            duty="supply",
            worn={REBUILT_PUMP: (0.63, 0.61, 1, 1)},
        ),
    ]
    sound: dict[str, Any] = {
        "seepage": USUAL_SEEPAGE,
        "spill": USUAL_SPILL,
        "habit": Area.habit,
        "worn": {},
    }
    return layout if with_faults else [replace(area, **sound) for area in layout]
