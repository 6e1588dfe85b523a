"""`make mutants`: make each mistake in a copy of the source, and see whether the smoke check notices it.

A mutant is caught only if cells move. One that crashes, or merely fails its cases, shows nothing about the check.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml

from tests.running import REPRODUCE, copy_checkout, edit, smoke

MISTAKES = yaml.safe_load(Path(__file__).with_name("mistakes.yaml").read_text(encoding="utf-8"))


def is_caught(name, scratch, environment):
    file, right, wrong, study = MISTAKES[name]
    source, clean, folder = scratch / "source" / "restore" / file, scratch / study, scratch / "mutant"
    if not clean.exists():  # the control: without the mistake, the check passes
        clean.mkdir()
        smoke(clean, study, "--check", env=environment)
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(clean, folder)
    original = source.read_bytes()
    edit(source, right, wrong)
    command = [*REPRODUCE, study, "--smoke"]
    done = subprocess.run(command, cwd=folder, env=os.environ | environment, capture_output=True, text=True)
    source.write_bytes(original)
    moved = re.search(r"The regression check FAILED: .*?(\d+) moved", done.stdout)
    caught = bool(moved) and done.returncode == 1
    outcome = f"caught: {moved[1]} cells moved" if caught else "CRASHED" if done.returncode else "SURVIVED"
    print(f"{name:20}{study:15}{outcome}", flush=True)
    return caught


def main(names):
    with tempfile.TemporaryDirectory() as scratch:
        environment = copy_checkout(Path(scratch, "source")) | {"RESTORE_CACHE": str(Path(scratch, "cache"))}
        caught = sum(is_caught(name, Path(scratch), environment) for name in names)
    print(f"The smoke check caught {caught} of {len(names)} mutants.")
    return int(caught < len(names))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or list(MISTAKES)))
