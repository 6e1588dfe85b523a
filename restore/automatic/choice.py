"""From a picture and its PSF to a recipe: the survey's first guess, corrected by trials."""

from dataclasses import dataclass, field, replace

import numpy as np

from restore.arrays import Array
from restore.automatic import camera_noise, judgement
from restore.automatic.overlays import overlaid
from restore.automatic.picture import Picture, Window
from restore.automatic.psf_repair import narrowed
from restore.automatic.recipe import Recipe
from restore.automatic.survey import JPEG_NOTE, survey
from restore.automatic.trials import Trials

LIGHTS = ("auto", "linear", "stored")
_SIDE, _LEAST_SIDE = 240, 48  # of a trial's window
_WINDOWS = 4  # at most: one for each half megapixel
_SUSPECT = 0.2  # of the contrast: an error this large is hardly noise
_WORTH_IT = 0.05  # by which such heavy smoothing must beat both less of it and no blur
_NO_NOISE = 1e-4  # of the contrast


@dataclass
class Choice:
    """A recipe, what the user may like to know of it, and what they must."""

    recipe: Recipe
    notes: list[str]
    warnings: list[str] = field(default_factory=list)
    idle: bool = False  # the picture is best left as it is

    def leave_alone(self) -> None:
        """Only fill in what is missing."""
        sigma, self.notes = _NO_NOISE * self.recipe.contrast, [note for note in self.notes if note != JPEG_NOTE]
        self.recipe, self.idle = replace(self.recipe, kernel=np.ones((1, 1)), sigma=sigma, linear=False), True


def possible_lights(picture: Picture, light: str) -> tuple[bool, ...]:
    """Whether the blur may have been linear in the stored values (False), and in their light (True)."""
    if light != "auto":
        return (light == "linear",)
    srgb = picture.white in (1, 255, 65535) and picture.census.least >= 0 and picture.census.most <= 1
    return (False, True) if srgb and picture.image.shape[2] in (1, 3) else (False,)


def trials_for(picture: Picture, recipe: Recipe, maybe_linear: bool = True) -> Trials | None:
    """Trials on the picture's most telling windows, or None if it is too small or too empty to learn from."""
    rows, columns = picture.image.shape[:2]
    if min(rows, columns) < max(_LEAST_SIDE, 2 * max(recipe.kernel.shape)) or not recipe.contrast:
        return None
    side = max(_SIDE, 4 * max(recipe.kernel.shape))
    windows = picture.telling(side, min(1 + rows * columns // (9 * side**2), _WINDOWS))
    lit = replace(recipe, linear=maybe_linear)
    windows = [Window(window.planes, recipe.trusted(window)) for window in windows]
    trials = Trials([lit.without_glare(window.without(overlaid(window, recipe.kernel))) for window in windows])
    return trials if trials.informative else None


def choose(picture: Picture, kernel: Array, sigma: float | None, impulse: str, light: str, check: bool) -> Choice:
    """The recipe for this picture. `sigma`, if given, is on [0, 1]. `check`: the PSF may not be the picture's."""
    choice = Choice(*survey(picture, kernel, sigma, impulse))
    if sigma is None and kernel.size == 1:  # a blur empties the highest frequencies, just as a camera does
        _allow_for_a_camera(choice, picture)
    lights = possible_lights(picture, light) if kernel.size > 1 else (False,)
    choice.recipe = replace(choice.recipe, linear=lights[0])
    trials = trials_for(picture, choice.recipe, lights[-1]) if kernel.size > 1 else None
    if trials is None:
        return choice

    def settled(first: Recipe) -> Recipe:
        if len(lights) > 1:
            first = replace(first, linear=judgement.was_blurred_in_linear_light(first, trials, climb=sigma is None))
        return judgement.cross_validated(first, trials) if sigma is None else first

    first = choice.recipe
    choice.recipe = settled(first)
    suspect = choice.recipe.sigma > max(3 * first.sigma, _SUSPECT * first.contrast)
    width = judgement.fitting_width(kernel, trials.windows, lights, suspect) if check else 1
    if width < 1:
        narrower = settled(replace(first, kernel=narrowed(kernel, width)))
        if suspect or judgement.bears_out(narrower, choice.recipe, width, trials):
            _hold_back(choice, narrower, width, insists=sigma is not None)
    if suspect and not choice.warnings:
        modest, enough = replace(choice.recipe, sigma=first.sigma), trials(choice.recipe).error + _WORTH_IT
        if trials(modest).error < enough:
            choice.recipe = modest
        elif trials(replace(choice.recipe, kernel=np.ones((1, 1)))).error < enough:
            _hold_back(choice, choice.recipe, 0, insists=False)
    if sigma is None:
        choice.recipe = judgement.above_the_grain(choice.recipe, trials.windows)
    if choice.recipe.linear and len(lights) > 1:
        choice.notes.append("The blur fits linear light better than the stored sRGB values, so it was undone there.")
    if choice.recipe.sigma > 1.5 * first.sigma:
        choice.notes.append(
            f"The picture needs {choice.recipe.sigma / first.sigma:.1f} times the noise level of the finest grain. "
            "The noise is uneven or smoothed, or the PSF is not exact."
        )
    return choice


def _allow_for_a_camera(choice: Choice, picture: Picture) -> None:
    recipe, impulses = choice.recipe, choice.recipe.impulses
    floors = camera_noise.floors([impulses.screen(each) for each in picture.samples()], (impulses.low, impulses.high))
    if (level := camera_noise.level(*floors, recipe.contrast)) > recipe.sigma:
        choice.recipe = replace(recipe, sigma=level)
        choice.notes.append("The noise is spread over several pixels, as a camera's is, so its level was raised.")


def _hold_back(choice: Choice, narrower: Recipe, width: float, insists: bool) -> None:
    """Act on a PSF that is too wide by this factor. A user who gives the noise level is only warned."""
    if width > judgement.LEAST_WIDTH:
        fault, advice = "The PSF looks too wide for this picture", f"Try one of about {width:.0%} of its width"
        deed = f"it was narrowed to {width:.0%}"
    else:
        fault = "The PSF does not fit this picture, which has detail that such a blur would have removed"
        advice = "Check its size and angle. Try 'none' if the picture is sharp and only noisy"
        deed = "the picture was left as it was"
    if insists:
        deed = "the result may be worse than the input"
    elif width > judgement.LEAST_WIDTH:
        choice.recipe = narrower
    else:
        choice.leave_alone()
    override = "" if insists else " Giving sigma makes the PSF be used as it is."
    choice.warnings.append(f"{fault}, so {deed}. {advice}, or 'auto' to have the blur estimated.{override}")
