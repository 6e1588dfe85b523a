"""From specs to experiments: the user's images join in, smoke runs shrink, and the audit derives its own."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from restore.files.images import SUFFIXES
from restore.study.cases import DEGRADED, Case, digest
from restore.study.catalogue import catalogue
from restore.study.spec import Audit, AuditSpec, Cases, Entry, OfCases, Picture, Spec, Sweep, Table, Tuning

USER_IMAGES = Path("data/images")
FAIR = ".fair"  # ends the name of a method that the audit has tuned
BUILT_IN_SIDE = 256
_SMOKE_BUDGET, _SMOKE_SEEDS = 3, 2


class Run(NamedTuple):
    """One method on one case. `swept` is a parameter and the value that a figure sets it to."""

    case: Case
    method: str
    swept: tuple[str, float] | None = None

    @property
    def key(self) -> str:
        """The run's name among those of its method and image."""
        return self.case.key + (" {}={:g}".format(*self.swept) if self.swept else "")


@dataclass(frozen=True)
class Experiment:
    """A spec, ready to plan. Noise is seeded by `name`; tuning always sees draw 0."""

    name: str
    spec: Spec
    folder: Path
    smoke: bool
    draws: tuple[int, ...] = (0,)
    fair: Tuning = field(default_factory=Tuning)
    tuned_elsewhere: frozenset[str] = frozenset()  # methods whose searches the paper's own study stores

    def stated_tuning(self, method: str) -> Tuning:
        return self.fair if method.endswith(FAIR) else self.spec.tuning

    def tuning(self, method: str) -> Tuning:
        """The search that is really made if none is stored."""
        stated = self.stated_tuning(method)
        return Tuning(budget=_SMOKE_BUDGET, images=_smoke_images(self.spec, stated.images)) if self.smoke else stated

    def table_runs(self) -> list[Run]:
        return table_runs(self.spec, self.draws)

    def figure_runs(self) -> Iterator[Run]:
        for figure in self.spec.figures.values():
            if isinstance(figure, OfCases):
                for case in cases_of(figure.cases):
                    for name in figure.methods:
                        yield from runs_of(figure, case, name if name in self.spec.methods else DEGRADED)


@dataclass(frozen=True)
class Study:
    """What gets one page of the report: one experiment, or the audit's one for each paper."""

    name: str
    title: str
    experiments: list[Experiment]
    audit: Audit | None = None


def cases_of(blocks: list[Cases]) -> list[Case]:
    """The distinct cases of some blocks, in order."""
    return list(dict.fromkeys(case for block in blocks for case in block.expand()))


def table_runs(spec: Spec, draws: Sequence[int]) -> list[Run]:
    """The runs behind a spec's tables, each once."""
    runs = (
        Run(case._replace(draw=n), method)
        for table in spec.tables.values()
        for case, method, n in product(cases_of(table.cases), table.methods, draws)
    )
    return list(dict.fromkeys(runs))


def runs_of(figure: OfCases, case: Case, method: str) -> list[Run]:
    """The runs that a figure needs of one method on one case."""
    if isinstance(figure, Sweep) and figure.parameter:
        return [Run(case, method, (figure.parameter, value)) for value in figure.values]
    return [Run(case, method)]


def run_id(study: str, experiment: str, run: Run) -> str:
    """The name by which `restore reproduce --case` finds a run."""
    return digest(study, experiment, run)


def picture_shape(image: Picture) -> tuple[int, ...]:
    """The shape of a catalogued or built-in picture, before its `step`."""
    listing = catalogue().get(image.picture or "")
    shape = listing.shape if listing else (BUILT_IN_SIDE, BUILT_IN_SIDE, 3)[: 2 + image.colour]
    return (image.size, image.size, *shape[2:]) if image.size else shape


def user_files() -> list[Path]:
    """The pictures in data/images/. Hidden files and files of other kinds are passed over."""
    paths = sorted(USER_IMAGES.iterdir()) if USER_IMAGES.is_dir() else []
    return [path for path in paths if path.is_file() and path.suffix.lower() in SUFFIXES and path.name[0] != "."]


def name_user_files(files: list[Path], taken: set[str]) -> dict[str, Path]:
    """Name each file by its stem, or in full where that would be mistaken for another image."""
    stems = Counter(path.stem.casefold() for path in files)
    stems.update(name.casefold() for name in (*taken, *(path.name for path in files)))
    names = [path.stem if stems[path.stem.casefold()] == 1 else path.name for path in files]
    return {f"{name} (yours)" if name in taken else name: path for name, path in zip(names, files, strict=True)}


def _blocks(data: dict[str, Any], *sections: str) -> Iterator[dict[str, Any]]:
    return (block for section in sections for part in data[section].values() for block in part.get("cases", ()))


def with_user_images(spec: Spec, files: dict[str, Path]) -> Spec:
    """The spec with these images in each block of cases that invites them. Its averages stay as they are."""
    data = spec.model_dump()
    data["images"] |= {name: {"file": str(path.absolute())} for name, path in files.items()}
    for block in _blocks(data, "tables"):
        if block["yours"]:
            block["images"] += files
    return Spec.model_validate(data) if files else spec


def _smoke_images(spec: Spec, names: list[str]) -> list[str]:
    """The first of the spec's `smoke` images replaces all that are not among them."""
    kept = spec.smoke or list(spec.images)[:1]
    return list(dict.fromkeys(name if name in kept else kept[0] for name in names))


def for_smoke(spec: Spec) -> Spec:
    """Every table and figure, on the smoke images only."""
    data = spec.model_dump()
    for block in _blocks(data, "tables", "figures"):
        block["images"] = _smoke_images(spec, block["images"])
    for table in data["tables"].values():
        table["hidden"] = _smoke_images(spec, table["hidden"])
        table["averages"] = {name: _smoke_images(spec, images) for name, images in table["averages"].items()}
    return Spec.model_validate(data)


def _fairly(entry: Entry) -> Entry:
    """The entry with its `fair` space in the place of all that the paper fixed or tuned there."""
    where = [
        rule.model_copy(update={"parameters": {k: v for k, v in rule.parameters.items() if k not in entry.fair}})
        for rule in entry.where
    ]
    label = f"{entry.label or entry.method}, fair"
    return entry.model_copy(update={"tune": entry.fair or entry.tune, "where": where, "label": label})


def _audited(paper: Experiment, audit: Audit) -> Experiment | None:
    """One table for each table that the claims cite, on the images of the audit's size, under both protocols."""
    spec = paper.spec
    sized = [
        name
        for name, image in spec.images.items()
        if paper.smoke or (image.picture and picture_shape(image) == (audit.side * image.step,) * 2)
    ]
    tables, claims = {}, []
    for name in dict.fromkeys(table for claim in spec.claims for table in claim.tables):
        citing = [claim for claim in spec.claims if name in claim.tables]
        blocks = [
            block.model_copy(update={"images": images, "yours": False})
            for block in spec.tables[name].cases
            if (images := [image for image in block.images if image in sized])
        ]
        methods = dict.fromkeys(method for claim in citing for method in (claim.against, claim.method))
        if blocks:
            tables[f"{paper.name}-{name}"] = Table(
                title=f"The audit's cases from Table {name} of {paper.name}: means over {audit.seeds} noise draws",
                cases=blocks,
                methods=[method + ending for ending in ("", FAIR) for method in methods],
                metrics=list(dict.fromkeys(claim.metric for claim in citing)),
            )
    for claim in spec.claims:
        if cited := [name for table in claim.tables if (name := f"{paper.name}-{table}") in tables]:
            claims.append(claim.model_copy(update={"tables": cited}))
    if not claims:
        return None
    methods = spec.methods | {name + FAIR: _fairly(entry) for name, entry in spec.methods.items()}
    derived = spec.model_copy(update={"methods": methods, "tables": tables, "claims": claims, "figures": {}})
    in_paper = frozenset(method for table in spec.tables.values() for method in table.methods)
    draws = tuple(range(1, audit.seeds + 1))
    return replace(paper, spec=derived, draws=draws, fair=Tuning(budget=audit.budget), tuned_elsewhere=in_paper)


def studies(specs: dict[str, tuple[Path, Spec | AuditSpec]], smoke: bool) -> dict[str, Study]:
    """Every study, by name."""
    plain = [
        Experiment(name, for_smoke(spec) if smoke else spec, path.parent, smoke)
        for name, (path, spec) in specs.items()
        if isinstance(spec, Spec)
    ]
    taken = {name for paper in plain for name in paper.spec.images}
    taken |= {name for paper in plain for table in paper.spec.tables.values() for name in table.averages}
    files = name_user_files(user_files(), taken)
    found = {
        paper.name: Study(paper.name, paper.spec.title, [replace(paper, spec=with_user_images(paper.spec, files))])
        for paper in plain
    }
    for name, (_, spec) in specs.items():
        if isinstance(spec, AuditSpec):
            audit = spec.audit.model_copy(update={"seeds": _SMOKE_SEEDS}) if smoke else spec.audit
            found[name] = Study(name, spec.title, [e for paper in plain if (e := _audited(paper, audit))], audit)
    return found
