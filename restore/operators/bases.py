"""The FFT and DCT bases, in which blurs and differences are diagonal.

Both act on the last two axes. A *symbol* is an operator's diagonal in the basis.
"""

from abc import ABC, abstractmethod

import numpy as np
from scipy import fft

from restore.arrays import Array
from restore.errors import RestoreError, unknown


class Basis(ABC):
    """The transform pair for one boundary condition and one image shape."""

    wraps: bool

    def __init__(self, shape: tuple[int, ...]) -> None:
        self.shape = (shape[-2], shape[-1])

    @abstractmethod
    def forward(self, image: Array) -> Array:
        """The spectrum of an image."""

    @abstractmethod
    def inverse(self, spectrum: Array) -> Array:
        """The image with this spectrum, which may be overwritten."""

    @abstractmethod
    def symbol(self, kernel: Array) -> Array:
        """The symbol of convolution with `kernel`."""

    @abstractmethod
    def frequencies(self) -> tuple[Array, Array]:
        """The angular frequency of each row and each column of a spectrum."""

    def laplacian(self) -> Array:
        """The symbol of DᵀD, where D is the pair of forward differences."""
        rows, columns = self.frequencies()
        return 4 * np.sin(rows / 2)[:, None] ** 2 + 4 * np.sin(columns / 2) ** 2

    def apply(self, symbol: Array, image: Array) -> Array:
        """The operator with this symbol applied to an image, in the image's precision."""
        spectrum = self.forward(image)
        spectrum *= symbol
        return self.inverse(spectrum)


class Periodic(Basis):
    """The image repeats beyond its edges."""

    wraps = True

    def forward(self, image: Array) -> Array:
        return fft.rfft2(image)

    def inverse(self, spectrum: Array) -> Array:
        # Two passes, the first in place: irfft2 would copy the whole spectrum.
        return fft.irfft(fft.ifft(spectrum, axis=-2, overwrite_x=True), self.shape[1], overwrite_x=True)

    def symbol(self, kernel: Array) -> Array:
        padded = np.zeros(self.shape)
        rows, columns = ((np.arange(n) - n // 2) % size for n, size in zip(kernel.shape, self.shape, strict=True))
        np.add.at(padded, np.ix_(rows, columns), kernel)
        return fft.rfft2(padded)

    def frequencies(self) -> tuple[Array, Array]:
        return 2 * np.pi * fft.fftfreq(self.shape[0]), 2 * np.pi * fft.rfftfreq(self.shape[1])


class Reflexive(Basis):
    """The image is mirrored at its edges, each edge sample repeated."""

    wraps = False

    def forward(self, image: Array) -> Array:
        return fft.dctn(image, axes=(-2, -1), norm="ortho")

    def inverse(self, spectrum: Array) -> Array:
        return fft.idctn(spectrum, axes=(-2, -1), norm="ortho", overwrite_x=True)

    def symbol(self, kernel: Array) -> Array:
        if not is_doubly_symmetric(kernel):
            raise RestoreError(
                "reflexive borders need a PSF that is symmetric about its centre row and its centre column: "
                "use periodic borders for this one"
            )
        rows, columns = (
            np.cos(np.outer(w, np.arange(n) - n // 2)) for w, n in zip(self.frequencies(), kernel.shape, strict=True)
        )
        return rows @ kernel @ columns.T

    def frequencies(self) -> tuple[Array, Array]:
        rows, columns = (np.pi * np.arange(n) / n for n in self.shape)
        return rows, columns


def is_doubly_symmetric(kernel: Array) -> bool:
    """Whether mirroring either axis about the centre, entry n // 2, leaves the kernel as it is."""
    odd = np.pad(kernel, [(0, 1 - n % 2) for n in kernel.shape])
    return all(np.allclose(odd, np.flip(odd, axis), rtol=0, atol=1e-9 * np.abs(odd).max()) for axis in (0, 1))


def basis(boundary: str, shape: tuple[int, ...]) -> Basis:
    """The basis for "periodic" or "reflexive" borders, on images whose last two axes are those of `shape`."""
    if boundary == "periodic":
        return Periodic(shape)
    if boundary == "reflexive":
        return Reflexive(shape)
    raise unknown("boundary", boundary, ["periodic", "reflexive"])
