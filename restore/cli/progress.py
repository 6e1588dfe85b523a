"""The progress bar, shown on stderr when that is a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from itertools import count

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn, TimeRemainingColumn

from restore.cli.messages import printable


@contextmanager
def progress_bar(files: int) -> Iterator[Callable[[str], Callable[[float], None]]]:
    """A function to call with a label as each file begins. It returns another, for the share of that file done."""
    console = Console(stderr=True)
    label = TextColumn("{task.description}", markup=False)
    columns = (label, BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), TimeRemainingColumn())
    # Rich prints redirected lines above the bar, which is on stderr: a piped stdout must keep its own.
    bar = Progress(*columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty())
    task, begun = bar.add_task("", total=files), count()

    def begin(name: str) -> Callable[[float], None]:
        before = next(begun)
        bar.update(task, description=printable(name), completed=before)
        return lambda share: bar.update(task, completed=before + share)

    with bar if console.is_interactive else nullcontext():
        yield begin
