"""From a picture whose blur is unknown to a recipe: look at its telling windows, and know when not to act."""

from dataclasses import replace

import numpy as np

from restore.arrays import Array
from restore.automatic.blind import doubts, steepness
from restore.automatic.blind.contest import Blur, Judge, best_blur
from restore.automatic.blind.views import View
from restore.automatic.choice import Choice, choose, possible_lights, trials_for
from restore.automatic.overlays import overlaid
from restore.automatic.picture import Picture, Window
from restore.automatic.survey import survey
from restore.operators.kernels import psf

LARGEST = 111  # pixels across, unless the user says otherwise
_LEAST_PICTURE = 48  # pixels across
_WINDOWS = 3
_KERNEL_ERROR = 0.06  # of the contrast: the noise level that trials allow for
_NO_BLUR = Blur.named("none")
_LEAST_BLUR, _MOST_OVERLAID = psf("gaussian:7,1.2"), 0.05  # for finding an overlay before the blur is known
_SHARP_NOTE = (
    "The picture looks sharp where it has most detail, so it was left as it was. If a part is blurred, crop to that."
)


def choose_blindly(
    picture: Picture, largest: int, sigma: float | None, impulse: str, light: str
) -> tuple[Choice, Blur]:
    """The recipe for a picture whose blur is at most `largest` pixels across, and that blur."""
    plain = Choice(*survey(picture, _NO_BLUR.kernel, sigma, impulse))
    rows, columns = picture.image.shape[:2]
    side = int(np.clip(6 * largest, 400, 1200))
    windows = picture.telling(side, min(1 + rows * columns // (4 * side**2), _WINDOWS))
    windows = [plain.recipe.impulses.screen(window) for window in windows]
    windows = [window.without(overlaid(window, _LEAST_BLUR, _MOST_OVERLAID)) for window in windows]
    largest = (min(largest, min(windows[0].planes.shape[1:]) // 4) - 1) | 1
    lights, top = possible_lights(picture, light), max(plain.recipe.ceiling, np.float32(picture.census.most))
    greys = [[View.of(w.in_light(linear), w.planes >= top) for w in windows] for linear in lights]
    edges = doubts.edge_strength(greys[0]) if min(rows, columns) >= _LEAST_PICTURE else 0
    if edges < doubts.NO_EDGES:
        return _left_alone(plain, "There are too few edges to tell the blur from")

    def judge_for(guess: Array) -> Judge:
        recipe = replace(survey(picture, guess, sigma, impulse)[0], linear=lights[0])
        if not (trials := trials_for(picture, recipe, lights[-1])):
            return lambda _: 0
        recipe = replace(recipe, sigma=max(recipe.sigma, _KERNEL_ERROR * recipe.contrast))
        return lambda kernel: min(trials(replace(recipe, kernel=kernel, linear=each)).lit_size for each in lights)

    hues = [View.of(_hue(w), w.planes >= top) for w in windows if len(w.planes) == 3]
    blur = best_blur(greys, hues if hues and doubts.edge_strength(hues) > doubts.NO_EDGES else [], largest, judge_for)
    if blur is None:
        return _left_alone(plain, "The estimate failed: no one blur explains the picture's softness")
    if blur.spec == "none" or steepness.refutes(greys[0], blur.kernel, is_free=not blur.spec):
        return _left_alone(plain)

    choice = choose(picture, blur.kernel, sigma, impulse, light, check=False)
    choice.notes.insert(0, _described(blur))
    seen, noise = greys[lights.index(choice.recipe.linear)], plain.recipe.sigma / plain.recipe.contrast
    choice.warnings += doubts.warnings(seen, blur.kernel, edges, largest, noise)
    return choice, blur


def _hue(window: Window) -> Window:
    """The colour difference that varies most. It has fewer edges than the brightness, and cleaner ones."""
    colours = (window.planes - window.planes.mean(axis=0)).reshape(3, -1)
    axis = np.linalg.eigh(np.cov(colours[:, ::7]))[1][:, -1].astype(np.float32)
    return Window((axis @ colours).reshape(1, *window.planes.shape[1:]), np.asarray(window.known.all(axis=0))[None])


def _left_alone(choice: Choice, failure: str | None = None) -> tuple[Choice, Blur]:
    """Because of this failure, or else because the picture is sharp."""
    choice.leave_alone()
    if failure:
        choice.warnings.append(f"{failure}, so the picture was left as it was. Give the PSF if you know it.")
    else:
        choice.notes.insert(0, _SHARP_NOTE)
    return choice, _NO_BLUR


def _described(blur: Blur) -> str:
    if blur.spec:
        return f"The blur was estimated from the picture, and is {blur.spec}."
    rows, columns = (np.ptp(where) + 1 for where in np.nonzero(blur.kernel > 0.02 * blur.kernel.max()))
    return f"The blur was estimated from the picture, and is a free shape {columns} pixels wide and {rows} high."
