"""Running `python -m snakemake` or `python -m restore` in a process that is forked from the tasks' own fork server.

A new interpreter would spend five seconds on imports, its own and its server's, and the tests start about a hundred.
"""

import multiprocessing
import os
import runpy
import sys
import tempfile
from functools import cache
from multiprocessing import forkserver
from pathlib import Path

from restore import catalogue
from restore.execution import server

CATALOGUE = "TEST_CATALOGUE"  # this variable names a folder whose data/catalogue.csv replaces the real one


@cache
def start_server():
    """Start the server before a task does, so that it loads Snakemake too."""
    server.start_server("restore.cli.launch", "restore.cli.main")


def _main(module, arguments, cwd, environment, output):
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    with open(output, "wb") as file:  # noqa: PTH123
        for descriptor in (1, 2):
            os.dup2(file.fileno(), descriptor)
    forkserver._forkserver.ensure_running = lambda: None  # its tasks are forked from the same server
    if CATALOGUE in environment:
        catalogue.HOME = Path(environment[CATALOGUE])
        catalogue.catalogue.cache_clear()
    sys.argv = [module, *arguments]
    runpy.run_module(module, run_name="__main__")


def run_module(module, arguments, cwd, environment):
    """The exit status, and what was printed on both streams."""
    start_server()
    with tempfile.NamedTemporaryFile() as output:
        context = multiprocessing.get_context("forkserver")
        child = context.Process(target=_main, args=(module, arguments, Path(cwd).absolute(), environment, output.name))
        child.start()
        child.join()
        return child.exitcode, output.read().decode()
