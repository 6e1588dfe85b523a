"""Running Snakemake for `restore reproduce`."""

import io
import json
import os
import re
import sys
from contextlib import nullcontext, redirect_stderr
from pathlib import Path
from typing import Any

from snakemake.cli import args_to_api, parse_args
from snakemake.utils import available_cpu_count

from restore.catalogue import listed
from restore.cli.workflow_progress import progress_bar
from restore.execution import runner
from restore.locations import HOME

_PROFILES = HOME / "workflow" / "profiles"


def _parsed(config: dict[str, Any], cores: int | None, words: list[str], typed_in: Path) -> tuple[Any, Any]:
    """Snakemake's arguments, with ours merged in. Our flags win over a config file, and --config over both."""
    shipped = [  # --profile slurm means the one that we ship
        str(_PROFILES / word) if before == "--profile" and (_PROFILES / word).is_dir() else word
        for before, word in zip(["", *words], words, strict=False)
    ]
    ours = [f"--snakefile={HOME / 'Snakefile'}", f"--workflow-profile={HOME / 'profiles' / 'default'}"]
    said = io.StringIO()
    try:
        with redirect_stderr(said):
            parser, args = parse_args([*ours, *([f"--cores={cores}"] if cores else []), *shipped])
    finally:  # all but the announcement of our own profile
        sys.stderr.write(re.sub(r"(?m)^Using workflow specific profile .*\n", "", said.getvalue()))
    if args.cores is None and args.jobs is None:
        args.cores = available_cpu_count()
    args.config = [*(f"{key}={json.dumps(v, ensure_ascii=False)}" for key, v in config.items()), *(args.config or ())]
    args.configfile = [typed_in / file if (typed_in / file).exists() else file for file in args.configfile or ()]
    args.forceall |= "case" in config
    return parser, args


def launch(config: dict[str, Any], directory: Path, cores: int | None, words: list[str]) -> int:
    """Run the workflow in `directory`, with targets and further arguments for Snakemake. Returns the exit status."""
    for name in ("RESTORE_IMAGES", "RESTORE_CACHE"):  # they are relative to where the command was typed
        if os.environ.get(name):
            os.environ[name] = os.pathsep.join(str(Path(each).absolute()) for each in listed(os.environ[name]))
    typed_in = Path.cwd()
    directory.mkdir(parents=True, exist_ok=True)
    os.chdir(directory)
    parser, args = _parsed(config, cores, words, typed_in)
    for _ in range(2):  # the second time is for images that arrived after an earlier run had done without them
        is_talkative = args.dryrun or args.printshellcmds or args.verbose or args.quiet is not None
        with nullcontext() if is_talkative else progress_bar(lambda: runner.current.seconds if runner.current else {}):
            has_succeeded = args_to_api(args, parser)
        if (last := runner.current) and last.is_interrupted:
            return 130
        if not has_succeeded:
            return 1
        if last and not last.is_finished and last.internals.has_executed:
            last.finish()  # with nothing to do, or with --no-hooks, Snakemake has not asked for that
        if not (last and last.notices.has_late_images):
            break
    return 0
