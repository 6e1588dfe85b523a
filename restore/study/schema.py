"""`python -m restore.study.schema`: write the specs' JSON Schema, which editors use to check and complete them."""

import json

from pydantic import TypeAdapter

from restore.files.atomic import write_text
from restore.locations import HOME
from restore.study.spec import AuditSpec, Spec

FILE = HOME / "workflow" / "schemas" / "study.json"


def schema() -> str:
    return json.dumps(TypeAdapter(Spec | AuditSpec).json_schema(), indent=1, ensure_ascii=False) + "\n"


if __name__ == "__main__":
    write_text(FILE, schema())
