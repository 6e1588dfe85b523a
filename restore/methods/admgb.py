"""ADMGB."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from restore.arrays import Array
from restore.methods.adm3 import Adm3, Blocks
from restore.methods.base import Problem


class Admgb(Adm3):
    """ADM3 with Gaussian back substitution, which makes it provably convergent (ADMGB).

    Each sweep of ADM3 is a prediction, corrected with step α. With unequal penalties the first row of (51) becomes
    Δy − (β₂ + β₃HᵀH)⁻¹(β₂Δv − β₃HᵀΔw). Wu, "Variable splitting based method for image restoration with impulse plus
    Gaussian noise" (2016), Algorithm 3.
    """

    name = "admgb"

    alpha: Annotated[float, Field(gt=0, le=1)] = 0.99

    def iterate(self, problem: Problem) -> Iterator[Array]:
        blocks = Blocks(self, problem, step=self.alpha)
        y = problem.zeros()
        while True:
            x = blocks.solve_x(y)
            yield x
            correction = blocks.solve_y_and_z(x) - y
            correction -= problem.basis.inverse(blocks.spectrum_y(blocks.v_change, -blocks.w_change))
            y += self.alpha * correction
