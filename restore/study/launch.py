"""Running Snakemake for `restore reproduce`."""

import json
import os
from contextlib import nullcontext
from pathlib import Path

from restore.errors import RestoreError
from restore.files.atomic import write_text
from restore.locations import HOME
from restore.study.plan import RESULTS, Request
from restore.study.progress import progress_bar
from restore.study.session import session

_DRY = ("-n", "-np", "--dry-run", "--dryrun")
_TALKATIVE = (*_DRY, "-p", "--printshellcmds", "--verbose", "-q", "--quiet")
_NO_REPORT = (*_DRY, "tune", "--dag", "--rulegraph", "--filegraph", "--summary", "--list", "--lint", "--report")
_PROFILES = HOME / "workflow" / "profiles"


def launch(request: Request, directory: Path, cores: int | None, arguments: list[str]) -> int:
    """Run the workflow in `directory`, with further arguments for Snakemake. Returns the exit status."""
    from snakemake.cli import main

    for key in vars(request):
        if any(word.startswith(f"{key}=") for word in arguments):
            raise RestoreError(f"{key}= is config for plain snakemake: give it to restore reproduce, before the --")
    for name in ("RESTORE_IMAGES", "RESTORE_CACHE"):  # they are relative to where the command was typed
        if os.environ.get(name):
            os.environ[name] = str(Path(os.environ[name]).absolute())
    directory.mkdir(parents=True, exist_ok=True)
    os.chdir(directory)
    current = session(request, True)  # any mistake in a spec stops the run here, with one line
    config = RESULTS / "work" / "request.json"
    write_text(config, json.dumps({**vars(request), "launched": True}))
    options = ["--snakefile", str(HOME / "Snakefile"), "--configfile", str(config.absolute())]
    options += ["--workflow-profile", str(HOME / "profiles" / "default")]
    if cores or not any(word.startswith(("-c", "-j", "--cores", "--jobs", "--profile")) for word in arguments):
        options += ["--cores", str(cores or "all")]
    shipped = [  # --profile slurm means the one that we ship
        str(_PROFILES / word) if before == "--profile" and (_PROFILES / word).is_dir() else word
        for before, word in zip(["", *arguments], arguments, strict=False)
    ]
    try:
        with nullcontext() if any(word in _TALKATIVE for word in arguments) else progress_bar():
            main([*shipped, *options])
    except SystemExit as stop:
        if stop.code:
            return 1
    return 0 if any(word in _NO_REPORT for word in arguments) or current.finish() else 1
