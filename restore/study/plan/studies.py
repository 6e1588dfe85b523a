"""The studies that a run can reach. Each spec is read only when a target needs it, so a broken one blocks no other."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from pathlib import Path

from restore.errors import RestoreError, unknown
from restore.locations import HOME
from restore.study.cases import Run, run_id
from restore.study.config import Config
from restore.study.plan import evidence, user_images
from restore.study.plan.audit import audited, of_size
from restore.study.plan.experiments import Experiment
from restore.study.plan.limits import check_limits
from restore.study.spec import loading
from restore.study.spec.model import Audit, AuditSpec, Departure, Spec
from restore.study.spec.smoke import for_smoke


@dataclass(frozen=True, eq=False)
class Study:
    """What gets one page of the report: one experiment, or the audit's one for each paper."""

    name: str
    title: str
    experiments: list[Experiment]
    audit: Audit | None = None
    departures: list[tuple[Departure, Experiment]] = field(default_factory=list)
    diagnoses: Experiment | None = None
    theory: Experiment | None = None
    claims: tuple[Experiment, Audit] | None = None
    in_full: Spec | None = None  # with all its images, even in a smoke run, and with the user's

    @property
    def spec(self) -> Spec:
        """That of its first experiment, which except in an audit is the only one."""
        return self.experiments[0].spec

    @property
    def reported(self) -> list[Experiment]:
        """The experiments that every run computes."""
        return [*self.experiments, *(self.claims[:1] if self.claims else ())]

    @property
    def evidence(self) -> list[Experiment]:
        """The experiments behind its departures, diagnoses and theorems."""
        return [*(experiment for _, experiment in self.departures), *filter(None, [self.diagnoses, self.theory])]

    @property
    def tables(self) -> dict[str, Experiment]:
        return {name: experiment for experiment in self.experiments for name in experiment.spec.tables}


class Studies:
    """The shipped studies and the user's, as this run's config shapes them."""

    def __init__(self, config: Config) -> None:
        self.config, self.files = config, loading.spec_files()
        self._specs: dict[str, Spec | AuditSpec] = {}
        self._studies: dict[str, Study] = {}

    def __getitem__(self, name: str) -> Study:
        if name not in self._studies:
            self._studies[name] = self._study(name)
        return self._studies[name]

    @cached_property
    def wanted(self) -> list[str]:
        """The studies that the config names, or by default all that are not on request."""
        names = list(dict.fromkeys(self.config.studies))
        return names or [name for name in self.files if self.config.smoke or not self._spec(name).on_request]

    def experiment(self, path: str) -> Experiment:
        """The experiment whose results lie in this folder."""
        if self.config.case:
            return self.case[0]
        study = self[path.partition("/")[0]]
        found = {experiment.path: experiment for experiment in (*study.reported, *study.evidence)}
        if path not in found:
            raise unknown("folder of results", path, found)
        return found[path]

    @cached_property
    def case(self) -> tuple[Experiment, Run]:
        """The one run that the config names, and its experiment cut down to it."""
        for name in self.wanted:
            for experiment in self[name].experiments:
                for run in chain(*experiment.table_runs.values()):
                    is_computed = experiment.computes(run.method, run.case.image)
                    if is_computed and run_id(name, experiment.name, run) == self.config.case:
                        return replace(experiment, only=run), run
        raise RestoreError(f"no case of {', '.join(self.wanted)} is {self.config.case!r}: copy it from the report")

    def _spec(self, name: str) -> Spec | AuditSpec:
        if name not in self.files and Path(name).suffix.lower() in (".yaml", ".yml"):
            raise RestoreError(f"{name}: put the spec in the folder studies/, and name it as {Path(name).stem}")
        if name not in self.files:
            raise unknown("paper or study", name, self.files)
        if name not in self._specs:
            loading.check_name(name)
            self._specs[name] = loading.load(self.files[name])
        return self._specs[name]

    def _sized(self, spec: Spec | AuditSpec) -> Spec | AuditSpec:
        return for_smoke(spec) if self.config.smoke else spec

    def _plain(self, name: str, spec: Spec) -> Experiment:
        files = loading.lineage(self.files[name]) if spec.extends else [self.files[name]]
        return Experiment(name, name, spec, files, draws=tuple(range(self.config.draws or 0)))

    def parent(self, experiment: Experiment) -> Experiment | None:
        """The experiment that a study's own extends, if that is a study here too."""
        for file in experiment.lineage[1:2] if experiment.path == experiment.name and not self.config.case else ():
            if self.files.get(file.stem) == file:
                return self[file.stem].experiments[0]
        return None

    def _claims(self, experiment: Experiment) -> tuple[Experiment, Audit] | None:
        """The audit tests the claims of the shipped studies. A user's are tested with the study, on all its images."""
        if not experiment.spec.claims or experiment.name in loading.shipped_specs():
            return None
        spec = self._sized(loading.load(HOME / "workflow" / "papers" / "audit.yaml"))
        assert isinstance(spec, AuditSpec)
        tested = audited(f"{experiment.path}/_claims", experiment, spec.audit, experiment.spec.images)
        return (tested, spec.audit) if tested else None

    def _audit(self, name: str, spec: AuditSpec) -> Study:
        specs = {other: self._sized(self._spec(other)) for other in self.files}
        papers = [self._plain(other, its) for other, its in specs.items() if isinstance(its, Spec)]
        tested = (audited(f"{name}/{each.name}", each, spec.audit, of_size(each, spec.audit.side)) for each in papers)
        return Study(name, spec.title, list(filter(None, tested)), spec.audit)

    def _study(self, name: str) -> Study:
        if isinstance(spec := self._sized(whole := self._spec(name)), AuditSpec):
            return self._audit(name, spec)
        assert isinstance(whole, Spec)
        paper = self._plain(name, spec)
        averages = (average for table in spec.tables.values() for average in table.averages)
        files = user_images.named({*spec.images, *averages} | self._shipped_names)
        experiment = replace(paper, spec=user_images.joined(paper.spec, files), yours=tuple(files))
        experiment = replace(experiment, redraws_yours=bool(self.config.draws) or name not in loading.shipped_specs())
        check_limits(experiment, self.files[name])
        shown = evidence.departures(paper), evidence.diagnoses(paper), evidence.theory(paper)
        in_full = user_images.joined(whole, files)
        return Study(name, spec.title, [experiment], None, *shown, self._claims(experiment), in_full)

    @cached_property
    def _shipped_names(self) -> set[str]:
        """A user's picture gets the same name in every paper, so it must differ from all of theirs."""
        return {name for path in loading.shipped_specs().values() for name in loading.image_names(path)}
