"""One figure, as PNG and PDF."""

import json
from pathlib import Path

from matplotlib.figure import Figure

from restore.report import panels, plots
from restore.report.results import results_of
from restore.report.style import save
from restore.study.job import Job
from restore.study.spec import Convergence, Curves, Gallery, Panels


def _drawn(job: Job) -> Figure:
    if job.input["summary"]:
        summary = json.loads(Path(job.input["summary"][0]).read_bytes())
        return plots.findings(summary["findings"]) if "findings" in summary else plots.ranking(summary["ranking"])
    (results,) = results_of(job)
    (spec,) = results.spec.figures.values()
    pictures = panels.Pictures(results, dict(zip(job.spec["pictures"], job.input["pictures"], strict=True)))
    if isinstance(spec, Gallery):
        return panels.gallery(pictures, list(results.images))
    if isinstance(spec, Panels):
        return panels.panels(pictures, spec)
    if isinstance(spec, Curves):
        return plots.curves(spec)
    return plots.convergence(results, spec) if isinstance(spec, Convergence) else plots.sweep(results, spec)


def run(job: Job) -> None:
    figure = _drawn(job)
    for path in job.output:
        save(figure, path)
