"""The words for things that several products show."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from restore.noises.mixture import label_of
from restore.operators.chain import in_words
from restore.report.analysis.agreement import UNTESTED
from restore.report.analysis.kinds import metric_of
from restore.report.formats.grid import Number
from restore.study.spec.conventions import Scoring
from restore.study.spec.model import Terms

QUOTED = " (quoted)"
MARKS = {"substitute": "†", "stand-in": "‡"}
_OBSERVATIONS = {
    "8-bit": "The observation is rounded to 8 bits",
    "8-bit-before-noise": "The blurred image is rounded to 8 bits before the noise is added",
}


def numbered(what: str, name: str, text: str) -> str:
    """A table's or figure's text after its number. A name that is no number shows only if there is no text."""
    return f"{what} {name}. {text}".strip() if name[:1].isdigit() or not text else text


def amount(difference: float, row: Any) -> str:
    """A difference in the metric of a row. Where lower is better, it says so in words."""
    metric = metric_of(row.kind)
    if metric.better == "higher":
        return f"{Number(difference, row.kind, sign='+')} {metric.unit or f'in {row.metric_label}'}"
    less = "fewer" if row.metric_label.endswith("s") else "less"
    return f"{Number(abs(difference), row.kind)} {less if difference < 0 else 'more'} {row.metric_label}"


def column_label(label: str, role: str) -> str:
    return label + QUOTED if role == "quoted" else label


def image_label(row: Any) -> str:
    """An image that is not the paper's own says so."""
    return f"{row.image} ({row.source})" if row.source in MARKS else row.image


def case_label(row: Any) -> str:
    return f"{image_label(row)}, {in_words(row.blur)}, {label_of(row.noise)}"


def whence(cells: pd.DataFrame) -> str:
    """A sentence on where the causes of these cells come from, if not from this run's diagnoses."""
    sentences = {
        "The causes come from the diagnoses of the reference run, which these cells repeat.": cells.from_reference,
        "Some misses are not tested, because the diagnoses were not run: add --evidence.": cells.cause == UNTESTED,
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies.any())


def remarks(rows: pd.DataFrame) -> Iterator[str]:
    """What was decided for some of these rows' images, each with the first few of those unless it holds for all."""
    made = rows[["image", "remarks"]].explode("remarks").dropna().drop_duplicates()
    for remark, images in made.groupby("remarks", sort=False).image:
        some = f"{', '.join(images[:5])}{f' and {len(images) - 5} more' * (len(images) > 5)}"
        yield f"{remark}." if len(images) == rows.image.nunique() else f"{remark} ({some})."


def _scored(scoring: Scoring) -> str:
    steps = {
        "after clipping": scoring.result == "clipped",
        "after rounding to 8 bits": scoring.result == "8-bit",
        "on the Y channel": scoring.channel == "y",
        f"without a border of {scoring.border} pixels": scoring.border,
        f"at the best shift within ±{scoring.shift:g} pixels, in steps of {scoring.shift_step:g}": scoring.shift,
    }
    return ", ".join(step for step, taken in steps.items() if taken)


def conventions(spec: Terms, metrics: list[str]) -> str:
    """The sentences that say how a table's numbers were measured."""
    rules = spec.conventions
    borders = "Open boundary" if rules.boundary == "valid" else f"{rules.boundary.capitalize()} boundary"
    parts = [f"{borders}, intensities on 0..{rules.scale:g}", _OBSERVATIONS.get(rules.observation)]
    if rules.noise_scale:
        parts[0] = f"{parts[0]}, σ on 0..{rules.noise_scale:g}"
    own = {name: entry.scoring for name, entry in spec.metrics.items() if entry.scoring}
    if set(metrics) - own.keys() and (how := _scored(spec.scoring)):
        parts.append(f"Scored {how}")
    for name in metrics:
        if name in own:
            parts.append(f"{spec.metric_label(name)} is scored {_scored(own[name]) or 'on the whole exact result'}")
        parts.append(spec.metric(name).explained(spec.metric_label(name), rules.scale))
    return ". ".join(filter(None, parts)) + "."
