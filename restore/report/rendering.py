"""Rendering the report's templates."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from restore.files.atomic import write_text

_ENVIRONMENT = Environment(
    loader=PackageLoader("restore.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def render(template: str, path: Path, **values: Any) -> None:
    write_text(path, _ENVIRONMENT.get_template(template).render(**values))
