"""What a run was made with."""

import json
import os
import platform
import subprocess
from contextlib import suppress
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path

from restore.locations import HOME, PACKAGE

_PACKAGES = ("restore", "numpy", "scipy", "numba", "snakemake", "scikit-image", "PyWavelets", "pillow", "matplotlib")
_WRITTEN = ("results", "figures", "expected", ".snakemake")  # by a run. Any other file may be an input.


def git(folder: Path, *words: str) -> str | None:
    """What a git command prints, or None if it fails."""
    with suppress(OSError, subprocess.CalledProcessError):
        command = ["git", "--no-optional-locks", "-c", "core.quotePath=false", "-C", str(folder), *words]
        return subprocess.run(command, capture_output=True, check=True).stdout.decode(errors="replace").rstrip()
    return None


def repository() -> str:
    """The commit of the working folder, and which of its files differ from that commit."""
    if not (commit := git(Path(), "rev-parse", "HEAD")):
        return "none: the working folder has no git commit"
    status = git(Path(), "status", "--porcelain", "-unormal", "--", ".", *(f":!{name}" for name in _WRITTEN)) or ""
    if not (changed := [line[3:] for line in status.splitlines() if "__pycache__" not in line]):
        return f"{commit}, with no uncommitted change"
    more = f" and {len(changed) - 20} more" if len(changed) > 20 else ""
    return f"{commit}, with uncommitted changes to {', '.join(changed[:20])}{more}"


def source_of(package: metadata.Distribution) -> str | None:
    """What pip needs to install this very commit elsewhere, if it came from a repository on a server."""
    origin = json.loads(package.read_text("direct_url.json") or "{}")
    if "vcs_info" not in origin or origin["url"].startswith("file:"):
        return None
    return f"{origin['vcs_info']['vcs']}+{origin['url']}@{origin['vcs_info']['commit_id']}"


def commit() -> str:
    """That of this copy of `restore`, which a build has written down, or else that of the checkout."""
    if (written := PACKAGE / "commit.txt").exists():
        return written.read_text(encoding="utf-8").strip()
    if not (HOME / ".git").exists():
        return "unknown: it was installed from a folder without git"
    return git(HOME, "describe", "--always", "--abbrev=12", "--dirty= with uncommitted changes") or "unknown"


def processor() -> str:
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        return next(line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return platform.processor() or platform.machine()


def hardware() -> str:
    """The processor, its cores and the operating system."""
    return f"{processor()}, {os.cpu_count()} cores, {platform.system()} on {platform.machine()}"


def versions() -> dict[str, str]:
    return {"Python": platform.python_version()} | {name: metadata.version(name) for name in _PACKAGES}


def provenance() -> dict[str, str]:
    return {
        "Made": datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC"),
        "Commit": commit(),
        "Packages": ", ".join(map(" ".join, versions().items())),
        "Hardware": hardware(),
        "Seeds": "Each case's seed is a digest of its paper, image, blur, noise and draw. Click a number to see it.",
    }
