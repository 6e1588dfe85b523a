"""The candidates for a picture's blur, and the one that its spectrum and its trials bear out."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from restore.arrays import Array
from restore.automatic import tiles
from restore.automatic.blind.alternation import pruned
from restore.automatic.blind.pyramid import free_kernel, refined
from restore.automatic.blind.shapes import named_shapes, spread
from restore.automatic.blind.streaks import streaks
from restore.automatic.blind.views import View
from restore.automatic.spectrum import Spectrum
from restore.methods.adaptive.fitted import LONG_BLUR, SHORT_BLUR, BlindConstants
from restore.operators import kernels

Judge = Callable[[Array], float]  # the logarithm of a kernel's error in trials

_SIZE_RATIO, _SMALLEST, _ROOMY = 1.6, 25, 80  # of the frames that are searched
_FINALISTS = 3
_FAR = 5  # a kernel that is so many times as wide must fit measurably better
# Standard deviations, in pixels. A lens that is in focus blurs almost as much, and fine texture widens a free kernel.
_SHARP, _SHARP_IF_FREE, _DOT = 1.05, 1.3, 1.5
_IN_FOCUS, _SOFT = ("none", "gaussian:5,0.5", "gaussian:7,0.75"), "gaussian:11,1.5"
_AS_WELL = 0.012  # a difference in the spectrum's misfit that is too small to go by
_CLEARLY = 0.15  # a difference in the trials that is more than their liking for a kernel that does little
_CORE, _SPECKS = 0.25, 0.2  # the share of the peak at which a kernel's core ends, and of the light that is then much


@dataclass(frozen=True)
class Blur:
    """A kernel, with its spec if it has one."""

    kernel: Array
    spec: str | None = None

    @classmethod
    def named(cls, spec: str) -> Self:
        return cls(kernels.psf(spec), spec)

    @property
    def slight(self) -> bool:
        return spread(self.kernel)[0] < (_SHARP if self.spec else _SHARP_IF_FREE)


def best_blur(
    greys: list[list[View]], hues: list[View], largest: int, judge_for: Callable[[Array], Judge]
) -> Blur | None:
    """A free kernel, a streak or a named shape. It is "none" for a sharp picture, and None if nothing convinces.

    `greys` has the windows in each light that is possible, and `hues` their colour, if they have any. A kernel counts
    in whichever light suits it best. `judge_for` sets up the trials from a first guess.
    """
    searches = [(views, *search) for views, some in zip(greys, _searches(largest), strict=False) for search in some]
    searches += [(hues, *_searches(largest)[0][0])] if hues else []
    found = [Blur(kernel) for kernel in tiles.each(free_kernel, searches)]
    reach = round(3.5 * np.median([spread(blur.kernel)[0] for blur in found]))
    spectra = [Spectrum([view.window() for view in views], reach) for views in greys]
    in_focus = [min(spectrum.misfit(kernels.psf(spec)) for spec in _IN_FOCUS) for spectrum in spectra]

    def misfits(blur: Blur) -> Array:
        """In each light, less that of a lens in focus."""
        return np.subtract([spectrum.misfit(blur.kernel) for spectrum in spectra], in_focus)

    def misfit(blur: Blur) -> float:
        return float(misfits(blur).min())

    def ranked(blurs: list[Blur]) -> list[Blur]:
        """By the spectrum, with a price on width, which can do great harm, and on being clearly worse in the trials.

        Only they can see a kernel's phase.
        """
        fair = min(judge(blur.kernel) for blur in blurs) + 2 * _CLEARLY

        def cost(blur: Blur) -> float:
            width = math.log(max(spread(blur.kernel)[0], _SHARP), _FAR)
            return misfit(blur) + _AS_WELL * width + max(judge(blur.kernel) - fair, 0)

        return sorted(blurs, key=cost)

    judge = judge_for((first := min(found, key=misfit)).kernel)
    marks = sorted(map(Blur, streaks(greys[misfits(first).argmin()][0], largest)), key=misfit)[:1]
    starts = ranked(found)[:_FINALISTS] + marks
    starts += [blur for blur in found[-1:] if hues and all(blur is not start for start in starts)]
    finals = [(greys[misfits(blur).argmin()], blur.kernel, largest) for blur in starts]
    better = [Blur(kernel) for kernel in tiles.each(refined, finals)]
    free = ranked([*better, *starts])[0]

    def is_as_good(blur: Blur) -> bool:
        """A free kernel was fitted to this picture, so a name need only do as well by one of the two measures."""
        loss = judge(blur.kernel) - judge(free.kernel)
        return loss < 0 or (loss < _CLEARLY and misfit(blur) < misfit(free) + _AS_WELL)

    named = map(Blur.named, named_shapes(spectra[misfits(free).argmin()], free.kernel, largest))
    best = min([blur for blur in named if is_as_good(blur)] or [free], key=misfit)

    # A kernel can imitate a sharp scene, so it needs twice the lead unless trials find the picture soft.
    soft, sharp = Blur.named(_SOFT), Blur.named("none")
    tries_soft = judge(soft.kernel) < judge(sharp.kernel)
    if not best.slight and min(misfit(best), misfit(free)) < -_AS_WELL * (1 if tries_soft else 2):
        return best if best.spec or _beats_its_core(best.kernel, judge) else None
    # Streaks that repeat are evidence of their own, so the spectrum need only not object.
    if marks and not (streak := better[min(len(found), _FINALISTS)]).slight and misfit(marks[0]) < _AS_WELL / 2:
        return streak
    return sharp if best.slight or (misfit(soft) > 0 and not tries_soft) else None


def _beats_its_core(kernel: Array, judge: Judge) -> bool:
    """A failed search ends in a dot, with specks that imitate the scene and so predict nothing better."""
    core = pruned(kernel, _CORE, 1)
    is_dot = spread(core)[0] < _DOT and kernel[core == 0].sum() >= _SPECKS
    return not is_dot or judge(kernel) < judge(core) - _AS_WELL


def _searches(largest: int) -> list[list[tuple[int, BlindConstants]]]:
    """The frames and constants for each light. A small frame keeps a short blur clean, and a large one finds more."""
    large, middle, small = (round(largest / _SIZE_RATIO**n) | 1 for n in range(3))
    if largest >= _ROOMY:
        first = [(large, LONG_BLUR), (middle, LONG_BLUR), (small, LONG_BLUR), (small, SHORT_BLUR)]
        return [first, [(large, LONG_BLUR), (small, SHORT_BLUR)]]
    middle = middle if middle >= _SMALLEST else large
    first = [*dict.fromkeys([(large, SHORT_BLUR), (middle, SHORT_BLUR), (middle, LONG_BLUR)])]
    return [first, [((large + middle) // 2 | 1, LONG_BLUR), (middle, SHORT_BLUR)]]
