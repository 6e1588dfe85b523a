"""Several operators in a row, written as in "gaussian:7,1.6 down:3"."""

import re
from collections.abc import Mapping
from functools import cache, reduce
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from restore.arrays import Array
from restore.errors import RestoreError
from restore.operators.base import Blur, Convolution, Operator
from restore.operators.kernels import named, psf

# A step ends at a space before a letter, unless that is in double quotes. So "gaussian:9, 5" is one step.
_STEP = re.compile(r"""(?:"[^"]*"|\S|\s+(?=[-+.,:\d]))+""")


class Chain(Operator):
    """Its `steps`, from the first to the last. Each gets an array of its own, in double precision."""

    steps: tuple[Operator, ...]

    def forward(self, image: Array) -> Array:
        return np.asarray(reduce(lambda x, step: step.forward(np.array(x, float)), self.steps, image))

    def adjoint(self, observed: Array) -> Array:
        return np.asarray(reduce(lambda y, step: step.adjoint(np.array(y, float)), self.steps[::-1], observed))

    def _for_any_size(self) -> "Chain":
        return Chain(steps=tuple(step._for_any_size() for step in self.steps))

    @property
    def psf(self) -> Array | None:
        """Its kernel, if it is a blur."""
        return self.kernel(getattr(self.steps[0], "boundary", "periodic"))

    def kernel(self, boundary: str) -> Array | None:
        """The PSF that does all of it under these borders, if every step is a blur that treats the channels alike."""
        kernels = [step.kernel for step in self.steps if isinstance(step, Blur) and step.boundary == boundary]
        return reduce(_convolved, kernels) if sum(each.ndim == 2 for each in kernels) == len(self.steps) else None


def _convolved(*kernels: Array) -> Array:
    from scipy.signal import convolve2d

    return convolve2d(*(np.pad(kernel, [(0, 1 - n % 2) for n in kernel.shape]) for kernel in kernels))


def steps_of(text: str) -> list[str]:
    """The text of each step."""
    return [step.replace('"', "") for step in _STEP.findall(text)] or [text]


@cache
def in_words(text: str) -> str:
    """How titles show a chain. A step without a label, such as one of a spec's kernels, stays as it is written."""
    words = []
    for step in steps_of(text):
        try:
            words.append((found := named(step)).label.format(**vars(found)) or step)
        except RestoreError:
            words.append(step)
    return ", ".join(words)


def files_of(step: Operator) -> dict[str, Path]:
    """The files that an operator reads, by the fields that name them."""
    return {name: value for name, value in vars(step).items() if isinstance(value, Path)}


@cache
def is_random(text: str) -> bool:
    """Whether a chain takes a case's seed. A step that names no operator is taken for one of a spec's kernels."""
    for step in steps_of(text):
        try:
            found = named(step)
        except RestoreError:
            continue
        if "seed" in type(found).model_fields.keys() - found.model_fields_set:
            return True
    return False


def chain_of(
    text: str, kernels: Mapping[str, Array], files: Mapping[Path, Path], boundary: str, **offered: object
) -> Chain:
    """The chain that a text names, where `kernels` are further blurs, and `files` says where files really are.

    A step gets the boundary and each `offered` value, if it has a field of that name which the text leaves out.
    """

    def made(written: str) -> Operator:
        if written in kernels:
            return Blur(kernel=kernels[written], boundary=boundary)
        if isinstance(step := named(written), Convolution):
            return Blur(kernel=psf(step.weights()), boundary=boundary)
        left_out = type(step).model_fields.keys() - step.model_fields_set
        values = {name: value for name, value in (offered | {"boundary": boundary}).items() if name in left_out}
        values |= {name: files.get(path, path) for name, path in files_of(step).items()}
        return step.checked({name: getattr(step, name) for name in step.model_fields_set} | values)

    return Chain(steps=tuple(map(made, [text] if text in kernels else steps_of(text))))


def operator(spec: str | Operator | ArrayLike, boundary: str = "periodic") -> Chain:
    """An operator with `forward` and `adjoint`, from a spec such as "gaussian:7,1.6 down:3", or from a PSF.

    `boundary` is that of its blurs: "periodic" or "reflexive".
    """
    if isinstance(spec, str):
        return chain_of(spec, {}, {}, boundary)
    if isinstance(spec, Operator) and not isinstance(spec, Convolution):
        return spec if isinstance(spec, Chain) else Chain(steps=(spec,))
    return Chain(
        steps=(Blur(kernel=psf(spec.weights() if isinstance(spec, Convolution) else spec), boundary=boundary),)
    )
