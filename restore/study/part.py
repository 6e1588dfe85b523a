"""The base of every block of a spec."""

from typing import Any

from pydantic import BaseModel, ConfigDict, model_validator

from restore.errors import unknown


class Part(BaseModel):
    """Any block of a spec. A key that it does not know is an error that names the nearest one."""

    model_config = ConfigDict(frozen=True, coerce_numbers_to_str=True, extra="forbid")

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        for key in data if isinstance(data, dict) else ():
            if key not in cls.model_fields:
                raise unknown("key", key, cls.model_fields)
        return data
