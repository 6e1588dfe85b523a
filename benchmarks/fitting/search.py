"""A search for positive constants that needs only a few scores for each."""

from collections.abc import Callable, Mapping

import numpy as np


def maximise(score: Callable[[dict[str, float]], float], start: Mapping[str, float], sweeps: int) -> dict[str, float]:
    """Change one constant at a time by a factor that shrinks with each sweep. Values keep two significant digits."""
    values = dict(start)
    best = score(values)
    print(f"start: {best:.3f}", flush=True)
    for factor in np.geomspace(1.5, 1.12, sweeps):
        for name in values:
            for step in (factor, 1 / factor):
                before = best
                while (tried := score(trial := values | {name: float(f"{values[name] * step:.2g}")})) > best + 1e-3:
                    values, best = trial, tried
                if best > before:
                    break
        print(f"factor {factor:.2f}: {best:.3f} at {values}", flush=True)
    return values
