"""From a picture whose blur is unknown to a recipe: look at its telling windows, and know when not to act."""

import numpy as np

from restore.automatic.blind import doubts
from restore.automatic.blind.contest import Blur, best_blur
from restore.automatic.blind.views import View
from restore.automatic.choice import Choice, choose, possible_lights
from restore.automatic.picture import Picture
from restore.automatic.survey import survey

LARGEST = 111  # pixels across, unless the user says otherwise
_LEAST_PICTURE = 48  # pixels across
_WINDOWS = 3
_NO_BLUR = Blur.named("none")


def choose_blindly(
    picture: Picture, largest: int, sigma: float | None, impulse: str, light: str
) -> tuple[Choice, Blur]:
    """The recipe for a picture whose blur is at most `largest` pixels across, and that blur."""
    plain = Choice(*survey(picture, _NO_BLUR.kernel, sigma, impulse))
    rows, columns = picture.image.shape[:2]
    side = int(np.clip(6 * largest, 400, 1200))
    windows = picture.telling(side, min(1 + rows * columns // (4 * side**2), _WINDOWS))
    windows = [plain.recipe.impulses.screen(window) for window in windows]
    largest = (min(largest, min(windows[0].planes.shape[1:]) // 4) - 1) | 1

    def views(linear: bool) -> list[View]:
        return [View.of(window.in_light(linear), window.planes >= plain.recipe.ceiling) for window in windows]

    lights = [views(linear) for linear in possible_lights(picture, light)]
    edges = doubts.edge_strength(lights[0]) if min(rows, columns) >= _LEAST_PICTURE else 0
    if edges < doubts.NO_EDGES:
        return _left_alone(plain, "There are too few edges to tell the blur from")
    blur, seen = best_blur(lights, largest)
    if blur is None:
        return _left_alone(plain, "No one blur explains the picture's softness")
    if blur.spec == "none":
        return _left_alone(plain)

    choice = choose(picture, blur.kernel, sigma, impulse, light, check=False)
    choice.notes.insert(0, _described(blur))
    choice.warnings += doubts.warnings(seen, blur.kernel, edges, largest)
    return choice, blur


def _left_alone(choice: Choice, failure: str | None = None) -> tuple[Choice, Blur]:
    """Because of this failure, or else because the picture is sharp."""
    choice.leave_alone()
    if failure:
        choice.warnings.append(f"{failure}, so the picture was left as it was. Give the PSF if you know it.")
    else:
        choice.notes.insert(0, "The picture looks sharp where it has most detail, so it was left as it was.")
    return choice, _NO_BLUR


def _described(blur: Blur) -> str:
    if blur.spec:
        return f"The blur was estimated from the picture, and is {blur.spec}."
    rows, columns = (np.ptp(where) + 1 for where in np.nonzero(blur.kernel > 0.02 * blur.kernel.max()))
    return f"The blur was estimated from the picture, and is a free shape {columns} pixels wide and {rows} high."
