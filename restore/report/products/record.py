"""A run's numbers, and what a reader needs to repeat it: its circumstances, its packages and its inputs' hashes."""

from contextlib import suppress
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from restore.files.atomic import write_text
from restore.locations import HOME, PACKAGE
from restore.report import circumstances
from restore.report.analysis.drift import Tolerances
from restore.report.formats import cells_file
from restore.report.formats.html import FOLDER
from restore.report.given import Given
from restore.report.products.base import Product
from restore.report.provenance import commit, source_of
from restore.sources import File, sha256
from restore.study.cases import CELL, OK

CELLS = Path("results/cells.csv")


@dataclass(frozen=True, eq=False)
class Record(Product):
    """`rules` has digests of each experiment's conventions, and `typed` the specs and the published values."""

    rules: dict[str, dict[str, str]]
    tolerances: Tolerances
    typed: list[File]

    @property
    def outputs(self) -> tuple[Path, ...]:
        beside = CELLS.with_name("draws.csv"), CELLS.with_name("run.json")
        return CELLS, *beside, FOLDER / "requirements.txt", FOLDER / "inputs.sha256"

    def write(self, given: Given) -> None:
        cells, draws, record, requirements, inputs = (given.root / path for path in self.outputs)
        libraries, files = given.used()
        cells_file.write(cells, given.cells)
        drawn = given.rows[(given.rows.table != "") & (given.rows.status == OK)]
        drawn = drawn.iloc[drawn.groupby(CELL, sort=False).ngroup().argsort(kind="stable")]
        cells_file.write_frame(draws, drawn[[*CELL, "draw", "seed", "value"]].assign(format=1))
        circumstances.write(record, given.rows[given.rows.figure == ""], self.rules, self.tolerances)
        write_text(requirements, _requirements(libraries))
        write_text(inputs, _hashes({*files, *(file.path for file in self.typed), *Path("parameters").glob("*.yaml")}))


def _requirements(libraries: set[str]) -> str:
    """The installed version of `restore`, of each library that a job imported, and of all that those need."""
    providers, found = metadata.packages_distributions(), dict[str, metadata.Distribution]()
    pending = ["restore", *(name for library in libraries for name in providers.get(library, ()))]
    while pending:
        if (name := canonicalize_name(pending.pop())) not in found:
            with suppress(metadata.PackageNotFoundError):
                found[name] = metadata.distribution(name)
                needed = (Requirement(line) for line in found[name].requires or () if "extra ==" not in line)
                pending += [each.name for each in needed if not each.marker or each.marker.evaluate({"extra": ""})]
    return "".join(f"{_requirement(name, found[name])}\n" for name in sorted(found))


def _requirement(name: str, package: metadata.Distribution) -> str:
    """A package that came from a folder or a file is only mentioned: in an index, its name may be someone else's."""
    if url := source_of(package):
        return f"{name} @ {url}"
    if name == "restore":
        return f"# Install restore from its own repository, never from an index. Its commit: {commit()}"
    if package.read_text("direct_url.json") and (package.read_text("INSTALLER") or "").strip() != "conda":
        return f"# Install version {package.version} of {name} from its source."
    return f"{name}=={package.version}"


def _hashes(paths: set[Path]) -> str:
    """Those of these files that are the user's, as `sha256sum --check` takes them. No line tells where one lives."""
    here, lines = Path.cwd(), set()
    ours = [
        PACKAGE,
        *(HOME / name for name in ("workflow", "data/references.bib", "data/published", "results/reference")),
    ]
    for path in (path for path in paths if path.is_file() and not any(map(path.absolute().is_relative_to, ours))):
        if (path := path.relative_to(here) if path.is_relative_to(here) else path).is_absolute():
            lines.add((path.name, f"# {sha256(path)}  {path.name}, from outside the working folder\n"))
        else:
            lines.add((path.as_posix(), f"{sha256(path)}  {path.as_posix()}\n"))
    return "".join(line for _, line in sorted(lines))
