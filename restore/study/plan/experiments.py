"""An experiment: a spec that is ready to run, with the runs that its tables and figures need."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, product, starmap
from pathlib import Path

from restore.catalogue import catalogue
from restore.errors import unknown
from restore.files.parts import file_and_part
from restore.noises.mixture import NONE
from restore.operators.chain import files_of, is_random, steps_of
from restore.operators.kernels import named
from restore.study.cases import DEGRADED, FAIR, OWN, TRUE, Case, Run, digest
from restore.study.data.cropping import is_large
from restore.study.plan.names import slugs
from restore.study.plan.user_images import rough_shape
from restore.study.spec.model import Figure, Fit, Gallery, OfCases, Panels, Spec, Sweep, Tuning, cases_of
from restore.study.spec.origins import ImageEntry

SHARED = "_shared"  # in a path, in the place of an image: one search serves them all
BUILT_IN_SIDE = 256
_SHRUNK_SHAPE = (56, 64)


@dataclass(frozen=True, eq=False)
class Experiment:
    """`path` is its folder in the results, and tuning always sees draw 0.

    `lineage` has the file of its spec, and then of each spec that this extends. The last one's name seeds its noise.
    """

    path: str
    name: str
    spec: Spec
    lineage: list[Path]
    yours: tuple[str, ...] = ()
    redraws_yours: bool = True
    draws: tuple[int, ...] = ()  # in the place of those that the spec asks for
    fits: dict[str, Fit] = field(default_factory=dict)  # for each column that tries a diagnosis
    fair: Tuning = field(default_factory=Tuning)
    tuned_elsewhere: frozenset[str] = frozenset()  # methods whose searches the paper's own study stores
    iterations: int = 0  # if given, every method runs for so many, without its stopping rule
    only: Run | None = None  # the one run that --case asks for

    @property
    def folder(self) -> Path:
        return self.lineage[0].parent

    @property
    def origin(self) -> str:
        return self.lineage[-1].stem

    @property
    def study(self) -> str:
        return self.path.partition("/")[0]

    def stated_tuning(self, method: str) -> Tuning:
        return self.fair if method.endswith(FAIR) else self.spec.tuning

    def tuning(self, method: str) -> Tuning:
        """The search that is really made if none is stored."""
        return self.spec.searched(self.stated_tuning(method))

    def tuning_images(self, image: str | None, method: str) -> list[str]:
        """The images that the search for an image, or the one that all share, is made on."""
        return [image] if image else self.tuning(method).images

    def is_tuned(self, run: Run) -> bool:
        return run.method != DEGRADED and bool(self.spec.methods[run.method].setting(run.case)[1])

    def tuned_for(self, image: str, method: str) -> str | None:
        """The image whose search serves this one: itself, or None if all share one."""
        return None if self.tuning(method).images else image

    def tuned_cases(self, image: str | None, method: str) -> list[Case]:
        """The cases in which a method has something to tune, on one image or on all."""
        runs = (run for name in ([image] if image else self.cases) for run in self.runs.get((name, method), ()))
        return sorted({run.case._replace(draw=0) for run in runs if self.is_tuned(run)})

    @cached_property
    def searches(self) -> list[tuple[str | None, str]]:
        """The image and method of each task that tunes."""
        tuned = (key for key, runs in self.runs.items() if any(map(self.is_tuned, runs)))
        return list(dict.fromkeys((self.tuned_for(image, method), method) for image, method in tuned))

    def draws_of(self, table: str) -> tuple[int, ...]:
        return self.draws or tuple(range(self.spec.tables[table].draws or self.spec.draws))

    @cached_property
    def drawn_once(self) -> list[str]:
        """The user's large images. More draws would multiply hours of work and gigabytes, and move little.

        A paper's draws serve to compare with its print, so there all of the user's images are drawn once.
        """
        return [image for image in self.yours if not self.redraws_yours or is_large(self.shape(image))]

    def computes(self, method: str, image: str) -> bool:
        """A quoted column has nothing to compute. Finished results are for the spec's own images, at full size."""
        if not (entry := self.spec.methods.get(method)):
            return method == DEGRADED
        return not (entry.quoted or (entry.results and (image in self.yours or self.spec.is_shrunk(image))))

    def draws_in(self, table: str, case: Case) -> tuple[int, ...]:
        """The draws that a case gets in a table. One without noise or a random mask has nothing to draw again."""
        is_fixed = (case.noise == NONE and not is_random(case.blur)) or case.image in self.drawn_once
        return self.draws_of(table)[: 1 if is_fixed else None]

    @cached_property
    def table_runs(self) -> dict[str, list[Run]]:
        """What each table shows, computed or not. On its own images, a fit tries all its values."""
        return {
            name: [
                Run(case._replace(draw=n), method, swept)
                for case, method in product(cases_of(table.cases), dict.fromkeys(table.methods))
                for n, swept in product(self.draws_in(name, case), self._tried(case.image, method))
            ]
            for name, table in self.spec.tables.items()
        }

    @cached_property
    def figure_runs(self) -> dict[str, list[Run]]:
        """What each figure shows, computed or not."""
        return {name: self._shown_in(figure) for name, figure in self.spec.figures.items()}

    def _shown_in(self, figure: Figure) -> list[Run]:
        if isinstance(figure, Gallery):
            first = {run.case.image: run.case for runs in self.table_runs.values() for run in reversed(runs)}
            return [Run(first[name], TRUE) for name in self.spec.images if name in first and name not in self.yours]
        if not isinstance(figure, OfCases):
            return []
        values = figure.points() if isinstance(figure, Sweep) else []
        methods = [*figure.methods, TRUE] if isinstance(figure, Panels) else figure.methods
        return list(starmap(Run, product(cases_of(figure.cases), dict.fromkeys(methods), values or [None])))  # type: ignore[list-item]

    def _tried(self, image: str, method: str) -> list[tuple[str, float] | None]:
        fit = self.fits.get(method)
        return [(fit.parameter, value) for value in fit.values] if fit and image in fit.images else [None]

    def tests_fit(self, image: str, method: str) -> bool:
        """Whether a diagnosis has fitted this column on other images, and now tests it on this one."""
        return method in self.fits and image not in self.fits[method].images

    @cached_property
    def runs(self) -> dict[tuple[str, str], list[Run]]:
        """The runs of each job that solves or scores, by image and method. Every observation is scored too."""
        shown = [self.only] if self.only else [*chain(*self.table_runs.values(), *self.figure_runs.values())]
        runs = defaultdict(list)
        for run in dict.fromkeys([*shown, *(Run(run.case, DEGRADED) for run in shown)]):
            if self.computes(run.method, run.case.image):
                runs[run.case.image, run.method].append(run)
        return {key: sorted(some, key=lambda run: run.name) for key, some in runs.items()}

    @cached_property
    def cases(self) -> dict[str, list[Case]]:
        """The observations that are made of each image: those that are restored, and those that are tuned on."""
        cases: dict[str, set[Case]] = defaultdict(set)
        for run in (run for runs in self.runs.values() for run in runs):
            cases[run.case.image].add(run.case)
            for image in (self.tuning(run.method).images or [run.case.image]) if self.is_tuned(run) else ():
                cases[image].add(run.case._replace(image=image, draw=0))
        return {image: sorted(some) for image, some in cases.items()}

    @cached_property
    def image_folders(self) -> dict[str, str]:
        own = slugs([name for name in self.spec.images if name not in self.yours])
        return slugs(self.spec.images) | own  # a user's picture never moves one of the spec's

    @cached_property
    def method_folders(self) -> dict[str, str]:
        return slugs([DEGRADED, *self.spec.methods])

    def folder_of(self, image: str | None, method: str | None = None) -> Path:
        """The folder of an image's files, or of a method's among them. No image stands for all that share a search."""
        return Path(
            self.path, SHARED if image is None else self.image_folders[image], self.method_folders.get(method or "", "")
        )

    def image_in(self, folder: str) -> str:
        """The image whose files are in this folder."""
        return _named("image", folder, {name: self.image_folders[name] for name in self.cases})

    def method_in(self, folder: str) -> str:
        return _named("method", folder, self.method_folders)

    def stem(self, run: Run) -> str:
        """The name of a run's picture. Runs whose names would be confused each get a digest."""
        is_shared = self._uses_of_names[run.case.image, run.name.casefold()] > 1
        return f"{run.name}-{digest(run.case[1:], run.swept)[:6]}" if is_shared else run.name

    @cached_property
    def _uses_of_names(self) -> Counter[tuple[str, str]]:
        distinct = {run._replace(method="") for runs in self.runs.values() for run in runs}
        return Counter((run.case.image, run.name.casefold()) for run in distinct)

    def file(self, image: str) -> Path | None:
        """The file of an image that is neither catalogued nor built in."""
        name = self.spec.images[image].file
        return None if name is None else Path(name) if image in self.yours else self.folder / name

    def kernels_in(self, blur: str) -> list[str]:
        """The spec's kernels that a case's blur names."""
        return [name for name in ([blur] if blur in self.spec.kernels else steps_of(blur)) if name in self.spec.kernels]

    def files_in(self, blur: str, image: str) -> dict[Path, Path]:
        """Where the files that a case's operators name are: beside the spec, or beside one that it extends."""
        names = () if blur in (OWN, *self.spec.kernels) else (s for s in steps_of(blur) if s not in self.spec.kernels)
        filled = self.spec.images[image].filled
        written = (path for name in names for path in files_of(named(name)).values())
        places = {path: [file.parent / filled(str(path)) for file in self.lineage] for path in written}
        return {
            path: next((each for each in found if file_and_part(each)[0].is_file()), found[0])
            for path, found in places.items()
        }

    def shape(self, image: str) -> tuple[int, ...]:
        """The shape of an image in this run, before its `step`. For a user's file it may be a guess."""
        file = self.file(image)
        shape = rough_shape(file) if file else picture_shape(self.spec.images[image])
        return (*_SHRUNK_SHAPE, *shape[2:]) if self.spec.is_shrunk(image) else shape

    def samples(self, image: str) -> int:
        shape, entry = self.shape(image), self.spec.images[image]
        if self.spec.is_shrunk(image):
            return math.prod(shape)
        return entry.middle**2 * math.prod(shape[2:]) if entry.middle else math.prod(shape) // entry.step**2


def _named(what: str, folder: str, folders: dict[str, str]) -> str:
    for name, its in folders.items():
        if its == folder:
            return name
    raise unknown(what, folder, folders.values())


def picture_shape(image: ImageEntry) -> tuple[int, ...]:
    """The shape of a catalogued or built-in picture, before its `step`."""
    listing = catalogue().get(image.picture or "")
    shape = listing.shape if listing else (BUILT_IN_SIDE, BUILT_IN_SIDE, 3)[: 3 if image.colour or image.grey else 2]
    return (side, side, *shape[2:]) if (side := image.frame or image.size) else shape
