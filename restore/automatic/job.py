"""One picture's restoration: the options that were given, what was chosen for the rest, and how a tile is done."""

import math
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import Any, Self

import numpy as np

from restore.arrays import Array
from restore.automatic import impulses, tiles
from restore.automatic.blind.estimate import LARGEST, choose_blindly
from restore.automatic.choice import LIGHTS, Choice, choose
from restore.automatic.output import Output
from restore.automatic.overlays import overlaid
from restore.automatic.picture import Picture
from restore.automatic.recipe import SELF_SUFFICIENT, Recipe, treats_channels_alone
from restore.errors import RestoreError, unknown
from restore.methods import registry
from restore.methods.auto import Auto
from restore.methods.base import Method
from restore.methods.result import Result
from restore.operators.bases import is_doubly_symmetric

_BOUNDARIES = ("open", "periodic", "reflexive")


@dataclass(frozen=True)
class Options:
    """Those of `restore.deblur`, checked."""

    method: str
    sigma: float | None
    strength: float
    boundary: str
    impulse: str
    light: str
    max_blur: int | None

    def __post_init__(self) -> None:
        registry.find(self.method)
        if (sigma := self.sigma) is not None and not (isinstance(sigma, Real) and 0 <= sigma < math.inf):
            raise RestoreError(f"sigma is {sigma!r}: give 0 or more grey levels, or leave it out to have it estimated")
        if not (isinstance(strength := self.strength, Real) and 1e-3 <= strength <= 1e3):
            raise RestoreError(f"the strength is {strength!r}: give 0.001 to 1000, such as 2 for a smoother picture")
        if self.boundary not in _BOUNDARIES:
            raise unknown("boundary", self.boundary, _BOUNDARIES)
        if self.impulse not in ("auto", *impulses.KINDS):
            raise unknown("kind of impulse noise", self.impulse, ("auto", *impulses.KINDS))
        if self.light not in LIGHTS:
            raise unknown("light", self.light, LIGHTS)


@dataclass
class Job:
    """`estimated` names the blur if that was estimated. `overlays` counts each tile's pixels that were too sharp."""

    picture: Picture
    options: Options
    choice: Choice
    estimated: dict[str, str]
    overlays: list[int] = field(default_factory=list)

    def __post_init__(self) -> None:
        kernel, self.boundary, self.census = self.choice.recipe.kernel, self.options.boundary, self.picture.census
        if self.choice.idle:
            self.picture = replace(self.picture, fill=None)
        if self.boundary == "reflexive" and not is_doubly_symmetric(kernel):
            self.boundary = "open"
        self.pieces, wraps = tiles.plan(self.picture.image.shape, kernel.shape, self.boundary)
        self.recipe: Recipe = replace(self.choice.recipe, wraps=wraps)
        kind = Auto if self.choice.idle else registry.find(self.options.method)
        self.solver: Method = self.recipe.configured(kind, self.options.strength)

    @classmethod
    def chosen(cls, picture: Picture, kernel: Array | None, options: Options) -> Self:
        """Without a kernel, the blur is estimated."""
        if (sigma := options.sigma) is not None and sigma > 1000 * picture.white:
            raise RestoreError(
                f"sigma is {sigma:g} but white is {picture.white:g}: give sigma in the image's grey levels"
            )
        stated = None if sigma is None else sigma / picture.white, options.impulse, options.light
        if kernel is not None:
            return cls(picture, options, choose(picture, kernel, *stated, check=True), {})
        choice, blur = choose_blindly(picture, options.max_blur or LARGEST, *stated)
        return cls(picture, options, choice, {"psf": blur.spec or "free"})

    def restore(self, rows: tiles.Span, columns: tiles.Span, output: Output) -> Result:
        """Restore one tile into the output."""
        picture, recipe, kept = self.picture, self.recipe, np.s_[:, rows.kept, columns.kept]
        window = picture.read(rows.source, columns.source)
        overlay = overlaid(recipe.impulses.screen(window), recipe.kernel)
        self.overlays.append(int(overlay[rows.kept, columns.kept].sum()))
        if self.choice.idle and (trusted := recipe.trusted(window)).all():
            result = Result(window.planes, {}, True, [{"seconds": 0.0, "change": 0.0}])
        else:
            result = recipe.restore(window.without(overlay), self.solver)
        unchanged = picture.void(rows.source, columns.source) | (trusted if self.choice.idle else overlay)
        values = result.image[kept].astype(np.float64) * picture.white
        output.store(rows.target, columns.target, values, np.broadcast_to(unchanged, window.known.shape)[kept])
        return replace(result, image=output.image)

    def parameters(self, told: dict[str, Any]) -> dict[str, Any]:
        """What was chosen, then what the user is `told`, and then the method's own parameters."""
        options, white = self.options, self.picture.white
        chosen = {
            "method": options.method,
            "sigma": self.recipe.sigma * white if options.sigma is None else float(options.sigma),
            "strength": float(options.strength),
            "impulse": self.recipe.impulses.kind,
            "light": "linear" if self.recipe.linear else "stored",
            "boundary": self.boundary,
            "scale": white,
            "missing": self.census.missing,
        } | told
        own = {key: value for key, value in self.solver.model_dump(mode="json").items() if key not in chosen}
        return chosen | self.estimated | own

    def notes(self, converged: bool) -> list[str]:
        """A sentence on each thing that was done without being asked for."""
        notes, size, fill = list(self.choice.notes), self.picture.image.size, self.picture.fill
        if broken := self.census.broken:
            notes.append(f"NaN or infinite samples were treated as missing, and filled in: {broken:,} of {size:,}.")
        if fill is not None:
            notes.append(f"Regions of the value {fill:g} hold no data, so they were left out and left unchanged.")
        if self.boundary != self.options.boundary:
            notes.append("Reflexive borders need a symmetric PSF, so open borders were used, which suit any scene.")
        notes += [] if self.solver.name in SELF_SUFFICIENT else self._on_the_method()
        if count := sum(self.overlays):
            notes.append(
                f"{count:,} pixels are too sharp for the blur, as a date stamp is, and were left as they were."
            )
        if not converged:
            limit = self.solver.max_iter
            notes.append(f"{self.options.method} stopped at its limit of {limit} iterations, before it had converged.")
        return notes

    def _on_the_method(self) -> list[str]:
        """What was done on the method's behalf, and which options it cannot honour."""
        method, recipe, notes = self.solver, self.recipe, []
        if method.for_noise(recipe.sigma) == method.for_noise(2 * recipe.sigma):
            given = {"sigma": self.options.sigma is not None, "strength": self.options.strength != 1}
            ignored = " or ".join(filter(given.get, given)) or "the noise level"
            notes.append(
                f"{method.name} cannot honour {ignored}: its for_noise gives no rule, so its defaults were used."
            )
        holes = self.census.missing or recipe.impulses.kind != "none"
        lacking = {
            "the scene beyond the borders": not recipe.wraps,
            "the missing samples": holes and not method.takes_mask,
        }
        if completed := list(filter(lacking.get, lacking)):
            notes.append(f"auto supplied {' and '.join(completed)} for {method.name}.")
        if self.picture.image.shape[2] == 3 and treats_channels_alone(method) and not (holes and method.takes_mask):
            notes.append(
                f"{method.name} takes one plane at a time, so it was given brightness and two colour differences."
            )
        return notes
