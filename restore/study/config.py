"""The workflow's settings. config/config.yaml explains each, and workflow/schemas/ holds them as JSON Schema."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Self

from pydantic import ValidationError, field_validator, model_validator

from restore import downloads
from restore.catalogue import KEPT
from restore.errors import RestoreError
from restore.study.spec.block import Block, describe
from restore.study.spec.model import Draws

STAMPS = Path("results/.stamps")


class Config(Block):
    """What a run is asked to do. No `studies` means all that are not on request; in a smoke run, all."""

    studies: tuple[str, ...] = ()
    smoke: bool = False
    evidence: bool = False
    draws: Draws | None = None
    images: str | None = None
    case: str | None = None
    check: bool | None = None
    accept: bool = False

    @field_validator("studies", mode="before")
    @classmethod
    def _listed(cls, given: Any) -> Any:
        if given is None or isinstance(given, list | tuple):
            return given or []
        return [name.strip() for name in str(given).split(",")]

    @model_validator(mode="after")
    def _compatible(self) -> Self:
        if self.accept and self.check:
            raise ValueError("give either check or accept")
        if self.case and (self.accept or self.check):
            raise ValueError("check and accept are for whole studies, not for one case")
        return self

    @classmethod
    def checked(cls, config: Mapping[str, Any]) -> Self:
        """The settings in Snakemake's config, or a one-line error about the first that is wrong."""
        try:
            return cls.model_validate(dict(config))
        except ValidationError as error:
            raise RestoreError(f"config: {describe(error).removeprefix('top level: ')}") from None

    @property
    def image_folder(self) -> str | None:
        """Where the catalogued images are, if the user has them."""
        return self.images or (None if self.smoke else os.getenv("RESTORE_IMAGES"))

    @property
    def offline(self) -> str:
        """Why nothing may be downloaded, if so."""
        return "this is a smoke run" if self.smoke else downloads.offline()

    @property
    def work(self) -> str:
        """The folder for intermediate files. A smoke run leaves those of a full run alone."""
        return "results/work/" + ("case" if self.case else "smoke" if self.smoke else "full")

    @property
    def originals(self) -> Path:
        """The folder for its own copies of catalogued files."""
        return KEPT

    @property
    def root(self) -> Path:
        """The folder for results/ and figures/. Where a full run has worked, a smoke run has one of its own."""
        return Path("results/smoke" if self.smoke and (STAMPS / "results/work/full").exists() else "")

    @property
    def pictures(self) -> str:
        """The folder for the degraded and restored images."""
        return f"{self.work}/images" if self.case else (self.root / "results/images").as_posix()
