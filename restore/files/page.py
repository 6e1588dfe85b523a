"""One picture from a file, with all that is kept about it, and the steps that every reader shares."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from restore.arrays import Array, Mask
from restore.automatic.scale import full_scale
from restore.errors import RestoreError
from restore.metrics.strips import strips

MAX_PIXELS = 250_000_000


class Resolution(NamedTuple):
    """Pixels per unit, across and down. The unit is "inch", "centimeter", or "none" if the file names none."""

    x: float
    y: float
    unit: str = "inch"

    def per(self, metres: float) -> tuple[int, int]:
        """Whole pixels in this length; zeros if the unit is unknown."""
        units = metres / {"inch": 0.0254, "centimeter": 0.01, "none": np.inf}[self.unit]
        return round(self.x * units), round(self.y * units)


@dataclass(frozen=True)
class FitsUnit:
    """Where in a FITS file a page came from. The headers and the other units are copied from there."""

    path: Path
    index: int
    others: tuple[str, ...]  # the names of the units with data that were not read


@dataclass(frozen=True)
class Page:
    """Samples in the file's own type and scale: (rows, columns) or (rows, columns, channels), alpha apart."""

    pixels: Array
    alpha: Array | None = None
    premultiplied: bool = False
    stated_white: int | None = None  # where the header gives less than the type's range
    resolution: Resolution | None = None
    profile: bytes | None = None  # ICC
    png_colour: tuple[tuple[bytes, bytes], ...] = ()  # PNG's other ways to state a colour space, as (type, data)
    exif: dict[int, Any] = field(default_factory=dict)  # the camera's record, by tag
    is_adobe_rgb: bool = False  # whether that record says so
    geo_tags: tuple[Any, ...] = ()  # a GeoTIFF's place on the map, as tifffile writes it
    no_data: float | None = None  # the value that those tags declare to stand for none
    imagej: str | None = None  # the description in which ImageJ keeps a stack's axes and calibration
    imagej_tags: tuple[Any, ...] = ()  # its labels and look-up tables, as tifffile writes them
    ome: str | None = None  # the XML of an OME-TIFF, on its first page
    planar: bool = False  # whether an OME-TIFF stores the page's channels one after the other
    tint: Array | None = None  # the palette through which a microscopist views the values
    fits: FitsUnit | None = None
    variable: str | None = None  # its name in a MATLAB file
    count: int = 1  # of the pages in its file
    warnings: tuple[str, ...] = ()

    @property
    def white(self) -> float:
        """The value that stands for white, as far as this picture alone suggests it."""
        gaps = self.gaps()
        return float(self.stated_white or full_scale(np.where(gaps, 0, self.pixels) if gaps.any() else self.pixels))

    @property
    def own_white(self) -> float | None:
        """The white that its tags or its type state, whatever it shows. Floats and wide integers state none."""
        is_bounded = self.pixels.dtype.kind in "iu" and self.pixels.itemsize <= 2
        return self.stated_white or (np.iinfo(self.pixels.dtype).max if is_bounded else None)

    @property
    def channels(self) -> int:
        """How many there are, without alpha."""
        return 1 if self.pixels.ndim == 2 else self.pixels.shape[2]

    def samples(self) -> Array:
        """The pixels with alpha as their last channel, contiguous."""
        return np.ascontiguousarray(self.pixels if self.alpha is None else np.dstack([self.pixels, self.alpha]))

    def gaps(self) -> Mask:
        """True at the samples that have the declared no-data value. It broadcasts to the pixels."""
        if self.no_data is None:
            return np.zeros((), bool)
        with np.errstate(over="ignore"):
            return np.isnan(self.pixels) if np.isnan(self.no_data) else self.pixels == self.no_data

    def check_finite(self) -> None:
        """Refuse a page with missing samples."""
        if self.gaps().any():
            raise RestoreError(f"it holds its no-data value, {self.no_data:g}: crop it to a part that has data")
        if not all(np.isfinite(self.pixels[rows]).all() for rows in strips(self.pixels.shape)):
            raise RestoreError("it holds NaN or infinite samples: fill them in, for instance with restore deblur")

    def with_pixels(self, pixels: Array) -> "Page":
        """The page with new samples. If they have another shape, all that describes the old ones is dropped."""
        if pixels.shape == self.pixels.shape:
            return replace(self, pixels=pixels)
        bare = Page(pixels, stated_white=self.stated_white, exif=self.exif, count=self.count, warnings=self.warnings)
        had_more = any(vars(self)[name] is not vars(bare)[name] for name in vars(self).keys() - {"pixels"})
        return (
            bare.warned("its shape has changed, so its alpha and its metadata, EXIF aside, were dropped")
            if had_more
            else bare
        )

    def warned(self, *warnings: str) -> Self:
        """The page with more to tell the user."""
        return replace(self, warnings=(*self.warnings, *warnings))

    def upright(self, orientation: object) -> Self:
        """The page as a viewer shows it, given its EXIF or TIFF orientation."""
        if orientation not in range(2, 9):
            return self
        sideways = orientation in (5, 6, 7, 8)
        down, across = (-1 if orientation in flipped else 1 for flipped in ((3, 4, 7, 8), (2, 3, 6, 7)))

        def turned(plane: Array) -> Array:
            return (plane.swapaxes(0, 1) if sideways else plane)[::down, ::across]

        resolution = self.resolution
        if resolution and sideways:
            resolution = resolution._replace(x=resolution.y, y=resolution.x)
        alpha = None if self.alpha is None else turned(self.alpha)
        return replace(self, pixels=turned(self.pixels), alpha=alpha, resolution=resolution)

    def without_palette(self) -> Self:
        """A page whose colours came from a palette: grey if they all are, unless its profile is for RGB."""
        pixels = self.pixels
        if self.profile or self.channels == 1 or any(np.ptp(pixels[s], axis=2).any() for s in strips(pixels.shape)):
            return self
        return replace(self, pixels=pixels[..., 0].copy())

    def without_inks(self) -> Self:
        """A CMYK page as RGB."""
        most = np.iinfo(self.pixels.dtype).max
        rgb = np.empty_like(self.pixels[..., :3])
        for rows in strips(rgb.shape):
            light = most - self.pixels[rows].astype(np.float64)
            rgb[rows] = np.rint(light[..., :3] * light[..., 3:4] / most)
        return replace(self, pixels=rgb, profile=None).warned("CMYK was converted to RGB, without a colour profile")


def split(samples: Array, has_alpha: bool) -> tuple[Array, Array | None]:
    """Pixels and alpha from decoded samples, in the machine's byte order. One-bit samples become 0 and 255."""
    if samples.dtype.kind not in "buif":
        raise RestoreError(f"its samples have type {samples.dtype}: save them as real numbers")
    if samples.dtype.kind == "b":
        samples = samples * np.uint8(255)
    elif not samples.dtype.isnative:
        samples = samples.byteswap(inplace=True).view(samples.dtype.newbyteorder())
    pixels, alpha = (samples[..., :-1], samples[..., -1].copy()) if has_alpha else (samples, None)
    return (pixels[..., 0] if pixels.shape[2:] == (1,) else pixels), alpha


def resolution_of(x: float, y: float, unit: str = "inch") -> Resolution | None:
    """The resolution, unless these are the numbers that writers put when they know none."""
    stated = 0 < x < np.inf and 0 < y < np.inf and (x, y) != (1, 1)
    return Resolution(float(x), float(y), unit) if stated else None


def check_size(rows: int, columns: int, channels: int = 1) -> None:
    """Refuse a page from its header, before memory is taken. Channels beyond four count as further pixels."""
    if min(rows, columns, channels) < 1:
        raise RestoreError(f"it has no pixels ({rows}×{columns}): export it again")
    if rows * columns * max(channels, 4) > 4 * MAX_PIXELS:
        bands = f"×{channels}" if channels > 4 else ""
        raise RestoreError(
            f"it is {rows}×{columns}{bands} pixels, over the limit of {MAX_PIXELS // 10**6} megapixels: "
            "crop it, or cut it into parts"
        )
