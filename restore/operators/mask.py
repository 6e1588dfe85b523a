"""Pixels that are lost under text or scratches."""

from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np

from restore.arrays import Array, Mask
from restore.errors import RestoreError
from restore.operators.base import Operator, check_colour


class Masked(Operator):
    """The samples at which the `file` is black are set to 0. With `stretch`, the mask takes any image's size."""

    name = "mask"
    label = "masked"
    example = "mask:scratches.png"

    file: Path
    stretch: bool = False

    @classmethod
    def from_text(cls, text: str) -> Self:
        """A file's name may hold commas."""
        return cls.checked({"file": text} if text else {})

    def _for_any_size(self) -> Self:
        return self.model_copy(update={"stretch": True})

    def forward(self, image: Array) -> Array:
        kept, size = self._kept, image.shape[:2]
        if self.stretch:
            kept = kept[np.ix_(*(np.arange(new) * old // new for new, old in zip(size, kept.shape, strict=False)))]
        if kept.shape[:2] != size:
            raise RestoreError(
                f"the mask {self.file} has {kept.shape[1]}×{len(kept)} pixels, but the image has {size[1]}×{size[0]}: "
                "give both the same size"
            )
        if kept.ndim == 3:
            check_colour(image, kept.shape[2])
        return image * (kept if kept.ndim == image.ndim else kept[..., None])

    def adjoint(self, observed: Array) -> Array:
        return self.forward(observed)

    @cached_property
    def _kept(self) -> Mask:
        from restore.files.masks import read_mask

        return read_mask(self.file)
