"""A case is one image under one blur and one draw of one noise. A run is one method on one case."""

import hashlib
import json
import re
from typing import Any, NamedTuple

OWN = "own"  # as a blur: the image's own kernel, or its capture
YOUR_AVERAGE = "average (yours)"  # the row for the mean over the pictures in data/images/

# Pictures that a case has before any method runs. Tables and figures name them like methods.
TRUE, DEGRADED, FILTERED = "true", "degraded", "filtered"

NOISE = "noise"  # as a parameter's value: the case's true noise level
STRENGTH = "strength"  # as a parameter: the method's own choice for that many times the true noise level
FAIR = ".fair"  # ends the name of a column that the audit has tuned

CASE = ["image", "blur", "noise"]
CELL = ["paper", "table", *CASE, "method", "metric"]  # the columns that identify a cell, in frames and in files
OK, FAILED, NOT_APPLICABLE, ABSENT = "ok", "failed", "not applicable", "absent"  # what became of a run's metric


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


class Run(NamedTuple):
    """`swept` is a parameter, and the value that a figure or a diagnosis sets it to, and so on for a second."""

    case: Case
    method: str
    swept: tuple[Any, ...] | None = None

    @property
    def setting(self) -> dict[str, Any]:
        return dict(zip(self.swept[::2], self.swept[1::2], strict=True)) if self.swept else {}

    @property
    def name(self) -> str:
        return self.case.name + "".join(f"_{name}-{value:g}" for name, value in self.setting.items())


def run_id(study: str, experiment: str, run: Run) -> str:
    """The name by which `restore reproduce --case` finds a run. Users have stored these."""
    return digest(study, experiment, run)


def file_safe(text: str) -> str:
    return re.sub(r"[^\w.+-]", "-", text.replace(" ", "_"))


def digest(*values: Any) -> str:
    """A short name for JSON-like values, the same on every machine."""
    return hashlib.sha256(json.dumps(values, sort_keys=True, default=repr).encode()).hexdigest()[:12]
