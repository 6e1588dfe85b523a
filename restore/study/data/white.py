"""One white for a test image and all that belongs to it. It never follows from how bright a picture is."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from restore.errors import RestoreError
from restore.files.page import Page

_UNIT = 2.5  # noise may take samples on 0..1 this far


class Scale(NamedTuple):
    """The `white` of a sharp image whose samples have this type, and whether that is the type's own."""

    white: float
    dtype: str
    is_usual: bool

    def white_of(self, page: Page, path: Path) -> float:
        """That of a capture or a result. A file of the same type shares the image's."""
        if page.stated_white or page.pixels.dtype.name != self.dtype:
            return page.own_white or (1 if _peak(page) <= _UNIT else self.white)
        if not self.is_usual and page.own_white and _peak(page) > _UNIT * self.white:
            raise RestoreError(f"{path} reaches {_peak(page):g}, but white is {self.white:g}: save it on that scale")
        return self.white


def scale_of(page: Page, path: Path, stated: float | None, is_in_a_set: bool) -> Scale:
    """Floats beyond 0..1 state no white. One image may suggest it, but a set's members could each suggest another."""
    usual = Page(page.pixels).own_white or 1
    if not (white := stated or page.own_white) and _peak(page) > _UNIT and is_in_a_set:
        raise RestoreError(f"{path} reaches {_peak(page):g}, and its type has no white: give its set a `white`")
    white = white or (page.white if _peak(page) > _UNIT else 1)
    if stated and _peak(page) > _UNIT * stated:
        raise RestoreError(f"{path} reaches {_peak(page):g}, far beyond `white: {stated:g}`: correct that key")
    return Scale(float(white), page.pixels.dtype.name, white == usual)


def _peak(page: Page) -> float:
    return float(np.nanmax(page.pixels))
