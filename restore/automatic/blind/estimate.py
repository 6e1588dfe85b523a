"""From a picture to its PSF: look at the telling windows, try several sizes and shapes, and keep what fits best."""

from dataclasses import dataclass, replace

import numpy as np

from restore.arrays import Array
from restore.automatic import tiles
from restore.automatic.blind import doubts
from restore.automatic.blind.pyramid import View, free_kernel, refined
from restore.automatic.blind.shapes import named_shapes, spread
from restore.automatic.choice import Choice, choose, possible_lights
from restore.automatic.picture import Picture, Window
from restore.automatic.spectrum import Spectrum
from restore.automatic.survey import survey
from restore.operators import kernels, light

LARGEST = 111  # pixels across, unless the user says otherwise
_SIZE_RATIO, _SMALLEST = 1.7, 25  # of the frames that are tried
_LEAST_PICTURE = 48  # pixels across
_WINDOWS = 3
# Standard deviations, in pixels. A lens that is in focus blurs almost as much, and fine texture widens a free kernel.
_SHARP, _SHARP_IF_FREE = 1.05, 1.3
_IN_FOCUS, _SOFT = ("none", "gaussian:5,0.5", "gaussian:7,0.75"), "gaussian:11,1.5"
_CONVINCING = 0.01  # the misfit that a blur must save over those in focus
_AS_WELL = 0.012  # the misfit that a name is worth
_NO_BLUR = np.ones((1, 1))


@dataclass(frozen=True)
class Blur:
    """A kernel, and its spec if it has one."""

    kernel: Array
    spec: str | None = None


def choose_blindly(
    picture: Picture, largest: int, sigma: float | None, impulse: str, light_: str
) -> tuple[Choice, Blur]:
    """The recipe for a picture whose blur is unknown and at most `largest` pixels across, and that blur."""
    plain = Choice(*survey(picture, _NO_BLUR, sigma, impulse))
    side = int(np.clip(6 * largest, 400, 1000))
    rows, columns = picture.image.shape[:2]
    windows = picture.telling(side, min(1 + rows * columns // (4 * side**2), _WINDOWS))
    windows = [plain.recipe.impulses.screen(window) for window in windows]
    largest = (min(largest, min(windows[0].planes.shape[1:]) // 4) - 1) | 1
    lights = possible_lights(picture, light_)

    def views(linear: bool) -> list[View]:
        return [View.of(_in_light(window, linear), window.planes >= plain.recipe.ceiling) for window in windows]

    seen = views(lights[0])
    edges = doubts.edge_strength(seen) if min(rows, columns) >= _LEAST_PICTURE else 0
    if edges < doubts.NO_EDGES:
        return _left_alone(plain, "There are too few edges to tell the blur from")
    blur, spectrum = best_blur(seen, largest)
    in_focus = min(spectrum.misfit(kernels.psf(spec)) for spec in _IN_FOCUS)
    if spread(blur.kernel)[0] < (_SHARP if blur.spec else _SHARP_IF_FREE):
        return _left_alone(plain)
    if spectrum.misfit(blur.kernel) > in_focus - _CONVINCING:
        soft = spectrum.misfit(kernels.psf(_SOFT)) < in_focus
        return _left_alone(plain, "The picture is soft, but no one blur was found to explain it" if soft else None)

    choice = choose(picture, blur.kernel, sigma, impulse, light_, check=False)
    if choice.recipe.linear and not lights[0] and blur.spec is None:
        seen = views(linear=True)
        blur = Blur(refined(seen, blur.kernel, largest))
        choice = replace(choose(picture, blur.kernel, sigma, impulse, "linear", check=False), notes=choice.notes)
    choice.notes.insert(0, _described(blur))
    choice.warnings += doubts.warnings(seen, blur.kernel, edges, largest)
    return choice, blur


def best_blur(views: list[View], largest: int) -> tuple[Blur, Spectrum]:
    """Of free kernels in frames of several sizes, and of the named shapes, the one that the spectrum bears out."""
    sizes = [round(largest / _SIZE_RATIO**n) | 1 for n in range(3)]
    sizes = [size for size in sizes if size >= min(_SMALLEST, largest)]
    candidates = list(tiles.each(lambda size: free_kernel(views, size), [(size,) for size in sizes]))
    reach = round(3.5 * max(spread(kernel)[0] for kernel in candidates))
    spectrum = Spectrum([view.window() for view in views], reach)
    free = min(candidates, key=spectrum.misfit)
    free = refined(views, free, largest)
    named = [Blur(kernels.psf(spec), spec) for spec in named_shapes(spectrum, free, largest)]
    best = min([Blur(free), *named], key=lambda blur: spectrum.misfit(blur.kernel) - _AS_WELL * bool(blur.spec))
    return best, spectrum


def _in_light(window: Window, linear: bool) -> Window:
    return Window(light.decode(window.planes), window.known) if linear else window


def _left_alone(choice: Choice, failure: str | None = None) -> tuple[Choice, Blur]:
    """Because of this failure, or else because the picture is sharp."""
    choice.leave_alone()
    if failure:
        choice.warnings.append(f"{failure}, so the picture was left as it was. Give the PSF if you know it.")
    else:
        choice.notes.insert(0, "The picture is sharp, at least where it has most detail, so it was left as it was.")
    return choice, Blur(_NO_BLUR, "none")


def _described(blur: Blur) -> str:
    if blur.spec:
        return f"The blur was estimated from the picture, and is {blur.spec}."
    rows, columns = (np.ptp(where) + 1 for where in np.nonzero(blur.kernel > 0.02 * blur.kernel.max()))
    return f"The blur was estimated from the picture, and is a free shape {columns} pixels wide and {rows} high."
