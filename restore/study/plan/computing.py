"""The tasks that compute an experiment, from fetching its images to scoring its restorations."""

import inspect
import os
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from restore.catalogue import catalogue
from restore.denoisers.base import DENOISERS
from restore.errors import unknown
from restore.files.parts import file_and_part
from restore.methods import registry
from restore.metrics.base import ErrorMetric, RunMetric
from restore.metrics.seconds import Seconds
from restore.noises.mixture import impulses_in
from restore.plugins import is_built_in
from restore.sources import File
from restore.study.cases import DEGRADED, FAIR, FILTERED, TRUE, Case, Run
from restore.study.data.cropping import is_large
from restore.study.measurements import Need, Selection
from restore.study.plan import identities
from restore.study.plan.declared_files import declared_files
from restore.study.plan.experiments import Experiment
from restore.study.plan.inheriting import serves
from restore.study.plan.operator_checks import check_operators, has_operators
from restore.study.plan.results_folder import result_files
from restore.study.plan.sizes import size_of, size_of_tuning
from restore.study.plan.studies import Studies, Study
from restore.study.spec.checks import is_whole
from restore.study.spec.model import Convergence, Entry, cases_of
from restore.study.spec.origins import Origin
from restore.study.tasks.columns.base import Column
from restore.study.tasks.columns.method import AutomaticColumn, MethodColumn
from restore.study.tasks.degrade import Degrade
from restore.study.tasks.detect import Detect
from restore.study.tasks.fetch import Fetch
from restore.study.tasks.image import ReadImage
from restore.study.tasks.observation import Observations
from restore.study.tasks.origins import Located
from restore.study.tasks.parameters import GatherParameters, Tuner
from restore.study.tasks.png_file import PngFile
from restore.study.tasks.prefilter import Prefilter
from restore.study.tasks.score import Score
from restore.study.tasks.solve import Settings, Solve
from restore.study.tasks.task import Task
from restore.study.tasks.trace import Measure
from restore.study.tasks.tune import Search, Tune
from restore.study.tuned import StoredSearches, Tuned

_COMMAND_TIME_LIMIT = 3600


class ComputingPlan:
    """Makes each task once, when it is first asked for. Making one changes nothing on disk.

    `fit` gives the task that fits a diagnosis's number for a column. That one sees published values, as none here may.
    """

    def __init__(self, studies: Studies, fit: Callable[[Experiment, str], Task]) -> None:
        self.studies, self.config, self.fit = studies, studies.config, fit

    @cached_property
    def stored(self) -> StoredSearches:
        return StoredSearches()

    @cache
    def fetch(self, picture: str) -> Fetch:
        if picture not in catalogue():
            raise unknown("catalogued image", picture, catalogue())
        output = Path(self.config.work, "_fetched", f"{picture}.json")
        return Fetch.planned(
            output, catalogue()[picture], self.config.image_folder, self.config.offline, self.config.originals
        )

    @cache
    def image(self, experiment: Experiment, image: str) -> ReadImage:
        entry, file, is_shrunk = experiment.spec.images[image], experiment.file(image), experiment.spec.is_shrunk(image)
        parts = {name: self._located(experiment, part) for name, part in entry.parts().items()}
        source = "stand-in" if is_shrunk and image not in experiment.yours else "user" if file else entry.source
        return ReadImage(
            self.work(experiment, image) / "true.zip",
            entry,
            listing=catalogue().get(entry.picture or ""),
            sharp=Located(entry, File.of(file)) if file else self._located(experiment, entry),
            kernel=parts.get("kernel"),
            blurred=parts.get("blurred"),
            shape=() if file else experiment.shape(image),
            is_shrunk=is_shrunk,
            source=source,
            size=size_of("image", experiment, image, 0),
        )

    @cache
    def degrade(self, experiment: Experiment, image: str) -> Degrade:
        spec, rules, cases = experiment.spec, experiment.spec.conventions, experiment.cases[image]
        blurs = dict.fromkeys(case.blur for case in cases)
        task = Degrade(
            self.work(experiment, image) / "degraded.zip",
            self.image(experiment, image),
            rules,
            seeds={case: identities.seed(experiment, case) for case in cases},
            kernels={k: self._located(experiment, spec.kernels[k]) for b in blurs for k in experiment.kernels_in(b)},
            own_sigma=(sigma := spec.images[image].sigma) and rules.level(sigma),
            operator_paths=(
                paths := {name: path for b in blurs for name, path in experiment.files_in(b, image).items()}
            ),
            operator_files=[File.of(file_and_part(path)[0]) for path in paths.values()],
            size=size_of("degrade", experiment, image, len(cases)),
        )
        if task.image.is_shrunk:
            self._check_in_full(experiment.study)
        else:
            check_operators(experiment, image, task)
        return task

    @cache
    def _check_in_full(self, name: str) -> None:
        """A shrunk image is cut to fit its operators, so they are tried on the images of the full study."""
        if (spec := self.studies[name].in_full) and has_operators(spec):
            full = replace(self.studies[name].experiments[0], spec=spec)
            for image in full.cases:
                self.degrade(full, image)

    @cache
    def detect(self, experiment: Experiment, image: str) -> Detect:
        cases = experiment.cases[image]
        impulses = {case: noise for case in cases if (noise := impulses_in(case.noise))}
        output, size = self.work(experiment, image) / "detected.zip", size_of("detect", experiment, image, len(cases))
        return Detect(output, self.degrade(experiment, image), impulses, size=size)

    @cache
    def prefilter(self, experiment: Experiment, image: str) -> Prefilter:
        output, detector = self.work(experiment, image) / "prefiltered.zip", self.detect(experiment, image)
        size = size_of("prefilter", experiment, image, len(experiment.cases[image]))
        return Prefilter(output, detector.degraded, detector if detector.impulses else None, size=size)

    @cache
    def tune(self, experiment: Experiment, image: str | None, method: str, afresh: bool) -> Tune:
        """The searches for one image, or with None those that all share. Unless `afresh`, only those not stored."""
        entry, searches = experiment.spec.methods[method], {}
        for case in experiment.tuned_cases(image, method):
            digest = identities.search_digest(experiment, method, case)
            if afresh or not self.stored.get(experiment.study, digest):
                (fixed, stated), space = entry.setting(case), identities.plain_space(experiment, method, case)
                whole = [name for name, values in stated.items() if is_whole(entry.method, name, values)]
                searches[digest] = Search(case.blur, case.noise, fixed, space, whole)
        images, budget = experiment.tuning_images(image, method), experiment.tuning(method).budget
        noises = [search.noise for search in searches.values()]
        return Tune(
            self.work(experiment, image, method) / ("tuned-afresh.json" if afresh else "tuned.json"),
            self._column(experiment, method),
            {name: self._observations(experiment, name, method, noises) for name in images},
            searches,
            budget,
            experiment.spec.scoring.protocol,
            [name for name in images if is_large(experiment.shape(name))],
            size=size_of_tuning(experiment, images, len(searches) * budget, method),
        )

    @cache
    def solve(self, experiment: Experiment, image: str, method: str) -> Solve:
        """The parent study's task serves if it can, unless it would compute more cases for this study alone."""
        own, parent = self._own_solve(experiment, image, method), self.studies.parent(experiment)
        if parent and (image, method) in parent.runs and serves(theirs := self.solve(parent, image, method), own):
            is_wanted = len(theirs.runs) == len(own.runs) or parent.name in self.studies.wanted
            return theirs if is_wanted or theirs.is_current else own
        return own

    def _own_solve(self, experiment: Experiment, image: str, method: str) -> Solve:
        runs = {run: self._settings(experiment, run) for run in experiment.runs[image, method]}
        is_searched = any(isinstance(settings.tuned, str) for settings in runs.values())
        traced = (experiment.spec.scoring_of(name) for settings in runs.values() for name in settings.plotted)
        return Solve(
            self.work(experiment, image, method) / "restored.zip",
            self._column(experiment, method, image if experiment.spec.methods[method].results else None),
            self._observations(experiment, image, method, [run.case.noise for run in runs]),
            runs,
            protocols=list(dict.fromkeys(scoring.protocol for scoring in (experiment.spec.scoring, *traced))),
            tuner=self.tune(experiment, experiment.tuned_for(image, method), method, False) if is_searched else None,
            fit=self.fit(experiment, method) if experiment.tests_fit(image, method) else None,
            size=size_of("solve", experiment, image, len(runs), method),
        )

    @cache
    def score(self, experiment: Experiment, image: str, method: str) -> Score:
        runs = experiment.runs[image, method]
        return Score(
            Path(self.config.pictures, experiment.folder_of(image, method), "scores.json"),
            self.image(experiment, image),
            self.degrade(experiment, image),
            None if method == DEGRADED else self.solve(experiment, image, method),
            {run: experiment.stem(run) for run in runs},
            _measures(experiment),
            size=size_of("score", experiment, image, len(runs), method),
        )

    @cache
    def selection(self, need: Need) -> Selection:
        """The measurements that a table or a figure needs, with the tasks that hold them."""
        return self.selection_in(self.studies.experiment(need.experiment), need)

    def selection_in(self, experiment: Experiment, need: Need) -> Selection:
        spec, table = experiment.spec, experiment.spec.tables.get(need.table)
        runs = experiment.table_runs[need.table] if table else experiment.figure_runs[need.figure]
        runs = [run for run in runs if not need.images or run.case.image in need.images]
        own = [name for name in getattr(table or spec.figures[need.figure], "metrics", ()) if spec.is_metric(name)]
        columns = dict.fromkeys((run.case.image, method) for run in runs for method in (run.method, DEGRADED))
        return Selection(
            need,
            experiment.name,
            spec.terms,
            table and table.model_copy(update={"over_draws": table.over_draws or spec.over_draws}),
            runs,
            metrics=own if table else list(dict.fromkeys([*_measures(experiment), *own, Seconds.name])),
            scores={key: self.score(experiment, *key) for key in columns if key in experiment.runs},
            pictures={key: task for key in columns if need.pictures and (task := self._picture(experiment, *key))},
        )

    def _picture(self, experiment: Experiment, image: str, method: str) -> ReadImage | Degrade | Detect | Solve | None:
        before_restoring: dict[str, Any] = {TRUE: self.image, DEGRADED: self.degrade, FILTERED: self.detect}
        if method in before_restoring:
            return before_restoring[method](experiment, image)
        return self.solve(experiment, image, method) if experiment.computes(method, image) else None

    def png_file(self, experiment: Experiment, image: str, method: str = DEGRADED, stem: str | None = None) -> PngFile:
        """The picture of the run with this stem, or without one the true image."""
        scores = self.score(experiment, image, method)
        runs = {stem: run for run, stem in scores.stems.items()}
        if stem is None:
            return PngFile(scores.true_picture, scores, next(iter(scores.stems)))
        if stem not in runs:
            raise unknown("case", stem, runs)
        return PngFile(scores.picture(runs[stem]), scores, runs[stem])

    def parameters(self, study: Study, on_stand_ins: bool | None = None) -> GatherParameters:
        """A study's fresh searches. An audit leaves out those that its papers keep themselves."""
        images = [self.image(each, image) for each in study.experiments for image in each.cases]
        if on_stand_ins is None:
            degraded = [self.degrade(each, image) for each in study.experiments for image in each.cases]
            fetches = [task for user in (*images, *degraded) for task in user.inputs if isinstance(task, Fetch)]
            on_stand_ins = self.config.smoke or any(task.offline and not task.is_expected for task in fetches)
        tuners = [
            Tuner(self.tune(each, image, method, True), each.name, method, image)
            for each in study.reported
            for image, method in each.searches
            if method not in each.tuned_elsewhere or (image and each.spec.images[image].middle)
            if not self._is_inherited(each, image, method)
        ]
        output = Path("results/parameters", "stand-ins" if on_stand_ins else "", f"{study.name}.yaml")
        return GatherParameters(output, tuners, images, on_stand_ins)

    def outdated(self, study: Study) -> list[str]:
        """A sentence on each column whose stored parameters were found with other code than it has now."""
        changed: dict[tuple[str, bool], set[str]] = defaultdict(set)
        for each in study.reported:
            for image, method in each.searches:
                for digest in _digests(each, image, method):
                    if stored := self.stored.stale(digest) or self.stored.get(each.study, digest):
                        label = each.spec.label(method.removesuffix(FAIR))
                        changed[label, stored.is_stale()].update(stored.changed_files())
        command = f"restore reproduce {study.name} tune && cp results/parameters/{study.name}.yaml parameters/"
        ends = {True: "so they were tuned again. To store the new ones", False: "and are still in use. To renew them"}
        return [
            f"The stored parameters of {label} in {study.name} were tuned before {', '.join(sorted(files))} changed, "
            f"{ends[is_stale]}, run: {command}"
            for (label, is_stale), files in changed.items()
            if files
        ]

    def _stored_for(self, experiment: Experiment, image: str | None, method: str) -> list[Tuned | None]:
        return [self.stored.get(experiment.study, digest) for digest in _digests(experiment, image, method)]

    def _is_inherited(self, experiment: Experiment, image: str | None, method: str) -> bool:
        """Whether the parent study stores these searches, and they are not outdated."""
        parent, stored = self.studies.parent(experiment), self._stored_for(experiment, image, method)
        if not parent or (image, method) not in parent.searches or stored != self._stored_for(parent, image, method):
            return False
        return all(each and not each.changed_files() for each in stored)

    def work(self, experiment: Experiment, image: str | None, method: str | None = None) -> Path:
        """The folder for intermediate files."""
        return Path(self.config.work, experiment.folder_of(image, method))

    def _located(self, experiment: Experiment, origin: Origin) -> Located:
        if origin.picture in catalogue():
            is_fetched = self.config.image_folder or not self.config.smoke
            return Located(origin, is_catalogued=True, fetch=self.fetch(origin.picture) if is_fetched else None)
        return Located(origin, File.of(experiment.folder / origin.file) if origin.file else None)

    @cache
    def _column(self, experiment: Experiment, method: str, image: str | None = None) -> Column:
        """Only a column of finished results needs the `image`."""
        entry = experiment.spec.methods[method]
        files = declared_files(entry, experiment.folder)
        if entry.method:
            return self._method_column(experiment, entry, entry.method, files)
        from restore.study.tasks.columns.command import CommandColumn  # these two load the codecs
        from restore.study.tasks.columns.finished import FinishedColumn

        if entry.command:
            folder = Path(os.path.normpath(experiment.folder / entry.directory))
            return CommandColumn(entry.command, entry.format, folder, files, entry.time_limit or _COMMAND_TIME_LIMIT)
        runs = experiment.runs[image or "", method]
        return FinishedColumn({run.case: File.of(result_files(experiment, method)[run.case]) for run in runs})

    def _method_column(self, experiment: Experiment, entry: Entry, method: str, files: tuple[File, ...]) -> Column:
        stated = [each.get("denoiser") for each in (entry.parameters, *(rule.parameters for rule in entry.where))]
        denoisers = registry.denoisers(
            method, [*stated, *filter(lambda x: isinstance(x, str), entry.tune.get("denoiser", ()))]
        )
        homes = [path for name in denoisers for path in DENOISERS.files_of(name)]
        if not is_built_in(kind := registry.find(method)):
            homes.append(Path(inspect.getfile(kind)))
        needed = (file for name in denoisers if name in DENOISERS.built_in for file in DENOISERS.find(name)._weights)
        return (AutomaticColumn if entry.automatic else MethodColumn)(
            method,
            experiment.spec.conventions.boundary,
            tuple(homes),
            files,
            tuple(dict.fromkeys(file.parent for file in experiment.lineage if homes)),
            entry.time_limit,
            {name: self._located(experiment, Origin(picture=name)).fetch for name in needed},
        )

    def _observations(self, experiment: Experiment, image: str, method: str, noises: list[str]) -> Observations:
        entry, tasks = experiment.spec.methods[method], (self.image(experiment, image), self.degrade(experiment, image))
        if entry.prefilter:
            return Observations(*tasks, prefiltered=self.prefilter(experiment, image))
        if entry.method and not entry.automatic and any(map(impulses_in, noises)):
            takes_mask = registry.find(entry.method).takes_mask
            return Observations(*tasks, self.detect(experiment, image), takes_mask=takes_mask)
        return Observations(*tasks)

    def _settings(self, experiment: Experiment, run: Run) -> Settings:
        fixed, space = experiment.spec.methods[run.method].setting(run.case)
        tuned: Tuned | str = Tuned()
        if space:
            digest = identities.search_digest(experiment, run.method, run.case)
            tuned = self.stored.get(experiment.study, digest) or digest
        names = _plotted(experiment).get((run.case, run.method), ())
        measures = {name: _measures(experiment)[name] for name in names if experiment.spec.is_metric(name)}
        plotted = {name: None if isinstance(each.metric, ErrorMetric) else each for name, each in measures.items()}
        recorded = [name for name in dict.fromkeys(names) if name not in measures]
        return Settings(fixed | run.setting, tuned, plotted, recorded, experiment.iterations)


def _digests(experiment: Experiment, image: str | None, method: str) -> list[str]:
    return [identities.search_digest(experiment, method, case) for case in experiment.tuned_cases(image, method)]


@cache
def _measures(experiment: Experiment) -> dict[str, Measure]:
    """The metrics of an image that any of an experiment's tables and figures shows."""
    spec, names = experiment.spec, set[str]()
    for part in (*spec.tables.values(), *spec.figures.values()):
        names.update(filter(spec.is_metric, getattr(part, "metrics", ())))
    found = {name: Measure(spec.metric(name), spec.scoring_of(name).protocol) for name in sorted(names)}
    return {name: measure for name, measure in found.items() if not isinstance(measure.metric, RunMetric)}


@cache
def _plotted(experiment: Experiment) -> dict[tuple[Case, str], list[str]]:
    """The metrics and recorded values that figures follow through the iteration, by case and method."""
    found: dict[tuple[Case, str], list[str]] = {}
    for figure in experiment.spec.figures.values():
        if isinstance(figure, Convergence):
            for key in ((case, method) for case in cases_of(figure.cases) for method in figure.methods):
                found.setdefault(key, []).extend(figure.metrics)
    return found
