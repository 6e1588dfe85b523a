"""The plan of a run: every job, from the specs to the report. The Snakefile's rules only look jobs up here."""

import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from restore.errors import RestoreError, unknown
from restore.locations import HOME, PACKAGE
from restore.study import experiments, loading, tuned
from restore.study.cases import DEGRADED, FILTERED, TRUE
from restore.study.catalogue import Finder, sha256
from restore.study.experiments import Study, cases_of, run_id
from restore.study.job import Job, with_ancestors
from restore.study.spec import Gallery, OfCases
from restore.study.stages import Context, Stages
from restore.study.store import Task

RESULTS, FIGURES = Path("results"), Path("figures")
TABLE_FORMATS, FIGURE_FORMATS = ("csv", "md", "tex"), ("png", "pdf")
SUMMARY = "summary"  # the table and the figure that sum up an audit or a ranking
_STAMP = ".done"


@dataclass(frozen=True)
class Request:
    """What the user asked for. No `studies` means all papers; in a smoke run, the audit and the arena too."""

    studies: tuple[str, ...] = ()
    smoke: bool = False
    images: str | None = None
    case: str | None = None


def _content(path: Path) -> str | None:
    return sha256(path) if path.is_file() else None


def _templates() -> list[str]:
    return [sha256(path) for path in sorted((PACKAGE / "report" / "templates").glob("[!.]*"))]


class StudyPlan:
    """The jobs that turn one study's scores into its tables, figures and page."""

    def __init__(self, study: Study, context: Context) -> None:
        self.study, self.name, self.context = study, study.name, context
        self.stages = [Stages(study.name, e, [*e.table_runs(), *e.figure_runs()], context) for e in study.experiments]
        self.summed_up = bool(study.audit or study.experiments[0].spec.ranking)

    def _scores(self, stages: Stages, figures: bool) -> tuple[Task, list[Job]]:
        """What the reporting jobs need of an experiment: its spec, its images' origins, and where its scores are."""
        experiment = stages.experiment
        runs = experiment.figure_runs() if figures else experiment.table_runs()
        jobs = {(run.method, run.case.image): stages.score(run.method, run.case.image) for run in runs}
        spec = experiment.spec.model_dump(mode="json")
        images = {image for _, image in jobs}
        if figures:  # figures do not show the user's images, and are not redrawn for them
            images |= set(self._gallery(stages))
            spec |= {"tables": {}, "images": {}}
        task = {
            "name": experiment.name,
            "spec": spec,
            "draws": experiment.draws,
            "images": {name: {k: v for k, v in stages.about(name).items() if k != "path"} for name in sorted(images)},
            "scores": [(method, image, str(job)) for (method, image), job in jobs.items()],
        }
        return task, list(jobs.values())

    def _gallery(self, stages: Stages) -> list[str]:
        spec = stages.spec
        if not any(isinstance(figure, Gallery) for figure in spec.figures.values()):
            return []
        shown = {case.image for table in spec.tables.values() for case in cases_of(table.cases)}
        return [
            name for name, image in spec.images.items() if name in shown and not Path(image.file or "").is_absolute()
        ]

    def _job(self, stage: str, folder: Path, task: Task, inputs: list[Job], files: list[str]) -> Job:
        task |= {"study": self.name, "title": self.study.title, "smoke": self.context.smoke}
        paths = [folder / self.name / file for file in files]
        module, stem = f"restore.report.{stage}", folder / self.name / f".{stage}"
        return Job(stage, module, stem, task, list(dict.fromkeys(inputs)), suffix=_STAMP, files=paths)

    @cached_property
    def tables(self) -> Job:
        parts = [self._scores(stages, figures=False) for stages in self.stages]
        names = [f"table-{name}" for stages in self.stages for name in stages.spec.tables] + [SUMMARY] * self.summed_up
        published = Path("data", "published", f"{self.name}.csv")
        published = published if published.is_file() else HOME / published
        task = {
            "experiments": [task for task, _ in parts],
            "audit": self.study.audit and self.study.audit.model_dump(),
            "published_sha256": _content(published),
        }
        files = [f"{name}.{suffix}" for name in names for suffix in TABLE_FORMATS]
        job = self._job("tables", RESULTS / "tables", task, [job for _, jobs in parts for job in jobs], files)
        job.aside = {"published": str(published) if published.is_file() else None}
        return job

    @cached_property
    def captions(self) -> dict[str, str]:
        """The caption of each figure, by the stem of its files."""
        figures = {name: figure for stages in self.stages for name, figure in stages.spec.figures.items()}
        summary = "Paired differences with 95% intervals." if self.study.audit else "Quality against time."
        return {f"figure-{name}": figure.caption for name, figure in figures.items()} | (
            {SUMMARY: summary} if self.summed_up else {}
        )

    @cached_property
    def figures(self) -> Job:
        task: Task = {"summary": str(self.tables) if self.summed_up else None, "experiments": []}
        inputs = [self.tables] * self.summed_up
        for stages in (stages for stages in self.stages if stages.spec.figures):
            experiment, scores = self._scores(stages, figures=True)
            pictures = {(run.method, run.case.image) for run in stages.experiment.figure_runs()}
            held = {key: stages.restored(*key) for key in sorted(pictures)}
            held |= {(TRUE, image): stages.image(image) for image in experiment["images"]}
            for figure in stages.spec.figures.values():
                if isinstance(figure, OfCases) and FILTERED in figure.methods:
                    held |= {
                        (FILTERED, c.image): job for c in cases_of(figure.cases) if (job := stages.detect(c.image))
                    }
            experiment["pictures"] = [(method, image, str(job)) for (method, image), job in held.items()]
            task["experiments"].append(experiment | {"gallery": self._gallery(stages)})
            inputs += [*scores, *held.values()]
        files = [f"{name}.{suffix}" for name in self.captions for suffix in FIGURE_FORMATS]
        return self._job("figures", FIGURES, task, inputs, files)

    @cached_property
    def page(self) -> Job:
        task = {
            "experiments": self.tables.task["experiments"],
            "tables": str(self.tables),
            "figures": str(self.figures),
            "captions": self.captions,
            "templates": _templates(),
        }
        files = ["index.html", "cases.js", *(path.name for path in self.figures.files)]
        job = self._job("page", RESULTS / "report", task, [self.tables, self.figures], files)
        finder = self.context.finder
        job.aside = {"images": finder and finder.folder and str(finder.folder)}
        return job

    def collect(self) -> Job:
        """The job that gathers this study's searches. An audit leaves out those that its papers keep themselves."""
        searches = {}
        for stages in self.stages:
            for method, image in stages.runs:
                if method not in (DEGRADED, *stages.experiment.tuned_elsewhere) and (
                    job := stages.tune_for(method, image)
                ):
                    searches[job] = job.aside["about"]
        # Values found on stand-ins must not pass for those of the real images.
        real = all(stages.about(image)["source"] != "stand-in" for stages in self.stages for image in stages.cases)
        file = RESULTS / "parameters" / ("" if real else "stand-ins") / f"{self.name}.yaml"
        task = {"searches": {str(job): about for job, about in searches.items()}, "file": file.as_posix()}
        stem = self.context.work / "collect" / self.name / "collect"
        return Job("collect", "restore.study.jobs.collect", stem, task, list(searches), suffix=_STAMP, files=[file])


class Plan:
    """All the jobs of a request. With `download` off, an image that is not at hand is replaced by its stand-in."""

    def __init__(self, request: Request, download: bool = True) -> None:
        self.request = request
        specs = {name: (path, loading.load(path)) for name, path in loading.spec_files().items()}
        self._studies = experiments.studies(specs, request.smoke)
        for name in request.studies:
            if name not in self._studies and Path(name).suffix.lower() in (".yaml", ".yml"):
                raise RestoreError(f"{name}: put the spec in the folder studies/, and name it as {Path(name).stem}")
            if name not in self._studies:
                raise unknown("paper or study", name, self._studies)
        by_default = [name for name, (_, spec) in specs.items() if request.smoke or not spec.on_request]
        self._names = list(dict.fromkeys(request.studies)) or by_default
        self.finder = self._finder(download)
        self.work = RESULTS / "work" / ("case" if request.case else "smoke" if request.smoke else "full")
        self._known = tuned.read_all()
        self.studies = [] if request.case else [self._study(name, self.finder, self._known) for name in self._names]

    def _finder(self, download: bool) -> Finder | None:
        folder = self.request.images
        if self.request.smoke:
            return Finder(Path(folder), "this is a smoke run") if folder else None
        folder = folder or os.environ.get("RESTORE_IMAGES")
        offline = "RESTORE_OFFLINE is set" if os.environ.get("RESTORE_OFFLINE", "0") not in ("", "0") else ""
        return Finder(Path(folder) if folder else None, offline or ("" if download else "downloads are off"))

    def _study(self, name: str, finder: Finder | None, known: Task) -> StudyPlan:
        return StudyPlan(self._studies[name], Context(self.work, finder, known, self.request.smoke))

    def _finished_earlier(self) -> list[StudyPlan]:
        """Studies that were not asked for, but whose pages are here and up to date: the report keeps them."""
        finder = self._finder(download=False)
        present = [name for name in self._studies if name not in self._names and (RESULTS / "report" / name).is_dir()]
        others = [self._study(name, finder, self._known) for name in present]
        return [
            study
            for study in others
            if not study.page.tainted
            and all(Path(path).exists() for job in (study.tables, study.page) for path in job.outputs)
        ]

    @cached_property
    def report(self) -> Job:
        shown = sorted([*self.studies, *self._finished_earlier()], key=lambda s: list(self._studies).index(s.name))
        reference = HOME / "results" / "reference" / ("smoke.csv" if self.request.smoke else "cells.csv")
        task = {
            "studies": [(str(study.tables), str(study.page)) for study in shown],
            "smoke": self.request.smoke,
            "reference_sha256": _content(reference),
            "templates": _templates(),
        }
        files = [RESULTS / "report" / "index.html", RESULTS / "cells.csv"]
        job = Job("report", "restore.report.front", RESULTS / "report" / ".report", task, suffix=_STAMP, files=files)
        job.aside = {"reference": str(reference) if reference.is_file() else None}
        job.inputs = [study.page for study in self.studies]
        return job

    @cached_property
    def searches(self) -> list[Job]:
        """The `tune` target: every search made afresh, and gathered by study."""
        return [self._study(study.name, self.finder, {}).collect() for study in self.studies]

    @cached_property
    def case(self) -> Job:
        """The score of the one run that the request names."""
        for name in self._names:
            for experiment in self._studies[name].experiments:
                for run in experiment.table_runs():
                    if run_id(name, experiment.name, run) == self.request.case:
                        context = Context(self.work, self.finder, self._known, self.request.smoke)
                        return Stages(name, experiment, [run], context).score(run.method, run.case.image)
        raise RestoreError(f"no case of {', '.join(self._names)} is {self.request.case!r}: copy it from the report")

    @property
    def goal(self) -> Job:
        return self.case if self.request.case else self.report

    @property
    def targets(self) -> list[str]:
        """Snakemake remakes a deleted file only if it is named here."""
        shown = [job for study in self.studies for job in (study.tables, study.figures, study.page)]
        return [path for job in (self.goal, *shown) for path in job.outputs]

    @cached_property
    def jobs(self) -> dict[str, Job]:
        """Every job, by its output."""
        return {str(job): job for job in with_ancestors([self.goal, *self.searches])}
