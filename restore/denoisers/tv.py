"""Total variation as a prior."""

from pydantic import PositiveFloat

from restore.arrays import Array
from restore.denoisers.base import Denoiser


class Tv(Denoiser):
    """The minimiser of ½‖u − f‖² + `weight`·σ·TV(u), by scikit-image's Chambolle projection."""

    name = "tv"

    weight: PositiveFloat = 0.75

    def denoise(self, image: Array, sigma: float) -> Array:
        from skimage.restoration import denoise_tv_chambolle

        axis = -1 if image.ndim == 3 else None
        return denoise_tv_chambolle(image, self.weight * sigma, channel_axis=axis) if sigma else image
