"""The last job: results/cells.csv, the report's first page, and the scorecard for the terminal."""

import json
from collections import Counter
from dataclasses import astuple, fields
from pathlib import Path

from restore.files.atomic import write_text
from restore.report import agreement
from restore.report.escaping import as_csv
from restore.report.provenance import provenance
from restore.report.rendering import render
from restore.report.results import Cell
from restore.study.job import Job
from restore.study.store import Record

CELLS_VERSION = 1


def _scatter(cells: list[Cell]) -> Record | None:
    """The points of the plot of ours against published, in hundredths of a square's side."""
    points = [(c.published, c.value, c) for c in cells if c.kind in agreement.DECIBELS and c.difference is not None]
    values = [value for *pair, _ in points for value in pair if value is not None]
    if not values:
        return None
    low, high = int(min(values)) - 1, int(max(values)) + 2
    scale = 100 / (high - low)
    placed = [(round((x - low) * scale, 1), round((high - y) * scale, 1), cell) for x, y, cell in points if x and y]
    return {"low": low, "high": high, "points": sorted(placed, key=lambda point: point[2].role == "proposed")}


def _headline(study: Record) -> str:
    """One line on an audit or a ranking."""
    if "findings" in study:
        counts = Counter(finding["verdict"] for finding in study["findings"])
        return f"{counts.total()} claims: " + "; ".join(f"{verdict}, {n}" for verdict, n in counts.most_common())
    if "ranking" in study:
        return "Best first: " + "; ".join(f"{rank['method']} {rank['mean']:.2f}" for rank in study["ranking"][:5])
    return ""


def _reference(files: list[str], cells: list[Cell]) -> tuple[str, list[tuple[Cell, float]]]:
    shared, different = agreement.against_reference(cells, Path(files[0])) if files else (0, [])
    if not shared:
        return "This run shares no cell with the reference run.", []
    if different:
        return f"This run differs from the reference run in {len(different)} of {shared} shared cells.", different
    return f"This run agrees with the reference run in all {shared} shared cells.", []


def _terminal(studies: list[Record], reference: str) -> str:
    columns = ("Proposed", "Baselines", "Substitutes")
    width = max(len(study["study"]) for study in studies) + 2
    lines = [
        f"PSNR or SNR cells within {agreement.TOLERANCES['psnr']} dB of the published value; median distance in dB"
    ]
    lines.append(" " * width + "".join(f"{column:24}" for column in columns) + "Stand-ins")
    for study in studies:
        tallies = "".join(f"{study['tallies'][column]!s:24}" for column in columns)
        lines.append(f"{study['study']:{width}}" + (study["headline"] or f"{tallies}{study['stand_ins']}"))
    return "\n".join([*lines, reference, ""])


def run(job: Job) -> None:
    page, table, scorecard = job.output
    studies = [json.loads(Path(path).read_bytes()) for path in job.spec["summaries"]]
    for study in studies:
        study["cells"] = cells = [Cell(**cell) for cell in study["cells"]]
        study |= {"tallies": agreement.scorecard(cells), "scatter": _scatter(cells), "headline": _headline(study)}
        study["stand_ins"] = sum(cell.source == "stand-in" and cell.kind in agreement.DECIBELS for cell in cells)
    cells = [cell for study in studies for cell in study["cells"]]
    reference, different = _reference(job.input["reference"], cells)
    images = {(about["origin"], about["sha256"]): about for study in studies for about in study["images"].values()}
    header = [*(field.name for field in fields(Cell)), "format"]
    write_text(table, as_csv([header, *((*astuple(cell), CELLS_VERSION) for cell in cells)]))
    render(
        "front.html",
        page,
        smoke=job.spec["smoke"],
        studies=studies,
        tolerances=agreement.TOLERANCES,
        failures=[failure for study in studies for failure in study["failures"]],
        reference=reference,
        different=different,
        provenance=provenance(),
        images=[images[key] for key in sorted(images)],
    )
    write_text(scorecard, _terminal(studies, reference))
