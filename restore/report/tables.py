"""The job that writes one study's tables. Its stamp holds the cells, for the report."""

from pathlib import Path

from restore.files.atomic import write_text
from restore.report import verdicts
from restore.report.formats import WRITERS
from restore.report.layout import Grid, lay_out
from restore.report.publishing import publishing
from restore.report.results import Cell, Results, read_published
from restore.study.store import Record, Task


def grids(experiments: list[Results], cells: list[Cell], audit: Record | None) -> tuple[dict[str, Grid], Record]:
    """A study's tables by the stems of their files, and the findings or the ranking that sum it up."""
    laid_out: dict[str, Grid] = {}
    summary: Record = {}
    if audit:
        summary["findings"] = [found for results in experiments for found in verdicts.audit(results, audit["margins"])]
        laid_out["summary"] = verdicts.audit_grid(summary["findings"], audit)
    elif experiments[0].spec.ranking:
        summary["ranking"] = verdicts.ranking(experiments[0])
        laid_out["summary"] = verdicts.ranking_grid(experiments[0], summary["ranking"])
    for results in experiments:
        for name in results.spec.tables:
            laid_out[f"table-{name}"] = lay_out(results, name, [cell for cell in cells if cell.table == name])
    return laid_out, summary


def _failures(results: Results) -> list[Record]:
    return [
        {"case": f"{results.study}: {run.method} on {run.case.image}, {run.case.blur}, {run.case.noise}"} | record
        for run in results.runs()
        if "error" in (record := results.record(run))
    ]


def run(task: Task, output: Path) -> None:
    experiments = [Results(task["study"], described) for described in task["experiments"]]
    published = read_published(task["published"])
    cells = [cell for results in experiments for name in results.spec.tables for cell in results.cells(name, published)]
    laid_out, summary = grids(experiments, cells, task["audit"])
    with publishing(task, output) as record:
        for name, grid in laid_out.items():
            for suffix, writer in WRITERS.items():
                write_text(output.with_name(f"{name}.{suffix}"), writer(grid))
        record |= summary | {key: task[key] for key in ("study", "title", "audit")}
        record["cells"] = [vars(cell) for cell in cells]
        record["failures"] = [failure for results in experiments for failure in _failures(results)]
        record["images"] = {name: about for results in experiments for name, about in results.images.items()}
