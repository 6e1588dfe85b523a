"""Rendering the report's templates."""

import math
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from restore.files.atomic import write_text
from restore.report.analysis.replication import RULES
from restore.report.formats.grid import Number, leading, parts, printed
from restore.report.formats.verdict import QUESTIONS, UNANSWERED
from restore.sources import File

FOLDER = Path("results/report")
_TEMPLATES = Path(__file__).with_name("templates")


def templates() -> list[File]:
    return [File.of(path) for path in sorted(_TEMPLATES.glob("[!.]*"))]


def _differences(place: list[Number]) -> str:
    if all(math.isnan(number.difference) for number in place):
        return ""
    return "/".join(str(Number(number.difference, number.kind, sign="+")) for number in place)


def render(template: str, path: Path, **values: Any) -> None:
    options: dict[str, Any] = {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    environment = Environment(loader=FileSystemLoader(_TEMPLATES), autoescape=True, **options)
    environment.globals.update(leading=leading, parts=parts, printed=printed, differences=_differences)
    environment.globals.update(questions=QUESTIONS, unanswered=UNANSWERED, rules=RULES)
    environment.tests["numbers"] = lambda place: isinstance(place, list)
    write_text(path, environment.get_template(template).render(**values))
