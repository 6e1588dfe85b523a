"""The job that writes one study's page of the report, with all that its cells open."""

import json
import shlex
import shutil
from pathlib import Path
from typing import Any

from restore.files.atomic import write_text
from restore.report import agreement, layout
from restore.report.publishing import publishing, read_stamp
from restore.report.rendering import render
from restore.report.results import Cell, Results
from restore.report.tables import grids
from restore.study.cases import digest
from restore.study.experiments import Run, run_id
from restore.study.store import Record, Task


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_rounded(item) for item in value]
    return float(f"{value:.5g}") if isinstance(value, float) else value


def _case(results: Results, run: Run, folder: Path, options: list[str]) -> tuple[str, Record]:
    """A run's name, and what its dialog shows. Its two views are written into `folder`."""
    name, record, case = run_id(results.study, results.name, run), results.record(run), run.case
    shown = {
        "title": f"{results.spec.label(run.method)}: {case.image}, {case.blur}, {layout.noise_label(case.noise)}",
        "command": shlex.join(["restore", "reproduce", results.study, *options, "--case", name]),
    }
    if "error" in record:
        return name, shown | {"facts": {"Failed": record["error"], "Log": record["log"]}}
    views = {"before": f"{digest(results.name, case)}.png", "after": f"{name}.png"}
    for view, file in views.items():
        if not (folder / file).exists():
            (folder / file).write_bytes(results.store(run).bytes(f"{run.key}/{view}.png"))
    labels = {metric: layout.metric_label(results.spec, metric) for metric in record["values"]}
    facts = {labels[metric]: value for metric, value in record["values"].items()}
    facts |= {key.capitalize(): record[key] for key in ("iterations", "seconds", "converged", "seed") if key in record}
    facts["Noise level"] = record["sigma"]
    if run.method in results.spec.methods and results.spec.methods[run.method].prefilter:
        facts["Input"] = "denoised by BM3D"
    marks = dict.fromkeys(record.get("tuned", ()), " (tuned)")
    marks |= dict.fromkeys(record.get("at_edge", ()), " (tuned, at the edge of its range)")
    used = record.get("tuned", {}) | record.get("parameters", {})
    parameters = {key + marks.get(key, ""): value for key, value in used.items() if value is not None}
    curves = record.get("curves", {})
    metric = next((metric for metric in labels if results.spec.metric(metric).kind in agreement.DECIBELS), None)
    curve = {"label": labels[metric], "x": curves["iteration"], "y": curves[metric]} if curves and metric else None
    return name, _rounded(shown | views | {"facts": facts, "parameters": parameters, "curve": curve})


def _shade(cells: list[Cell]) -> str:
    """A place's class, from its PSNR or SNR if it has one."""
    if cells[0].status == "failed":
        return "failed"
    leading = next((cell for cell in cells if cell.kind in agreement.DECIBELS), cells[0])
    distance = agreement.distance(leading)
    return "" if distance is None else "agrees" if distance <= 1 else "near" if distance <= 2 else "far"


def _differences(cells: list[Cell]) -> str:
    if all(cell.difference is None for cell in cells):
        return ""
    return "/".join(layout.number(cell.difference, cell.kind, "+") for cell in cells).replace("-", "−")


def run(task: Task, output: Path) -> None:
    experiments = [Results(task["study"], described) for described in task["experiments"]]
    stamp, folder = read_stamp(task["tables"]), output.parent
    cells = [Cell(**cell) for cell in stamp["cells"]]
    options = ["--smoke"] * task["smoke"] + (["--images", task["images"]] if task["images"] else [])
    with publishing(task, output):
        shutil.rmtree(folder / "views", ignore_errors=True)
        (folder / "views").mkdir(parents=True)
        runs = [
            (results, run) for results in experiments for run in results.runs() if run.case.draw == results.draws[0]
        ]
        cases = dict(_case(results, run, folder / "views", options) for results, run in runs)
        write_text(folder / "cases.js", f"const CASES = {json.dumps(cases, separators=(',', ':'))};\n")
        for name in task["captions"]:
            for suffix in (".png", ".pdf"):
                shutil.copyfile(Path(task["figures"]).with_name(name + suffix), folder / (name + suffix))
        render(
            "page.html",
            folder / "index.html",
            task=task,
            spec=None if stamp["audit"] else experiments[0].spec,
            grids=grids(experiments, cells, stamp["audit"])[0],
            compared=any(cell.difference is not None for cell in cells),
            tolerances=agreement.TOLERANCES,
            failures=stamp["failures"],
            layout=layout,
            shade=_shade,
            differences=_differences,
        )
