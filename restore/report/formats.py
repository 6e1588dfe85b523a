"""A laid-out table as CSV, Markdown and LaTeX."""

from collections.abc import Callable
from itertools import accumulate, pairwise

from restore.report.escaping import as_csv, latex, markdown
from restore.report.layout import Grid, ours, printed
from restore.report.results import Cell


def _texts(place: list[Cell] | str | None) -> tuple[str, str]:
    """Our value and the published one."""
    return (ours(place), printed(place)) if isinstance(place, list) else (place or "", "")


def to_csv(grid: Grid) -> str:
    """One column for each number of ours, each followed by its published value. The last column has the conventions."""
    columns: dict[tuple[tuple[str, ...], str], bool] = {}
    for column in grid.columns:
        for place in (places.get(column) for places in grid.rows.values()):
            for cell in place if isinstance(place, list) else ():
                columns[column, cell.metric] = columns.get((column, cell.metric), False) or bool(printed([cell]))
            if isinstance(place, str):
                columns[column, ""] = False
    header: list[object] = [*grid.stubs]
    for (column, metric), compared in columns.items():
        name = " ".join([*column, *([] if metric.lower() in map(str.lower, column) else [metric])]).strip()
        header += [name, f"{name} published"] if compared else [name]
    rows = [[*header, "Conventions"]]
    for key, places in grid.rows.items():
        row: list[object] = [*key]
        for (column, metric), compared in columns.items():
            row += _csv_pair(places.get(column), metric)[: 1 + compared]
        rows.append([*row, grid.note if len(rows) == 1 else ""])
    return as_csv(rows)


def _csv_pair(place: list[Cell] | str | None, metric: str) -> list[object]:
    if not isinstance(place, list):
        return [_number_or_text(place), None]
    for cell in place:
        if cell.metric == metric:
            return ["failed" if cell.status == "failed" else cell.value, cell.published if printed([cell]) else None]
    return [None, None]


def _number_or_text(text: str | None) -> object:
    try:
        return float(text or "")
    except ValueError:
        return text


def to_markdown(grid: Grid) -> str:
    def line(texts: list[str]) -> str:
        return "| " + " | ".join(map(markdown, texts)) + " |"

    lines = [f"**{markdown(grid.title)}**", "", line([*grid.stubs, *(", ".join(column) for column in grid.columns)])]
    lines.append("|" + "---|" * len(grid.stubs) + "--:|" * len(grid.columns))
    for key, stubs in grid.stub_rows():
        pairs = [_texts(grid.rows[key].get(column)) for column in grid.columns]
        lines.append(line([*stubs, *(f"{mine} ({theirs})" if theirs else mine for mine, theirs in pairs)]))
    return "\n".join([*lines, "", markdown(grid.note), ""])


def to_latex(grid: Grid) -> str:
    """A float for a document that loads booktabs and graphicx. It shrinks to fit the page."""
    indent, levels = len(grid.stubs), grid.header_rows()
    lines = [rf"\begin{{tabular}}{{{'l' * indent}{'r' * len(grid.columns)}}}", r"\toprule"]
    for spans in levels:
        last = spans is levels[-1]
        stubs = [latex(stub) if last else "" for stub in grid.stubs]
        lines.append(
            " & ".join([*stubs, *(rf"\multicolumn{{{n}}}{{c}}{{{latex(text)}}}" for text, n in spans)]) + r" \\"
        )
        ends = list(accumulate((n for _, n in spans), initial=indent))
        lines.append(r"\midrule" if last else "".join(rf"\cmidrule(lr){{{a + 1}-{b}}}" for a, b in pairwise(ends)))
    for key, stubs in grid.stub_rows():
        pairs = [_texts(grid.rows[key].get(column)) for column in grid.columns]
        lines.append(" & ".join(map(latex, [*stubs, *(mine for mine, _ in pairs)])) + r" \\")
        if any(theirs for _, theirs in pairs):
            below = [rf"{{\footnotesize({latex(theirs)})}}" if theirs else "" for _, theirs in pairs]
            lines.append(" & ".join([*[""] * indent, *below]) + r" \\[2pt]")
    body = "\n".join([*lines, r"\bottomrule", r"\end{tabular}"])
    return "\n".join(
        [
            r"% Needs \usepackage{booktabs,graphicx}.",
            r"\begin{table}[tbp]\centering",
            rf"\caption{{{latex(grid.title.partition('. ')[2] or grid.title)}. {latex(grid.note)}}}",
            rf"\sbox0{{{body}}}",
            r"\sbox0{\resizebox{\ifdim\wd0>\linewidth\linewidth\else\wd0\fi}{!}{\usebox0}}",
            r"\ifdim\dimexpr\ht0+\dp0>.85\textheight\resizebox*{!}{.85\textheight}{\usebox0}\else\usebox0\fi",
            r"\end{table}",
            "",
        ]
    )


WRITERS: dict[str, Callable[[Grid], str]] = {"csv": to_csv, "md": to_markdown, "tex": to_latex}
