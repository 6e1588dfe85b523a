"""The data that case.js and viewer.js show when a number of a page is clicked: each run, and each case's scene."""

import shlex
import shutil
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
from PIL import Image

from restore.report.formats.grid import Number
from restore.report.formats.wording import case_label
from restore.study.cases import CASE, DEGRADED, FAILED, digest
from restore.study.data.cropping import SIDE
from restore.study.spec.model import Terms

_SCENE = ["experiment", *CASE, "draw"]
_SOURCES = {"substitute": "a substitute, not the paper's own", "stand-in": "a built-in stand-in, not compared"}


@dataclass
class Dialogs:
    """For the page in `folder`. `options` are those that the command for one case needs, and `terms` by experiment."""

    folder: Path
    options: list[str]
    terms: dict[str, Terms]
    runs: dict[str, dict[str, Any]] = field(default_factory=dict)
    scenes: dict[str, dict[str, Any]] = field(default_factory=dict)
    views: set[Path] = field(default_factory=set)

    def add(self, rows: pd.DataFrame, cells: pd.DataFrame) -> None:
        """Take in every method's run on each case that one of these cells opens."""
        of_run, runs = defaultdict(list), rows[(rows.case != "") & (rows.figure == "")].drop_duplicates("case")
        for cell in cells.itertuples():
            of_run[cell.image, cell.blur, cell.noise, cell.method].append(cell)
        runs = runs.merge(runs[runs.case.isin(cells.case)][_SCENE].drop_duplicates())
        observations: dict[str, Any] = {}
        for run in runs.sort_values("method", key=lambda names: names != DEGRADED, kind="stable").itertuples():
            observed = observations.setdefault(scene := digest(*(getattr(run, name) for name in _SCENE)), run)
            command = shlex.join(["restore", "reproduce", run.paper, *self.options, "--case", run.case])
            shown = {"label": run.label, "title": f"{run.label}: {case_label(run)}", "command": command}
            if failed := next((each for each in (run, observed) if each.error), None):
                cause = {"Failed": failed.error, "Log": failed.log}
                shown["facts"] = cause if failed.status == FAILED else {"Not applicable": failed.error}
            else:
                shown |= self._result(run, scene, of_run[run.image, run.blur, run.noise, run.method])
            self.runs[run.case] = _rounded(shown)

    def _result(self, run: Any, scene: str, cells: list[Any]) -> dict[str, Any]:
        if scene not in self.scenes:
            with Image.open(run.true_picture) as opened:
                height, width = [stop - start for start, stop in run.window] or opened.size[::-1]
            true, size = self._view(run.true_picture, digest(run.true_picture)), {"width": width, "height": height}
            self.scenes[scene] = {"true": true, "window": run.window or [(0, 0), (0, 0)], "size": size, "runs": []}
        self.scenes[scene]["runs"].append(run.case)
        terms = self.terms[run.experiment]
        shown = {"scene": scene, "picture": self._view(run.picture, run.case), "parameters": _parameters(run)}
        scores = (f"{terms.metric_label(name)} {Number(x, terms.metric(name).name)}" for name, x in run.scores.items())
        shown |= {"scores": ", ".join(scores), "rms": run.rms}
        for name in [name for name in run.scores if name in run.curves and terms.metric(name).unit == "dB"][:1]:
            shown["curve"] = {"label": terms.metric_label(name), "x": run.curves["iteration"], "y": run.curves[name]}
        return shown | {"facts": _facts(run, cells, terms)}

    def _view(self, picture: str, stem: str) -> dict[str, str]:
        """A picture's place among the results, and a second name for it inside the report, which can then be moved."""
        if (view := self.folder / "views" / f"{stem}.png") not in self.views:
            view.unlink(missing_ok=True)
            try:
                view.hardlink_to(picture)
            except OSError:
                shutil.copyfile(picture, view)
            self.views.add(view)
        return {"view": f"views/{stem}.png", "path": picture}


def _facts(run: Any, cells: list[Any], terms: Terms) -> dict[str, object]:
    """Where a cell sums up several draws, the dialog says that it shows one, and gives the cell's number too."""
    drawn, entry = [cell for cell in cells if cell.draws > 1], terms.methods.get(run.method)
    facts: dict[str, object] = {"This is": f"draw {run.draw} of the noise alone, counted from 0" if drawn else None}
    facts |= {terms.metric_label(metric): value for metric, value in run.scores.items()}
    for cell in (cell for cell in cells if pd.notna(cell.published) and cell.source != "stand-in"):
        whose = f" for {run.method.upper()}" if run.replacement else ""
        facts[f"Published {cell.metric_label}{whose}"] = str(Number(cell.published, cell.kind))
    facts |= {
        "Image": _SOURCES.get(run.source),
        "Calibrated": "a parameter was inferred from the paper's results" if run.calibrated else None,
        **{"Iterations": run.iterations, "Seconds": run.seconds, "Converged": run.converged},
        **{"Seed": run.seed, "Noise level": run.sigma},
        "Input": "denoised by BM3D" if entry and entry.prefilter else None,
        "Tuned on": f"a crop of {SIDE}×{SIDE} pixels" if run.cropped else None,
    }
    for cell in drawn:
        centre = f"the {'mean' if cell.is_mean else 'median'} of {cell.draws} draws"
        facts[f"In the table: {cell.metric_label}, {centre}"] = str(Number(cell.value, cell.kind))
    return {name: value for name, value in facts.items() if pd.notna(value)}


def _parameters(run: Any) -> dict[str, object]:
    marks = dict.fromkeys(run.tuned, " (tuned)")
    marks |= dict.fromkeys(run.at_edge, " (tuned, at the edge of its range)")
    used = run.tuned | run.parameters
    return {name + marks.get(name, ""): value for name, value in used.items() if value is not None}


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_rounded(item) for item in value]
    return float(f"{value:.5g}") if isinstance(value, float) else value
