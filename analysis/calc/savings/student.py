"""Student's t, so that Forebay needs no statistics library to run."""

from functools import lru_cache
from math import cos, pi, sin, sqrt, tan

HALVINGS = 50


@lru_cache(maxsize=256)
def t_value(confidence: float, degrees: int) -> float:
    """The t that holds that share of the distribution between −t and t.

    >>> round(t_value(0.9, 10), 3)
    1.812
    """
    low, high = 0.0, pi / 2
    for _ in range(HALVINGS):
        angle = (low + high) / 2
        if _share_within(angle, degrees) < confidence:
            low = angle
        else:
            high = angle
    return sqrt(degrees) * tan(low)


def _share_within(angle: float, degrees: int) -> float:
    """For whole degrees of freedom it is a finite series in the angle arctan(t / √degrees)."""
    is_odd = degrees % 2 == 1
    power = 1 if is_odd else 0
    term, series = cos(angle) ** power, 0.0
    while power <= degrees - 2:
        series += term
        power += 2
        term *= cos(angle) ** 2 * (power - 1) / power
    if is_odd:
        return 2 / pi * (angle + sin(angle) * series)
    return sin(angle) * series
