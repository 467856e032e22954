"""A station whose figures can be worked by hand, and a way to give it a log.

Against its lift of 100 ft, pump 1 gives 20 cfs for 220 kW, and 2 and 3 each give 9 cfs for 130 kW.
"""

from datetime import date

import numpy as np

from records.calc.logs.series import Series
from records.loggers.store import new_blocks
from records.models import Channel, LoggedBlock, Logger
from tests.support import factories as make
from tests.support.advice import charge

LARGE = [[0, 160, 100], [20, 100, 220], [30, 40, 240]]
SMALL = [[0, 160, 70], [9, 100, 130], [14, 40, 140]]
DUTIES = {"1": (20, 220), "2": (9, 130), "3": (9, 130)}
UNITS = {"flow": "cfs", "power": "kw", "head": "ft", "amps": "amps", "running": "", "speed": "hz"}
JULY = date(2024, 7, 1)


def add_lift(district, name="Lift", **fields):
    pumps = [("1", "fixed", LARGE), ("2", "fixed", SMALL), ("3", "fixed", SMALL)]
    return make.add_station(district, name, pumps, **fields)


def add_channel(place, measure, values, first=JULY, by_api=False, **fields):
    """A value for each quarter of an hour. Called again, it adds to the same channel."""
    district, kind = place.district, type(place).__name__.lower()
    logger, _ = Logger.objects.get_or_create(district=district, name="SCADA")
    fields.setdefault("unit", UNITS.get(measure, "ft"))
    channel, _ = Channel.objects.get_or_create(
        district=district,
        logger=logger,
        name=f"{kind} {place.pk} {measure}",
        defaults={"measure": measure, kind: place, **fields},
    )
    times = int(district.midnight(first).timestamp()) + 900 * np.arange(len(values))
    blocks = new_blocks(channel, Series(times, np.array(values, float)))
    for block in blocks:
        block.by_api = by_api
    LoggedBlock.objects.bulk_create(blocks)
    return channel


def on_off(spells):
    """By pump, from spells such as ("23", 48): those pumps, for that many hours."""
    return {
        name: np.concatenate([np.full(int(hours * 4), name in ran, float) for ran, hours in spells])
        for name in DUTIES
    }


def add_log(station, spells, duties=None, head_ft=100, first=JULY):
    """Each pump's own flow and power, and the station's head."""
    duties, states = DUTIES | (duties or {}), on_off(spells)
    for pump in station.pumps.all():
        flow_cfs, power_kw = duties[pump.name]
        add_channel(pump, "flow", flow_cfs * states[pump.name], first)
        add_channel(pump, "power", power_kw * states[pump.name], first)
    add_channel(station, "head", np.full(len(states["1"]), head_ft), first)


def add_station_log(station, spells, measures=("flow", "power")):
    """Only the station's totals, with each pump's on or off."""
    states = on_off(spells)
    for pump in station.pumps.all():
        add_channel(pump, "running", states[pump.name])
    for place, measure in enumerate(("flow", "power")):
        if measure in measures:
            add_channel(
                station, measure, sum(DUTIES[name][place] * states[name] for name in states)
            )


def add_july_bill(station, kwh):
    meter = make.add_meter(
        station.district, station.name, station=station, season_first_month=7, season_last_month=7
    )
    meter.tariff = make.add_tariff(station.district, f"Flat {station.pk}", charge("0.10"))
    meter.save()
    make.add_bill(meter, "2024-07-01", "2024-07-31", kwh, f"{kwh / 10:.2f}")
    return meter
