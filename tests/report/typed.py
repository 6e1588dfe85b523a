"""Measurements that are typed in, as an analysis or a product gets them."""

import pandas as pd

from restore.report.given import Given
from restore.study.cases import CELL
from restore.study.measurements import as_frame

USUAL = {"paper": "p", "table": "1", "blur": "b", "noise": "sigma=1", "source": "original", "status": "ok"}
LABELS = {"psnr": "PSNR", "ssim": "SSIM", "reerr": "ReErr", "seconds": "Time"}


def row(image, method, value, printed=None, metric="psnr", average=None, **more):
    """One draw's measurement. The method "m" is the proposed one, and the image may enter an `average`."""
    names = {"image": image, "method": method, "label": method.upper(), "metric": metric, "kind": metric}
    role, lines = "proposed" if method == "m" else "baseline", [(0, image), *([(1, average)] if average else [])]
    facts = {"metric_label": LABELS[metric], "role": role, "counts_in": lines, "value": value, "printed": printed}
    return USUAL | names | facts | more


def given(*rows, **options):
    printed = [[each[name] for name in (*CELL, "printed")] for each in rows if each["printed"] is not None]
    published = pd.DataFrame(printed, columns=[*CELL, "published"], dtype=object).astype({"published": float})
    return Given(as_frame(list(rows)), published.drop_duplicates(), **options)


def cells(*rows):
    """Their cells, each miss with its cause."""
    return given(*rows, trials=[]).cells
