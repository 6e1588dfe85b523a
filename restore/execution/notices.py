"""What a run tells its user about its inputs, and about its failures."""

import sys
import threading
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from restore.report.plan import Plan
from restore.study.data import cropping
from restore.study.plan import user_images
from restore.study.plan.studies import Study
from restore.study.tasks.fetch import Fetch
from restore.study.tasks.stamps import Stamp
from restore.study.tasks.task import Task
from restore.study.tasks.tune import Tune

_CAUSES_SHOWN, _JOBS_SHOWN = 10, 6


def say(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        print(sentence, file=sys.stderr)


class Notices:
    """Says each thing once, at its time. Stand-ins are named when the last image has been fetched."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.has_late_images = plan, False
        self._studies, self._fetches, self._awaited = set[str](), set[Fetch](), set[Task]()
        self._turn = threading.Lock()

    def needed(self, task: Task, study: str | None) -> None:
        self._studies.update(filter(None, [study]))
        self._fetches.update([task] if isinstance(task, Fetch) else [])

    def begin(self, pending: list[Task]) -> None:
        say(before_the_jobs(self.plan, self._studies, pending))
        self._awaited = set(pending) & self._fetches
        if not self._awaited:
            self._name_stand_ins()

    def made(self, task: Task) -> None:
        with self._turn:
            if self._awaited == {task}:
                self._name_stand_ins()
            self._awaited.discard(task)

    def end(self) -> None:
        self.has_late_images = any(
            not task.is_expected and task.output.exists() and task.read() for task in self._fetches
        )
        if self.has_late_images:
            say(["Images that could not be fetched before have now arrived. The next run puts them to use."])

    def _name_stand_ins(self) -> None:
        say(() if self.plan.config.smoke else stand_ins(self._fetches))


def before_the_jobs(plan: Plan, studies: Iterable[str], pending: Iterable[Task]) -> Iterator[str]:
    """`studies` are those that the targets need, and `pending` the tasks that will run."""
    if plan.config.smoke:
        yield "This is a smoke run, on small stand-in images."
    if plan.root.parts:
        yield f"It leaves this folder's full run alone, and writes to {plan.root.as_posix()}/."
    yield from user_images.passed_over()
    for name in sorted(studies):
        yield from _repeated_images(plan.studies[name])
        yield from _about_kernels(plan.studies[name])
        yield from plan.published(plan.studies[name]).unmatched
    for image in sorted({image for task in pending if isinstance(task, Tune) for image in task.large_images}):
        yield f"{image} is large: it is tuned on a crop of {cropping.SIDE}×{cropping.SIDE}, and restored whole."


def _repeated_images(study: Study) -> Iterator[str]:
    for name, table in study.in_full.tables.items() if study.in_full else ():
        for block in table.cases:
            for image in (image for image, count in Counter(block.images).items() if count > 1):
                yield f"Table {name} of {study.name} lists {image} more than once. To draw its noise again, use draws."


def _about_kernels(study: Study) -> Iterator[str]:
    for kernel in study.in_full.kernels.values() if study.in_full else ():
        if kernel.file:
            from restore.study.data.reading import read_kernel

            yield from read_kernel(study.experiments[0].folder / kernel.file, kernel.variable)[1]


def stand_ins(fetches: Iterable[Fetch]) -> Iterator[str]:
    missing = defaultdict(list)
    for task in fetches:
        if task.listing.stand_in and (cause := task.outcome().missing):
            missing[cause].append(task.listing.file)
    for cause, files in missing.items():
        yield (
            f"Built-in stand-ins replace {len(files)} test images ({cause}): {', '.join(sorted(files))}. "
            "Their cells are not compared with published values. Give these files with --images DIR."
        )


def failures(failed: Mapping[Path, Stamp]) -> Iterator[str]:
    """Each distinct cause of a failed case, with the jobs that met it and the first one's log."""
    logs = defaultdict(list)
    for stamp in (failed[output] for output in sorted(failed)):
        for cause in stamp.failures:
            logs[cause].append(stamp.log)
    jobs = f"{len(failed)} jobs" if len(failed) > 1 else "1 job"
    yield f"Cases FAILED in {jobs}. Their cells say so, and the next run tries them again."
    for cause, some in list(logs.items())[:_CAUSES_SHOWN]:
        # A job is named by the folder of its log. One of each method comes first, so that no method is hidden.
        names = [Path(log.partition("_logs/")[2] or log).parent for log in some]
        shown = list(dict.fromkeys([*{name.name: name for name in reversed(names)}.values(), *names]))
        count = max(_JOBS_SHOWN, len({name.name for name in names}))
        more = f" and {len(shown) - count} more" if len(shown) > count else ""
        yield f"  {', '.join(sorted(name.as_posix() for name in shown[:count]))}{more}: {cause}\n    log: {some[0]}"
    if len(logs) > _CAUSES_SHOWN:
        yield f"  The report lists these and {len(logs) - _CAUSES_SHOWN} more causes."
