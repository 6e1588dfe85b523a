"""The jobs that compute one experiment: image → degrade → detect, prefilter → tune → solve → score.

A job is one method on every case of one image: seconds of work, yet little to redo after a change.
"""

import inspect
import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any, TypeVar

from PIL import Image

from restore.methods import registry
from restore.study.cases import DEGRADED, Case, digest, impulse_kind, parse_noise
from restore.study.catalogue import Finder, catalogue, sha256
from restore.study.experiments import Experiment, Run, cases_of, picture_shape
from restore.study.job import Job, code, slug
from restore.study.spec import Convergence, Entry, Picture, Range
from restore.study.store import Record, Task

_SMOKE_SHAPE = (56, 64)
_OF_IMAGES = ("psnr", "snr", "reerr", "ssim")
T = TypeVar("T")


@dataclass(frozen=True)
class Context:
    """What all the experiments of a run share. `known` holds the stored searches that may be used."""

    work: Path
    finder: Finder | None
    known: dict[str, Record]
    smoke: bool


def _once(method: Callable[..., T]) -> Callable[..., T]:
    @wraps(method)
    def remembered(self: "Stages", *names: str | None) -> T:
        key = (method.__name__, *names)
        if key not in self.made:
            self.made[key] = method(self, *names)
        return self.made[key]

    return remembered


class Stages:
    """Makes each job on first request, and the jobs that it depends on with it."""

    def __init__(self, study: str, experiment: Experiment, runs: Iterable[Run], context: Context) -> None:
        self.experiment, self.spec, self.context = experiment, experiment.spec, context
        self.folder = study if study == experiment.name else f"{study}/{experiment.name}"
        self.conventions = self.spec.conventions
        self.made: dict[tuple[str | None, ...], Any] = {}
        self.runs: dict[tuple[str, str], list[Run]] = defaultdict(list)
        self.cases: dict[str, set[Case]] = defaultdict(set)
        for run in dict.fromkeys(runs):
            self.runs[run.method, run.case.image].append(run)
            self.cases[run.case.image].add(run.case)
            if run.method != DEGRADED and self.spec.methods[run.method].setting(run.case)[1]:
                for image in experiment.tuning(run.method).images or [run.case.image]:
                    self.cases[image].add(run.case._replace(image=image, draw=0))

    def _job(self, stage: str, names: list[str], task: Task, inputs: Iterable[Job], **more: Any) -> Job:
        stem = Path(self.context.work, stage, self.folder, *map(slug, names))
        inputs = list(inputs)
        more.setdefault("samples", max((job.samples for job in inputs), default=0))
        return Job(stage, more.pop("module", f"restore.study.jobs.{stage}"), stem, task, inputs, **more)

    def _name(self, image: str) -> str:
        """Stand-ins have files of their own, so a run without the originals destroys nothing."""
        return f"{image}.stand-in" if self.about(image)["source"] == "stand-in" else image

    @_once
    def about(self, name: str) -> Record:
        """Where an image comes from."""
        image = self.spec.images[name]
        if image.file is not None:
            path = self.experiment.folder / image.file
            try:
                content = sha256(path)
            except OSError:
                content = "unreadable"  # its job will say why, and the others go on
            return {"source": "user", "origin": path.name, "sha256": content, "path": str(path), "credit": ""}
        listing, finder = catalogue().get(image.picture or ""), self.context.finder
        source = "stand-in" if self.context.smoke else image.source
        if listing and finder and (found := finder.find(listing)):
            return {
                "source": source,
                "origin": listing.file,
                "sha256": listing.sha256,
                "path": str(found),
                "credit": listing.credit,
            }
        origin, source = (listing.stand_in, "stand-in") if listing else (image.picture, source)
        return {"source": source, "origin": origin, "sha256": "", "path": None, "credit": "built in"}

    @_once
    def image(self, name: str) -> Job:
        image, about = self.spec.images[name], self.about(name)
        task, aside = {"sha256": about["sha256"], "step": image.step}, {"path": about["path"]}
        if image.file is not None:
            module, samples = "restore.study.jobs.user_image", _samples(Path(about["path"]))
            return self._job("image", [name], task, [], aside=aside, module=module, samples=samples)
        shape = picture_shape(image)
        if self.context.smoke:
            shape, task["step"] = (*_SMOKE_SHAPE, *shape[2:]), 1
        task |= {"shape": shape, "built_in": about["origin"]}
        return self._job("image", [self._name(name)], task, [], aside=aside, samples=math.prod(shape))

    def _identity(self, image: str) -> str:
        """What names an image in seeds and stored searches. A user's file is known by its content."""
        return self.about(image)["sha256"] if self.spec.images[image].file else image

    @_once
    def degrade(self, image: str) -> Job:
        cases = {
            case.key: {
                "blur": case.blur,
                "noise": parse_noise(case.noise),
                "seed": int(digest(self.experiment.name, self._identity(image), *case[1:]), 16),
            }
            for case in sorted(self.cases[image])
        }
        rules = self.conventions
        task = rules.model_dump(include={"scale", "boundary", "precision"})
        task |= {"noise_scale": rules.noise_scale or rules.scale, "image": str(self.image(image)), "cases": cases}
        return self._job("degrade", [self._name(image)], task, [self.image(image)])

    def _impulses(self, image: str) -> dict[str, str | None]:
        return {case.key: impulse_kind(case.noise) for case in sorted(self.cases[image])}

    @_once
    def detect(self, image: str) -> Job | None:
        cases = {key: kind for key, kind in self._impulses(image).items() if kind}
        rules = self.conventions
        task = {"degraded": str(self.degrade(image)), "cases": cases, "scale": rules.scale, "window": rules.amf_window}
        return self._job("detect", [self._name(image)], task, [self.degrade(image)]) if cases else None

    @_once
    def prefilter(self, image: str) -> Job:
        inputs = {"degraded": self.degrade(image)} | ({"detected": job} if (job := self.detect(image)) else {})
        task = _paths(inputs) | {"scale": self.conventions.scale, "cases": self._impulses(image)}
        work = len(self.cases[image]) * self.image(image).samples
        return self._job("prefilter", [self._name(image)], task, inputs.values(), work=work)

    def _inputs(self, entry: Entry, image: str, cases: Iterable[Case]) -> dict[str, Job]:
        inputs = {"image": self.image(image), "degraded": self.degrade(image)}
        if entry.prefilter:
            inputs["prefiltered"] = self.prefilter(image)
        elif any(impulse_kind(case.noise) for case in cases) and (detect := self.detect(image)):
            inputs["detected"] = detect
        return inputs

    def _method_task(self, entry: Entry) -> Task:
        shared = self.conventions.model_dump(include={"scale", "boundary"})
        return shared | {"method": entry.method, "automatic": entry.automatic}

    def _case_task(self, entry: Entry, case: Case) -> Task:
        fixed = entry.setting(case)[0]
        return {"key": case.key, "blur": case.blur, "impulses": impulse_kind(case.noise), "parameters": fixed}

    def _search(self, method: str, case: Case) -> tuple[str, Task] | None:
        """The digest and the task of the search that tunes a method for a case, if anything is tuned."""
        entry = self.spec.methods[method]
        if not (space := entry.setting(case)[1]):
            return None
        task = self._case_task(entry, case._replace(draw=0))
        task["space"] = {name: part.model_dump() if isinstance(part, Range) else part for name, part in space.items()}
        # Smoke runs and stand-ins borrow the values that were tuned on the real images.
        stated = self.experiment.stated_tuning(method)
        images = [(self._identity(name), _recipe(self.spec.images[name])) for name in stated.images or [case.image]]
        # The keys are named one by one, so that a key added to the format leaves stored searches valid.
        rules = self.conventions.model_dump(include={"scale", "noise_scale", "boundary", "precision", "amf_window"})
        setting = (entry.method, entry.prefilter, entry.automatic, rules)
        return digest(self.experiment.name, images, stated.budget, setting, task), task

    def tune_for(self, method: str, image: str) -> Job | None:
        return self.tune(method, None if self.experiment.tuning(method).images else image)

    @_once
    def tune(self, method: str, image: str | None) -> Job | None:
        """The searches for one image, or with None those that all images share."""
        entry, tuning = self.spec.methods[method], self.experiment.tuning(method)
        cases = [r.case for (m, i), runs in self.runs.items() if m == method and image in (None, i) for r in runs]
        searches = {search[0]: (search[1], case) for case in cases if (search := self._search(method, case))}
        if not searches:
            return None
        known = self.context.known
        tasks = {key: {"known": known[key]} if key in known else task for key, (task, _) in searches.items()}
        name = [method, self._name(image) if image else "shared"]
        if all(key in known for key in searches):
            return self._job("tune", name, {"cases": tasks}, [])
        files = [self._inputs(entry, one, cases) for one in ([image] if image else tuning.images)]
        task = self._method_task(entry) | {"cases": tasks, "budget": tuning.budget, "files": list(map(_paths, files))}
        about = {
            key: {"study": self.experiment.name, "method": method, "image": image, "blur": c.blur, "noise": c.noise}
            for key, (_, c) in searches.items()
        }
        work = len(tasks) * tuning.budget * sum(inputs["image"].samples for inputs in files)
        inputs = [job for inputs in files for job in inputs.values()]
        return self._job("tune", name, task, inputs, aside={"about": about}, more_code=_code(entry), work=work)

    def _traced_ssim(self, run: Run) -> tuple[float, str] | None:
        """The range and variant of the SSIM that a figure plots along this run."""
        for figure in self.spec.figures.values():
            if isinstance(figure, Convergence) and run.method in figure.methods and run.case in cases_of(figure.cases):
                metric = self.spec.metric(figure.metric)
                if metric.kind == "ssim":
                    return metric.range or self.conventions.scale, metric.variant
        return None

    @_once
    def solve(self, method: str, image: str) -> Job:
        entry, runs = self.spec.methods[method], self.runs[method, image]
        files, tune = self._inputs(entry, image, [run.case for run in runs]), self.tune_for(method, image)
        cases = {}
        for run in runs:
            case, search = self._case_task(entry, run.case), self._search(method, run.case)
            case["parameters"] |= dict([run.swept] if run.swept else [])
            cases[run.key] = case | {"tuned": search and search[0], "ssim": self._traced_ssim(run)}
        task = self._method_task(entry) | {"files": _paths(files), "tuned": tune and str(tune), "cases": cases}
        more_code = _code(entry) + (code("restore.metrics.ssim") if any(c["ssim"] for c in cases.values()) else [])
        inputs = [*files.values(), *([tune] if tune else [])]
        samples = files["image"].samples
        sizes = {"samples": samples, "work": len(cases) * samples}
        return self._job("solve", [method, self._name(image)], task, inputs, more_code=more_code, **sizes)

    def restored(self, method: str, image: str) -> Job:
        """The job that holds a method's images."""
        return self.degrade(image) if method == DEGRADED else self.solve(method, image)

    @_once
    def score(self, method: str, image: str) -> Job:
        inputs = {"image": self.image(image), "degraded": self.degrade(image), "restored": self.restored(method, image)}
        parts = [*self.spec.tables.values(), *self.spec.figures.values()]
        names = {name for part in parts for name in getattr(part, "metrics", None) or [getattr(part, "metric", "")]}
        metrics = {
            name: metric.model_dump(include={"kind", "peak", "variant", "range"})
            for name in sorted(names - {""})
            if (metric := self.spec.metric(name)).kind in _OF_IMAGES
        }
        cases = {
            run.key: {"observation": run.case.key, "view": run.case.draw == self.experiment.draws[0] and not run.swept}
            for run in self.runs[method, image]
        }
        task = _paths(inputs) | {"scale": self.conventions.scale, "metrics": metrics, "cases": cases}
        return self._job("score", [method, self._name(image)], task, dict.fromkeys(inputs.values()))


def _paths(jobs: dict[str, Job]) -> Task:
    return {name: str(job) for name, job in jobs.items()}


def _recipe(image: Picture) -> Task:
    return image.model_dump(include={"picture", "step", "size", "colour"})


def _samples(path: Path) -> int:
    """About how many samples a user's file holds, to size its jobs' requests for memory and time."""
    with suppress(Exception), Image.open(path) as picture:
        return picture.width * picture.height * min(len(picture.getbands()), 3)
    return path.stat().st_size


def _code(entry: Entry) -> list[Path]:
    """A method's own file, and those that it reaches by name."""
    automatic = entry.automatic
    if entry.method in registry.BUILT_IN:
        files = code(registry.module_name(entry.method))
    else:  # it may call restore.solve or restore.deblur
        files = [Path(inspect.getfile(registry.find(entry.method)))]
        text = files[0].read_text(encoding="utf-8", errors="replace").replace("'", '"')
        named = [registry.module_name(name) for name in registry.BUILT_IN if f'"{name}"' in text]
        files += code("restore.methods.solve", *named)
        automatic |= bool(re.search(r"\bdeblur\b", text))
    return files + (code("restore.automatic.deblur") if automatic else [])
