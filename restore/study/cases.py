"""A case: one image under one blur and one draw of one noise."""

import hashlib
import json
import math
import re
from typing import Any, NamedTuple

from restore.errors import RestoreError, unknown

_LEVELS, _IMPULSES = ("sigma", "bsnr"), ("salt-pepper", "random")
NOISES = (*_LEVELS, "poisson", *_IMPULSES)
OWN, NONE = "own", "none"  # as a blur: the image's own kernel, or its capture; as a noise: nothing is added

# Pictures that a case has before any method runs. Tables and figures name them like methods.
TRUE, DEGRADED, FILTERED = "true", "degraded", "filtered"

NOISE = "noise"  # as a parameter's value: the case's true noise level
STRENGTH = "strength"  # as a parameter: the method's own choice for that many times the true noise level


class Case(NamedTuple):
    """`draw` tells independent draws of the same noise apart."""

    image: str
    blur: str
    noise: str
    draw: int = 0

    @property
    def name(self) -> str:
        """The case's name among those of its image, fit for a file: gaussian-9-5_sigma-5."""
        return file_safe(f"{self.blur} {self.noise}" + (f" draw={self.draw}" if self.draw else ""))


def file_safe(text: str) -> str:
    return re.sub(r"[^\w.+-]", "-", text.replace(" ", "_"))


def parse_noise(text: str) -> dict[str, float]:
    """The amounts in a noise such as "sigma=0.005 salt-pepper=0.3"."""
    amounts: dict[str, float] = {}
    if text == NONE:
        return amounts
    for term in text.split():
        kind, _, number = term.partition("=")
        if kind not in NOISES:
            raise unknown("kind of noise", kind, NOISES)
        try:
            amounts[kind] = float(number)
        except ValueError:
            amounts[kind] = math.nan
        if (
            not 0 <= amounts[kind] <= (1 if kind in _IMPULSES else 1e15 if kind == "poisson" else 1e300)
            or term == "poisson=0"
        ):
            raise RestoreError(
                f"cannot use the noise {term!r}: write it like sigma=5, bsnr=40, poisson=100 or salt-pepper=0.3"
            )
    if not amounts or amounts.keys() >= set(_LEVELS) or amounts.keys() >= set(_IMPULSES):
        raise RestoreError(
            f"cannot use the noise {text!r}: give at most one of sigma and bsnr, and at most one kind of impulse"
        )
    return amounts


def impulse_kind(noise: str) -> str | None:
    """ "salt-pepper" or "random", if the noise has impulses."""
    return next((kind for kind in _IMPULSES if kind in parse_noise(noise)), None)


def digest(*values: Any) -> str:
    """A short name for JSON-like values, the same on every machine."""
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:12]
