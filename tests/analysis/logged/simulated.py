"""Seeded logs of a station of three pumps, from hydraulics alone. Nothing here is the product's."""

from dataclasses import dataclass

import numpy as np

DAYS, PER_DAY = 120, 96
LENGTH = DAYS * PER_DAY


@dataclass
class Simulated:
    """Arrays are [pump, quarter], as the sensors gave them."""

    flow_cfs: np.ndarray
    power_kw: np.ndarray
    speed_hz: np.ndarray
    running: np.ndarray
    head_ft: np.ndarray
    has_drive: bool  # on the first pump
    fault_at: int


def simulate(seed, fault="", wear=0.12, wear_days=1):
    """The lift drifts by up to a fifth, meters are noisy, heaters draw, and the log has gaps.

    `fault` is "slip" or "dry", of the first pump, or "peak", a short start of the third.
    """
    random = np.random.default_rng(seed)
    days = np.arange(LENGTH) / PER_DAY
    has_drive = bool(random.integers(2))
    wander = np.interp(days, np.arange(0, DAYS + 5, 5), random.normal(0, 2, DAYS // 5 + 1))
    lift_ft = 90 + random.uniform(-5, 18) * days / DAYS + wander + np.sin(2 * np.pi * days)
    on = np.zeros((3, LENGTH))
    for day in range(DAYS):
        first = day * PER_DAY
        start, length = random.integers(0, 20), random.integers(50, 76)
        on[0, first + start : first + start + length] = 1
        if day % 3 == 0 or random.random() < 0.4:
            on[1, first + start + 12 : first + start + random.integers(20, 48)] = 1
    speed = np.ones((3, LENGTH))
    if has_drive:
        speed[0] = np.repeat(random.uniform(0.92, 1, LENGTH // 24), 24)

    fault_day = DAYS - random.integers(9, 13)
    both = np.flatnonzero(on[1] * (days >= fault_day))
    fault_at = int(both[2])
    if fault == "peak":
        on[2, fault_at : fault_at + 4] = 1
    lost = np.zeros((3, LENGTH))
    if fault == "slip":
        lost[0] = wear * np.clip((days - fault_day + wear_days) / wear_days, 0, 1)

    # H = 170 s² − 0.6 Q² for each pump, against the lift and the main's friction.
    low_ft, high_ft = lift_ft, lift_ft + 60
    for _ in range(30):
        head_ft = (low_ft + high_ft) / 2
        sound_cfs = on * np.sqrt(np.maximum(170 * speed**2 - head_ft, 0) / 0.6)
        flow_cfs = sound_cfs / (1 + lost)
        is_low = lift_ft + 0.02 * flow_cfs.sum(axis=0) ** 2 > head_ft
        low_ft, high_ft = np.where(is_low, head_ft, low_ft), np.where(is_low, high_ft, head_ft)
    power_kw = on * speed**3 * (70 + 5.5 * sound_cfs / speed) + (1 - on) * random.uniform(0, 2)
    if fault == "dry":
        dry = slice(fault_at, fault_at + random.integers(5, 12))
        flow_cfs[0, dry], power_kw[0, dry] = 0, 60

    def sensed(truth, noise):
        drift = 1 + random.uniform(-0.01, 0.01) * days / DAYS
        values = truth * drift * random.normal(1, noise, truth.shape)
        for first in random.integers(0, LENGTH, 6):
            if not first - 12 < fault_at < first + 200:
                values[..., first : first + random.integers(1, 200)] = np.nan
        return values

    return Simulated(
        flow_cfs=sensed(flow_cfs, random.uniform(0.01, 0.05)),
        power_kw=sensed(power_kw, random.uniform(0.005, 0.02)),
        speed_hz=60 * on * speed,
        running=on,
        head_ft=sensed(head_ft, random.uniform(0.003, 0.015)),
        has_drive=has_drive,
        fault_at=fault_at,
    )
