"""A case: one image under one blur and one draw of one noise."""

import hashlib
import json
import math
import re
from typing import Any, NamedTuple

from restore.errors import RestoreError, unknown

NOISES = ("sigma", "bsnr", "salt-pepper", "random")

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
        text = f"{self.blur} {self.noise}" + (f" draw={self.draw}" if self.draw else "")
        return re.sub(r"[^\w.+-]", "-", text.replace(" ", "_"))


def parse_noise(text: str) -> dict[str, float]:
    """The amounts in a noise such as "sigma=0.005 salt-pepper=0.3"."""
    amounts = {}
    for term in text.split():
        kind, _, number = term.partition("=")
        if kind not in NOISES:
            raise unknown("kind of noise", kind, NOISES)
        try:
            amounts[kind] = float(number)
        except ValueError:
            amounts[kind] = math.nan
        if not 0 <= amounts[kind] <= (1 if kind in NOISES[2:] else 1e300):
            raise RestoreError(f"cannot use the noise {term!r}: write it like sigma=5, bsnr=40 or salt-pepper=0.3")
    if not amounts or amounts.keys() >= set(NOISES[:2]) or amounts.keys() >= set(NOISES[2:]):
        raise RestoreError(f"cannot use the noise {text!r}: give sigma or bsnr, and at most one kind of impulse")
    return amounts


def impulse_kind(noise: str) -> str | None:
    """ "salt-pepper" or "random", if the noise has impulses."""
    return next((kind for kind in NOISES[2:] if kind in parse_noise(noise)), None)


def digest(*values: Any) -> str:
    """A short name for JSON-like values, the same on every machine."""
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:12]
