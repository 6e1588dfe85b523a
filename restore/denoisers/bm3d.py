"""BM3D as a prior."""

from restore.arrays import Array, from_planes, to_planes
from restore.bm3d.denoising import denoising_stages
from restore.denoisers.base import Denoiser


class Bm3d(Denoiser):
    """Block matching and 3-D filtering, or for colour CBM3D."""

    name = "bm3d"

    def denoise(self, image: Array, sigma: float) -> Array:
        *_, planes = denoising_stages(to_planes(image), sigma)
        return from_planes(planes, image.ndim)
