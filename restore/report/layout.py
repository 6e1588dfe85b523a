"""A table laid out as in its paper, before it is written in any format."""

from dataclasses import dataclass, field
from typing import Self

from restore.report.agreement import DECIBELS
from restore.report.cells import Cell
from restore.report.results import Results
from restore.study.cases import parse_noise
from restore.study.experiments import cases_of
from restore.study.spec import Scoring, Spec, Table
from restore.study.store import Record

QUOTED = " (quoted)"
MARKS = {"substitute": "†", "stand-in": "‡"}
_LEGEND = {"substitute": "† substitute image.", "stand-in": "‡ built-in stand-in image, not compared."}
_FORMATS = {
    "psnr": ".2f",
    "snr": ".2f",
    "isnr": ".2f",
    "ssim": ".4f",
    "reerr": ".4f",
    "seconds": ".2f",
    "parameter": ".3g",
}
_NAMES = {"psnr": "PSNR", "snr": "SNR", "isnr": "ISNR", "ssim": "SSIM", "reerr": "ReErr"}
_OBSERVATIONS = {
    "8-bit": "The observation is rounded to 8 bits",
    "8-bit-before-noise": "The blurred image is rounded to 8 bits before the noise is added",
}
_VARIANTS = {"valid": "whole windows only", "downsampled": "Wang's, downsampled", "matlab": "MATLAB's ssim()"}


@dataclass
class Grid:
    """`stubs` name the leading columns. A place holds text, or the cells that share it, one for each metric."""

    title: str
    note: str
    stubs: list[str]
    columns: list[tuple[str, ...]] = field(default_factory=list)
    rows: dict[tuple[str, ...], dict[tuple[str, ...], list[Cell] | str]] = field(default_factory=dict)

    def put(self, row: tuple[str, ...], column: tuple[str, ...], content: Cell | str) -> None:
        if column not in self.columns:
            self.columns.append(column)
        places = self.rows.setdefault(row, {})
        before = places.get(column)
        places[column] = (
            content if isinstance(content, str) else [*(before if isinstance(before, list) else []), content]
        )

    def dump(self) -> Record:
        """The table as JSON data."""
        places = [
            (row, column, place if isinstance(place, str) else list(map(vars, place)))
            for row, places in self.rows.items()
            for column, place in places.items()
        ]
        return {"title": self.title, "note": self.note, "stubs": self.stubs, "columns": self.columns, "places": places}

    @classmethod
    def load(cls, data: Record) -> Self:
        """The inverse of `dump`."""
        grid = cls(data["title"], data["note"], data["stubs"], list(map(tuple, data["columns"])))
        for row, column, place in data["places"]:
            for content in [place] if isinstance(place, str) else (Cell(**cell) for cell in place):
                grid.put(tuple(row), tuple(column), content)
        return grid

    def stub_rows(self) -> list[tuple[tuple[str, ...], list[str]]]:
        """Each row's key, and its stubs with those left blank that repeat the row above."""
        keys = list(self.rows)
        return [
            (key, ["" if n + 1 < len(key) and key[: n + 1] == above[: n + 1] else stub for n, stub in enumerate(key)])
            for above, key in zip([(), *keys], keys, strict=False)
        ]

    def header_rows(self) -> list[list[tuple[str, int]]]:
        """For each level of the column headings, each heading and the number of columns that it spans."""
        levels = []
        for depth in range(len(self.columns[0]) if self.columns else 0):
            spans: list[tuple[str, int]] = []
            for left, column in zip([(), *self.columns], self.columns, strict=False):
                if left[: depth + 1] == column[: depth + 1]:
                    spans[-1] = (column[depth], spans[-1][1] + 1)
                else:
                    spans.append((column[depth], 1))
            levels.append(spans)
        return levels


def number(value: float | None, kind: str, sign: str = "") -> str:
    """A value with the digits that suit its kind of metric."""
    if value is None:
        return "–"
    return format(value, sign + "z" + _FORMATS.get(kind, ".0f" if float(value).is_integer() else ".1f"))


def ours(cells: list[Cell]) -> str:
    if any(cell.status == "failed" for cell in cells):
        return "failed"
    if cells[0].role == "quoted":
        return "/".join(number(cell.published, cell.kind) for cell in cells)
    return "/".join(number(cell.value, cell.kind) for cell in cells) + "*" * cells[0].calibrated


def spread(cells: list[Cell]) -> str:
    """The deviation, or the lowest and highest, of a place's draws: of its PSNR or SNR, if it has one."""
    cell = next((cell for cell in cells if cell.kind in DECIBELS), cells[0])
    if cell.deviation is not None:
        return f"± {number(cell.deviation, cell.kind)}"
    return "" if cell.low is None else f"[{number(cell.low, cell.kind)}, {number(cell.high, cell.kind)}]"


def printed(cells: list[Cell]) -> str:
    """The published values of a place, unless it shows a stand-in image."""
    if all(cell.published is None or cell.source == "stand-in" or cell.role == "quoted" for cell in cells):
        return ""
    return "/".join(number(cell.published, cell.kind) for cell in cells)


def metric_label(spec: Spec, name: str) -> str:
    return spec.metric(name).label or _NAMES.get(name, name)


def noise_label(noise: str) -> str:
    words = {
        "sigma": "σ = {:g}",
        "bsnr": "BSNR {:g}",
        "poisson": "Poisson {:g}",
        "salt-pepper": "salt and pepper {:.0%}",
        "random": "random {:.0%}",
    }
    return ", ".join(words[kind].format(amount) for kind, amount in parse_noise(noise).items()) or "no noise added"


def _scored(scoring: Scoring) -> str:
    steps = {
        "after clipping": scoring.result == "clipped",
        "after rounding to 8 bits": scoring.result == "8-bit",
        "on the Y channel": scoring.channel == "y",
        f"without a border of {scoring.border} pixels": scoring.border,
        f"at the best shift within ±{scoring.shift:g} pixels, in steps of {scoring.shift_step:g}": scoring.shift,
    }
    return ", ".join(step for step, taken in steps.items() if taken)


def conventions(spec: Spec, metrics: list[str]) -> str:
    """The sentences that say how a table's numbers were measured."""
    rules = spec.conventions
    borders = "Open boundary" if rules.boundary == "valid" else f"{rules.boundary.capitalize()} boundary"
    parts = [f"{borders}, intensities on 0..{rules.scale:g}"]
    parts[0] += f", σ on 0..{rules.noise_scale:g}" if rules.noise_scale else ""
    parts += [_OBSERVATIONS[rules.observation]] if rules.observation != "exact" else []
    parts += [f"Scored {how}"] if metrics and (how := _scored(spec.scoring)) else []
    for name in metrics:
        metric, label = spec.metric(name), metric_label(spec, name)
        if metric.scoring:
            parts.append(f"{label} is scored {_scored(metric.scoring) or 'on the whole exact result'}")
        if metric.kind == "psnr":
            peak = "the true image's maximum" if metric.peak == "max" else f"{metric.peak or rules.scale:g}"
            parts.append(f"{label} in dB, with peak {peak}")
        elif metric.kind == "ssim":
            parts.append(f"{label}: {_VARIANTS[metric.variant]}, range {metric.range or rules.scale:g}")
        elif metric.kind == "snr":
            parts.append("SNR in dB, against the norm of the true image")
        elif metric.kind == "isnr":
            parts.append(f"{label} in dB: the result's PSNR minus the observation's")
        elif metric.kind == "seconds":
            parts.append("Seconds on one core, without compilation or scoring")
    return ". ".join(parts) + "."


def _axis_label(spec: Spec, axis: str, cell: Cell) -> str:
    if axis == "image":
        return cell.image + MARKS.get(cell.source, "")
    if axis == "blur":
        return spec.labels.get(cell.blur, cell.blur)
    if axis == "noise":
        return noise_label(cell.noise)
    return cell.label + QUOTED * (cell.role == "quoted") if axis == "method" else metric_label(spec, cell.metric)


def _in_order(keys: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """The keys grouped by each axis in turn, every group where it first appears."""
    first: dict[tuple[str, ...], int] = {}
    for key in keys:
        for n in range(len(key)):
            first.setdefault(key[: n + 1], len(first))
    return sorted(keys, key=lambda key: [first[key[: n + 1]] for n in range(len(key))])


def lay_out(results: Results, name: str, cells: list[Cell]) -> Grid:
    """A table of the spec, from its cells."""
    spec, table = results.spec, results.spec.tables[name]
    grid = Grid(f"Table {name}. {table.title}".strip(), "", [axis.capitalize() for axis in table.rows])
    if not table.metrics:
        return _blurs(grid, spec, table)
    for cell in cells:
        row, column = (tuple(_axis_label(spec, axis, cell) for axis in axes) for axes in (table.rows, table.columns))
        grid.put(row, column or ("",), cell)
    grid.columns = _in_order(grid.columns)
    grid.rows = {key: grid.rows[key] for key in _in_order(list(grid.rows))}
    notes = [conventions(spec, table.metrics)]
    if "metric" not in (*table.rows, *table.columns):
        notes.insert(0, "/".join(metric_label(spec, metric) for metric in table.metrics) + ".")
    if (draws := max((cell.draws for cell in cells), default=1)) > 1:
        centre, width = ("mean", "± their deviation") if results.is_averaged(name) else ("median", "[lowest, highest]")
        leading = next((cell for cell in cells if cell.kind in DECIBELS), cells[0]).metric
        width += (
            f" in {metric_label(spec, leading)}"
            if table.metrics[1:] and "metric" not in (*table.rows, *table.columns)
            else ""
        )
        notes.append(f"Each cell is the {centre} of {draws} draws of the noise, with {width}.")
    if any(cell.role == "quoted" for cell in cells):
        notes.append("A quoted column holds published values only, and was not computed here.")
    if any(printed([cell]) for cell in cells):
        notes.append("Published values in round brackets.")
    if any(cell.calibrated for cell in cells):
        notes.append("* calibrated: it uses a value that was inferred from the paper's results.")
    notes += [text for source, text in _LEGEND.items() if any(cell.source == source for cell in cells)]
    for key in table.methods:
        if key in spec.methods and spec.methods[key].stand_in:
            notes.append(f"{spec.label(key)}: not {key.upper()} itself, whose published values stand beside it.")
    grid.note = " ".join(notes)
    return grid


def _blurs(grid: Grid, spec: Spec, table: Table) -> Grid:
    """The table of problems: which blur of each family an image gets."""
    for case in cases_of(table.cases):
        grid.put((case.image,), (spec.labels.get(case.blur, case.blur),), case.blur)
    grid.stubs, grid.note = ["Image"], conventions(spec, [])
    return grid
