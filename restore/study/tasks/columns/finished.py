"""A column whose restorations someone has already made."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from restore.arrays import Array
from restore.errors import DivergenceError, RestoreError
from restore.methods.result import Result
from restore.sources import File
from restore.study.cases import Case
from restore.study.data.reading import read_page
from restore.study.data.white import Scale
from restore.study.tasks.columns.base import Column, Watch
from restore.study.tasks.observation import Observation


@dataclass(frozen=True)
class FinishedColumn(Column):
    files: dict[Case, File]

    def solve(self, given: Observation, parameters: Mapping[str, Any], watch: Watch | None = None) -> Result:
        return Result(read_result(self.files[given.case].path, given, Scale(*given.scale)), {}, True, [{}])


def read_result(path: Path, given: Observation, scale: Scale | None = None) -> Array:
    """Integers have their type's white, or share the `scale` of the image's file. Floats are on the study's scale."""
    page, wanted = read_page(path), given.true.shape
    white = scale.white_of(page, path) if scale else page.own_white or given.white
    image = page.pixels * (1.0 if page.pixels.dtype.kind == "f" else given.white / white)
    if image.ndim == 3 and len(wanted) == 2 and not np.ptp(image, axis=2).any():  # grey, saved as RGB
        image = image[..., 0]
    if image.shape != wanted:
        raise RestoreError(f"the result {path} has shape {image.shape}, but the true image has {wanted}")
    if not np.isfinite(image).all():
        raise DivergenceError(f"the result {path} holds NaN or infinite values")
    return image.astype(given.observed.dtype)
