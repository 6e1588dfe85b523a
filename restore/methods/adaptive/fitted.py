"""Every constant of `auto` and `best` that was fitted to pictures. The scripts in benchmarks/fitting fit them again."""

from dataclasses import dataclass


@dataclass(frozen=True)
class AutoConstants:
    """What `python -m benchmarks.fitting.auto` prints. weighting.py has the formulas."""

    # The weights of stage 1.
    uniform: float = 0.015
    uniform_second: float = 0.35
    uniform_colour: float = 6.0
    diagonal: float = 0.22
    # The weights of stage 2.
    adapted: float = 3.0
    adapted_second: float = 0.5
    floor: float = 2.6
    floor_second: float = 0.5
    floor_power: float = 0.8
    leak: float = 0.75
    brightness_in_colour: float = 0.3
    colour_in_brightness: float = 1.0
    # Stage 3.
    flat: float = 0.2
    steep: float = 0.25
    steep_floor: float = 0.067
    steep_uniform: float = 0.027
    # Stage 4.
    damping: float = 0.01
    variance: float = 1.8
    # ADMM's penalties.
    data_penalty: float = 0.045
    band_penalty: float = 0.0043


AUTO = AutoConstants()


@dataclass(frozen=True)
class JudgementConstants:
    """What `python -m benchmarks.fitting.judgement` prints. automatic/judgement.py uses all but the last."""

    evidence: float = 0.005
    tolerance: float = 0.01
    roughness: float = 0.95
    handicap: float = 0.14
    shadow: float = 0.1


JUDGEMENT = JudgementConstants()
