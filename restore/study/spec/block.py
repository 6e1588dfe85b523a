"""The base of every block of a spec."""

import re
from collections.abc import Collection
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from restore.errors import unknown


class Block(BaseModel):
    """Any block of a spec. A key that it does not know is an error that names the nearest one."""

    model_config = ConfigDict(frozen=True, coerce_numbers_to_str=True, extra="forbid", use_attribute_docstrings=True)

    @classmethod
    def known_keys(cls, data: dict[str, Any]) -> Collection[str]:
        return cls.model_fields

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, data: Any) -> Any:
        for key in data if isinstance(data, dict) else ():
            if key not in cls.model_fields and key not in cls.known_keys(data):
                raise unknown("key", key, cls.known_keys(data))
        return data


def describe(error: ValidationError) -> str:
    """The first mistake that Pydantic found, as its key and one line."""
    first = error.errors()[0]
    key = ".".join(map(str, first["loc"])) or "top level"
    context = first.get("ctx", {})
    if choices := re.findall(r"'([^']+)'", context.get("expected") or context.get("expected_tags") or ""):
        return f"{key}: {unknown('value', context.get('tag', first['input']), choices)}"
    return f"{key}: {first['msg'].removeprefix('Value error, ')}"
