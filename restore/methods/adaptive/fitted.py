"""Every constant that was fitted to pictures. The scripts in benchmarks/fitting fit them again."""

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
class BestConstants:
    """What `python -m benchmarks.fitting.best` prints. best.py has the formulas."""

    # The damping of the inverse filter.
    damping: float = 0.2
    damping_growth: float = 68.0  # from the first iteration to the last
    gain_power: float = 0.38
    mean_gain_power: float = 0.5
    spectrum_floor: float = 0.00087
    # The error that the groups are shrunk against.
    noise_weight: float = 0.13
    estimate_weight: float = 0.5
    noise_power: float = 0.17
    # The iteration.
    momentum: float = 0.39
    feedback: float = 0.45  # the share of what was removed that is shown again, as ADMM's multiplier would be
    # The share of `auto` in the answer.
    photograph_share: float = 0.2
    drawing_share: float = 1.1
    drawing_spread: float = 0.05  # a drawing has less of its variation outside its steepest tenth of pixels


BEST = BestConstants()


@dataclass(frozen=True)
class JudgementConstants:
    """What `python -m benchmarks.fitting.judgement` prints. automatic/judgement.py uses all but the last."""

    evidence: float = 0.015
    tolerance: float = 0.01
    light: tuple[float, ...] = (0.63, 0.37)  # the weights of the signs of linear light
    handicap: float = 0.04
    shadow: float = 0.1


JUDGEMENT = JudgementConstants()


@dataclass(frozen=True)
class CameraConstants:
    """What `python -m benchmarks.fitting.camera` prints. automatic/camera_noise.py has the formula."""

    fall: float = 2.7
    texture: float = 0.18
    brightness: float = 1.4
    colour: float = 1.0


CAMERA = CameraConstants()


@dataclass(frozen=True)
class BlindConstants:
    """What `python -m benchmarks.fitting.blind` prints. automatic/blind/alternation.py has the formulas."""

    sparsity: float
    softest: float
    ridge: float
    faint: float
    stray: float


# Two ways to search from coarse to fine, and the last rounds at full size.
SHORT_BLUR = BlindConstants(sparsity=1.0, softest=0.03, ridge=0.056, faint=0.05, stray=0.05)
LONG_BLUR = BlindConstants(sparsity=4.0, softest=0.0087, ridge=0.05, faint=0.04, stray=0.01)
FINISH = BlindConstants(sparsity=1.8, softest=0.0058, ridge=0.1, faint=0.045, stray=0.018)
