"""The job that draws one study's figures, each as PNG and PDF."""

from collections.abc import Iterator
from pathlib import Path

from matplotlib.figure import Figure

from restore.report import panels, plots
from restore.report.publishing import publishing, read_stamp
from restore.report.results import Results
from restore.report.style import save
from restore.study.spec import Convergence, Curves, Gallery, Panels
from restore.study.store import Task


def _drawn(task: Task) -> Iterator[tuple[str, Figure, bool]]:
    """Each figure with the stem of its files, and whether it shows a test image."""
    if task["summary"]:
        summary = read_stamp(task["summary"])
        yield (
            "summary",
            plots.findings(summary["findings"]) if summary["audit"] else plots.ranking(summary["ranking"]),
            False,
        )
    for described in task["experiments"]:
        results = Results(task["study"], described)
        pictures = panels.Pictures(results, described)
        for name, spec in results.spec.figures.items():
            if isinstance(spec, Gallery):
                figure = panels.gallery(pictures, described["gallery"])
            elif isinstance(spec, Panels):
                figure = panels.panels(pictures, spec)
            elif isinstance(spec, Curves):
                figure = plots.curves(spec)
            elif isinstance(spec, Convergence):
                figure = plots.convergence(results, spec)
            else:
                figure = plots.sweep(results, spec)
            yield f"figure-{name}", figure, isinstance(spec, Gallery | Panels)


def run(task: Task, output: Path) -> None:
    with publishing(task, output) as record:
        record["photograph_free"] = []
        for name, figure, photographic in _drawn(task):
            for suffix in (".png", ".pdf"):
                save(figure, output.with_name(name + suffix))
            record["photograph_free"] += [] if photographic else [name]
