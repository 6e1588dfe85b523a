"""Scoring one image file against another, whatever type and scale each has."""

from pathlib import Path
from typing import Any

import numpy as np

from restore.errors import RestoreError, about
from restore.files.images import read_pages
from restore.files.page import Page
from restore.metrics.protocol import Protocol
from restore.metrics.psnr import Psnr
from restore.metrics.reerr import RelativeError
from restore.metrics.snr import Snr
from restore.metrics.ssim import ssim
from restore.metrics.strips import check_same_shape

_FAR_BELOW_ZERO = -0.25  # of white: further than a reference's noise or ringing goes
_UNIT = 2.5  # noise may take samples on 0..1 this far
_FAR_APART = 8  # times: two files that seem to differ so in their scale are not compared on a guess


def score_files(
    reference: Path, image: Path, variant: str, data_range: float | None, stated: float | None, protocol: Protocol
) -> list[dict[str, Any]]:
    """For each page: the four scores, the range behind PSNR and SSIM, and the value taken as white in each file.

    `data_range` is in the reference's units, and `stated` is the white of the image.
    """
    scores = []
    for truth, page in zip(read_pages(reference), read_pages(image), strict=True):
        if truth.count != page.count:
            raise RestoreError(f"{reference} has {truth.count} page(s) but {image} has {page.count}: give both as many")
        for path, checked in ((reference, truth), (image, page)):
            with about(path):
                checked.check_finite()
        with about(f"{reference} and {image}"):
            (black, peak), (low, white) = _scales(truth, page, data_range, stated)
        a, b = truth.pixels, page.pixels
        if (low, white) != (black, peak):
            b = (b.astype(np.float64) - low) * (peak - black) / (white - low) + black
        top = truth.white if peak == 1 and truth.white < 1 else peak  # data on a scale of its own
        span = data_range or (2 * top if _is_signed(truth, top) else top)
        with about(f"{reference} and {image}"):
            check_same_shape(a, b)
            a, b = protocol.pair(a, b.astype(float) if protocol.shift else b, span)
            errors = {metric.name: metric.score(a, b, span) for metric in (Psnr(), Snr(), RelativeError())}
        similarity = {"ssim": ssim(a, b, span, variant), "ssim_variant": variant, "data_range": span}
        scores.append({**errors, **similarity, "reference_scale": peak, "image_scale": white})
    return scores


def _is_signed(page: Page, white: float) -> bool:
    """Whether its values run from −white to white. Other data below zero, such as −128..127, may span just `white`."""
    least, most = float(page.pixels.min()), float(page.pixels.max())
    return least < _FAR_BELOW_ZERO * white and (white == 1 or most - least > white)


def _scales(reference: Page, image: Page, span: float | None, stated: float | None) -> list[tuple[float, float]]:
    """The two values in each file that match: 0 and white, or −1 and 1 where those were saved as 0 and white."""
    peak = span if span and not _is_signed(reference, span / 2) else _white(reference, image)
    if stated:
        white = stated
    elif reference.pixels.dtype == image.pixels.dtype and (span or image.own_white):
        peak = peak if span or reference.stated_white else image.stated_white or peak
        white = image.stated_white or peak
    else:
        white = _white(image, reference, None if _reach(reference) <= _UNIT else peak)
        _check_alike(reference, image, peak, white)
    pages = (reference, peak, image), (image, white, reference)
    return [
        (-1.0 * (level == 1 and other.pixels.dtype.kind == "u" and _is_centred(page)), level)
        for page, level, other in pages
    ]


def _white(page: Page, other: Page, shared: float | None = None) -> float:
    """That of its tags or type. Floats are on 0..1, or else in the grey levels of the other file, if that has any."""
    if page.own_white:
        return page.own_white
    if _reach(page) <= _UNIT:
        return 1.0
    return shared or other.own_white or page.white


def _reach(page: Page) -> float:
    """How far from 0 its samples go, but for a few that may be outliers."""
    samples = page.pixels.ravel()[:: page.pixels.size // 2**20 + 1]
    return float(np.quantile(np.abs(samples.astype(float)), 0.999, method="lower"))


def _check_alike(reference: Page, image: Page, peak: float, white: float) -> None:
    """Brightness never chooses a scale. It can only show that one which no file states is in doubt."""
    first, second = _reach(reference) / peak, _reach(image) / white
    if not (reference.pixels.dtype.kind == image.pixels.dtype.kind == "f") and max(first, second) > _FAR_APART * min(
        first, second
    ):
        raise RestoreError(
            f"with white at {peak:g} and {white:g}, one is far darker than the other: "
            "give the white of each, with --range and --image-white"
        )


def _is_centred(page: Page) -> bool:
    """Whether it is on −1..1. Noise takes single samples below zero, but not the mean of 64 in a row."""
    samples = page.pixels.ravel()
    return bool(samples[: len(samples) // 64 * 64].reshape(-1, 64).mean(axis=1).min(initial=0) < _FAR_BELOW_ZERO)
