"""What a restoration returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from restore.arrays import Array

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Result:
    """A restored image, the parameters that made it, and how the iteration went."""

    image: Array
    parameters: dict[str, Any]
    converged: bool
    _rows: Sequence[Mapping[str, float]] = ()
    psf: Array | None = None  # from `deblur`: the PSF that was used, whether estimated, mended or as given

    @cached_property
    def history(self) -> "pd.DataFrame":
        """One row per iteration: iteration, seconds so far, change, and whatever was recorded or called back."""
        import pandas as pd

        return pd.DataFrame(list(self._rows))

    def __repr__(self) -> str:
        return f"Result(shape={self.image.shape}, iterations={len(self._rows)}, converged={self.converged})"
