"""Writes the commit into a wheel or a source archive, so that an installed copy can say what it was built from."""

import subprocess
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class Commit(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable" or not Path(self.root, ".git").exists():
            return
        words = ["git", "describe", "--always", "--exclude=*", "--abbrev=40", "--dirty= with uncommitted changes"]
        with suppress(OSError, subprocess.CalledProcessError):
            self._folder = tempfile.TemporaryDirectory()
            (file := Path(self._folder.name, "commit")).write_bytes(subprocess.check_output(words, cwd=self.root))
            build_data["force_include"][str(file)] = "restore/commit.txt"
