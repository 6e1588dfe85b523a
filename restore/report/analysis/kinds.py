"""What the kinds of metric in a frame declare."""

import pandas as pd

from restore.metrics.base import METRICS, Metric


def metric_of(kind: str) -> type[Metric]:
    """A kind of metric, or the defaults for one whose file was removed or is in another working folder."""
    return METRICS.find(kind) if kind in METRICS else Metric


def metrics(frame: pd.DataFrame) -> list[type[Metric]]:
    """Each row's kind of metric."""
    found = {kind: metric_of(kind) for kind in frame.kind.unique()}
    return [found[kind] for kind in frame.kind.tolist()]


def declared(frame: pd.DataFrame, name: str) -> pd.Series:
    """An attribute of each row's kind of metric."""
    return pd.Series([getattr(metric, name) for metric in metrics(frame)], frame.index, dtype=object)


def in_decibels(frame: pd.DataFrame) -> pd.Series:
    return declared(frame, "unit") == "dB"


def direction(frame: pd.DataFrame) -> pd.Series:
    """1 where a higher value is better, and −1 where a lower one is."""
    return 2 * (declared(frame, "better") == "higher") - 1
