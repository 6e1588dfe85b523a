"""Score one column's restorations of one image, and save each as an ordinary picture."""

import math
import traceback
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import imagecodecs
import numpy as np

from restore.arrays import Array
from restore.errors import RestoreError, cause_of
from restore.files.atomic import atomic
from restore.isolation import seeded
from restore.metrics.base import METRICS, ErrorMetric, Metric
from restore.metrics.error import minus
from restore.metrics.protocol import Protocol
from restore.study.cases import Run
from restore.study.spec.model import Value
from restore.study.tasks.archive import ArchiveTask, UpstreamError
from restore.study.tasks.degrade import Degrade, Window, within
from restore.study.tasks.image import ReadImage
from restore.study.tasks.solve import Restored, Solve
from restore.study.tasks.task import Failure, Notes
from restore.study.tasks.trace import Measure


@dataclass(frozen=True)
class Scores:
    """One record of scores.json: the `values` of the metrics, the observation's facts, and how the method ran.

    `stand_in` says that the kernel was one, and an observation's `credit` says where its image comes from. `curves` has
    the traced iterations, their seconds, and the values there. `remarks` are sentences for a table's notes, and
    `failed` has the cause for each metric that gave no value, with more in the `log`. `rms` is the result's error,
    where white is 1.
    """

    values: dict[str, float] = field(default_factory=dict)
    sigma: float = 0.0
    seed: int = 0
    window: Window = field(default_factory=list)
    stand_in: bool = False
    remarks: list[str] = field(default_factory=list)
    failed: dict[str, str] = field(default_factory=dict)
    log: str = ""
    credit: dict[str, str] = field(default_factory=dict)
    parameters: dict[str, Any] = field(default_factory=dict)
    tuned: dict[str, Value] = field(default_factory=dict)
    at_edge: list[str] = field(default_factory=list)
    cropped: bool = False
    rms: float = 0.0
    converged: bool | None = None
    iterations: int | None = None
    seconds: float | None = None
    curves: dict[str, list[Any]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Score(ArchiveTask):
    """`stems` names each run's picture. Without `restored`, the observations are scored, and the true image saved."""

    image: ReadImage
    degraded: Degrade
    restored: Solve | None
    stems: dict[Run, str]
    measures: dict[str, Measure]

    def read(self, run: Run) -> Scores | Failure:
        return self._load_or_failure(run, Scores)

    def picture(self, run: Run) -> Path:
        return self.output.with_name(f"{self.stems[run]}.png")

    @property
    def true_picture(self) -> Path:
        return self.output.parent.with_name("true.png")

    @property
    def plug_ins(self) -> tuple[Path, ...]:
        return tuple(path for each in self.measures.values() for path in METRICS.files_of(each.metric.name))

    @property
    def extras(self) -> list[Path]:
        return [*map(self.picture, self.stems), *([] if self.restored else [self.true_picture])]

    def compute(self, notes: Notes) -> None:
        if not self.restored:
            with suppress(UpstreamError):
                sharp = self.image.read()
                _save(self.true_picture, sharp.image, sharp.is_deep, notes)
        self._store(self.stems, lambda run: self._score(run, notes), notes)

    def _name(self, key: Run) -> str:
        return self.stems[key]

    def _score(self, run: Run, notes: Notes) -> Scores:
        restored = self.restored.read(run) if self.restored else None
        sharp, degraded, white = self.image.read(), self.degraded.read(run.case), self.degraded.rules.scale
        true, image = within(white * sharp.image, degraded.window), restored.image if restored else degraded.comparable
        pair, values, curves, failed = cache(lambda protocol: _compared(protocol, true, image, white)), {}, {}, {}
        for name, measure in self.measures.items():
            try:
                with seeded(degraded.seed):
                    before = _before(measure, true, degraded.comparable, white)
                    value = float(minus(_number(measure.metric, *pair(measure.protocol), white), before))
            except (Exception, SystemExit) as error:  # the other metrics keep their numbers
                if notes.raises:
                    raise
                traceback.print_exc()
                failed[name] = f"the metric {name}: {cause_of(error)}"
                notes.failures.append(failed[name])
                continue
            values[name] = value
            if restored and (curve := self._curve(name, restored, pair(measure.protocol)[0], white)):
                curves[name] = minus(curve, before).tolist()
        _save(self.picture(run), (restored or degraded).image / white, sharp.is_deep, notes)
        scores = Scores(values, degraded.sigma, degraded.seed, degraded.window, degraded.has_stand_in_kernel)
        scores = replace(
            scores, remarks=[*sharp.remarks, *degraded.remarks], failed=failed, log=notes.log * bool(failed)
        )
        return (
            _with_course(scores, restored, curves, white)
            if restored
            else replace(scores, credit=vars(self.image.credit()))
        )

    def _curve(self, name: str, restored: Restored, true: Array, white: float) -> list[float]:
        """A metric at the traced iterates, if they tell it."""
        measure = self.measures[name]
        if not (
            self.restored and isinstance(measure.metric, ErrorMetric) and measure.protocol in self.restored.protocols
        ):
            return [values[name] for values in restored.plotted if name in values]
        errors = np.array(restored.errors)[:, self.restored.protocols.index(measure.protocol)]
        return measure.metric.of_errors(errors, true, white).tolist()


def _number(metric: Metric, true: Array, result: Array, white: float) -> float:
    value = metric.score(true, result, white)
    if value is None or math.isnan(value):
        raise RestoreError(f"it returned {value}, which is no number")
    return float(value)


def _before(measure: Measure, true: Array, observed: Array, white: float) -> float:
    """What a gain is measured from: the observation as it is, neither clipped nor rounded."""
    if not measure.metric.is_gain:
        return 0.0
    return _number(measure.metric, *_compared(replace(measure.protocol, result="exact"), true, observed, white), white)


def _compared(protocol: Protocol, true: Array, image: Array, white: float) -> tuple[Array, Array]:
    """A result that is the true image, as nearly as its own precision can hold that, has no error."""
    reference, result = protocol.pair(true, image, white)
    rounding = np.finfo(np.result_type(image, np.float32)).eps * white
    is_exact = all(np.abs(a - b).max() <= rounding for a, b in zip(reference, result, strict=True))
    return reference, reference if is_exact else result


def _with_course(scores: Scores, restored: Restored, curves: dict[str, list[float]], white: float) -> Scores:
    iterations, seconds = restored.iterations, restored.seconds
    recorded = dict.fromkeys(name for values in restored.plotted for name in values if name not in curves)
    curves = curves | {name: [values.get(name, math.nan) for values in restored.plotted] for name in recorded}
    return replace(
        scores,
        **{name: getattr(restored, name) for name in ("parameters", "tuned", "at_edge", "cropped", "converged")},
        rms=math.sqrt(restored.errors[-1][0]) / white,
        iterations=iterations[-1] if iterations else None,
        seconds=seconds[-1] if seconds else None,
        curves={"iteration": iterations, "seconds": seconds, **curves} if iterations else {},
    )


def _save(path: Path, image: Array, is_deep: bool, notes: Notes) -> None:
    """An image on [0, 1] as a PNG, clipped, with 8 bits or with 16."""
    kind = np.uint16 if is_deep else np.uint8
    levels = np.rint(np.iinfo(kind).max * image.clip(0, 1)).astype(kind, order="C")
    with atomic(path) as partial:  # run lengths alone pack a photograph nearly as well, and several times faster
        partial.write_bytes(imagecodecs.png_encode(levels, level=1, strategy=3, filter=imagecodecs.PNG.FILTER.UP))
    notes.files.append(path)
