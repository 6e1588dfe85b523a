"""Lost pixels, from a file that marks them in white."""

from functools import cached_property

from restore.arrays import Mask
from restore.operators.mask import Masked


class Holes(Masked):
    """The samples at which the `file` is white are set to 0."""

    name = "holes"
    example = "holes:scratches.png"

    @cached_property
    def _kept(self) -> Mask:
        return ~Masked(file=self.file)._kept
