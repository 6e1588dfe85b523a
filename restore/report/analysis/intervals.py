"""A mean with Student's 95% interval."""

import math
from collections.abc import Collection
from statistics import stdev
from typing import NamedTuple

from scipy.special import stdtrit


class Interval(NamedTuple):
    """Its ends are NaN where the samples do not tell them."""

    mean: float = math.nan
    low: float = math.nan
    high: float = math.nan


def interval(samples: Collection[float], least: int = 2) -> Interval:
    """Fewer than the `least` number of samples say too little about their spread."""
    mean = sum(samples) / len(samples) if len(samples) else math.nan
    if len(samples) < least or not math.isfinite(mean):
        return Interval(mean)
    half = float(stdtrit(len(samples) - 1, 0.975)) * stdev(samples) / math.sqrt(len(samples))
    return Interval(mean, mean - half, mean + half)
