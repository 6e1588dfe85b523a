"""`python -m restore.study.schema`: write the manual's list of keys, and the JSON Schemas that editors use."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, get_args, get_origin

from pydantic import BaseModel, TypeAdapter
from pydantic.fields import FieldInfo

from restore.files.atomic import write_text
from restore.locations import HOME
from restore.study.config import Config
from restore.study.spec import conventions, model, origins

# Each block, by its place in a spec. One that derives from an earlier one lists only its further keys.
PLACES: dict[str, type[BaseModel]] = {
    "The top level": model.Spec,
    "conventions": conventions.Conventions,
    "scoring": conventions.Scoring,
    "metrics.NAME": conventions.MetricEntry,
    "An image, a capture or a kernel": origins.Origin,
    "images.NAME": origins.ImageEntry,
    "kernels.NAME": origins.Kernel,
    "methods.NAME": model.Entry,
    "where": model.Where,
    "A range": model.Range,
    "tuning": model.Tuning,
    "tables.NAME": model.Table,
    "cases": model.Cases,
    "figures.NAME": model.Figure,
    "kind: images": model.Gallery,
    "kind: curves": model.Curves,
    "The other kinds": model.OfCases,
    "kind: panels": model.Panels,
    "Plots": model.Plot,
    "kind: convergence": model.Convergence,
    "kind: sweep": model.Sweep,
    "second": model.Second,
    "keep": model.Keep,
    "smoke_exact": model.Exact,
    "claims": model.Claim,
    "departures": model.Departure,
    "diagnoses.NAME": model.Diagnosis,
    "fit": model.Fit,
    "theory": model.Theory,
    "conditions": model.Condition,
    "audit": model.Audit,
}
_INTRODUCTION = """# The keys of a spec

`python -m restore.study.schema` writes this page from the code. [Specs](specs.md) explains the values. A key in bold is
required. Brackets give a default, and of several choices the default comes first.
"""


def _line(name: str, field: FieldInfo) -> str:
    values = [] if field.is_required() or not field.default or isinstance(field.default, BaseModel) else [field.default]
    values += get_args(field.annotation) if get_origin(field.annotation) is Literal else ()
    shown = ", ".join(dict.fromkeys(json.dumps(value).replace('"', "") for value in values))
    return (
        f"- {f'**`{name}`**' if field.is_required() else f'`{name}`'}{f' ({shown})' * bool(shown)}: {field.description}"
    )


def _sections() -> Iterator[str]:
    earlier: list[type[BaseModel]] = []
    for place, block in PLACES.items():
        inherited = {name for base in earlier if issubclass(block, base) for name in base.model_fields}
        keys = [_line(*key) for key in block.model_fields.items() if key[1].description and key[0] not in inherited]
        yield "\n".join([f"## {place}\n", f"{block.__doc__}\n", *keys]).strip() + "\n"
        earlier.append(block)


def generated() -> dict[Path, str]:
    """The text of each file."""
    schemas = {"study": TypeAdapter(model.Spec | model.AuditSpec).json_schema(), "config": Config.model_json_schema()}
    return {HOME / "docs" / "keys.md": "\n".join([_INTRODUCTION, *_sections()])} | {
        HOME / "workflow" / "schemas" / f"{name}.json": json.dumps(schema, indent=1, ensure_ascii=False) + "\n"
        for name, schema in schemas.items()
    }


if __name__ == "__main__":
    for path, text in generated().items():
        write_text(path, text)
