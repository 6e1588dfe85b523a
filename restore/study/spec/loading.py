"""Finding and reading specs. Every mistake is reported with its file, its key and the nearest valid name."""

from pathlib import Path

from pydantic import ValidationError

from restore.errors import RestoreError, about, unknown
from restore.locations import HOME
from restore.methods import registry
from restore.study.spec.block import describe
from restore.study.spec.checks import check, check_safe
from restore.study.spec.data_sets import expanded
from restore.study.spec.extending import extended
from restore.study.spec.model import AuditSpec, Entry, Spec
from restore.study.spec.yaml_files import read_yaml

RESERVED = ("reference", "tune", "cases")


def shipped_specs() -> dict[str, Path]:
    """The shipped studies, by name."""
    return {path.stem: path for path in sorted((HOME / "workflow" / "papers").glob("*.yaml"))}


def shipped_papers() -> list[str]:
    """The shipped studies that run by default."""
    return [name for name, path in shipped_specs().items() if not read_yaml(path).get("on_request")]


def _users_specs() -> list[Path]:
    return [path for path in sorted(Path("studies").glob("[!.]*")) if path.suffix.lower() in (".yaml", ".yml")]


def spec_files() -> dict[str, Path]:
    """The shipped studies and those in ./studies/, by name."""
    return shipped_specs() | {path.stem: path for path in _users_specs()}


def check_name(name: str) -> None:
    """Refuse a study whose name is not its own, or cannot be part of a path."""
    taken = [*map(str.lower, shipped_specs()), *RESERVED]
    for path in (path for path in _users_specs() if path.stem.lower() == name.lower()):
        if name.lower() in taken and (path.stem == name or name not in shipped_specs()):
            raise RestoreError(f"{path}: the study name {path.stem!r} is taken: rename the file")
        taken.append(name.lower())
        with about(f"{path}: file name"):
            check_safe(path.stem)


def image_names(path: Path) -> set[str]:
    """What a spec calls its images and their averages, if it invites the user's images to join them."""
    data = read_yaml(path)
    tables = data.get("tables", {}).values()
    averages = (name for table in tables for name in table.get("averages", ()))
    invites = any(block.get("yours") for table in tables for block in table["cases"])
    return {str(name) for name in (*data["images"], *averages)} if invites else set()


def parent_file(extends: object, path: Path) -> Path:
    """The file that a spec's `extends` names: a study, or a path relative to the spec."""
    if not isinstance(extends, str):
        raise RestoreError("give the name of a study, or a path")
    if extends in (files := spec_files()):
        return files[extends]
    if not (file := path.parent / extends).is_file():
        raise unknown("study or file", extends, files)
    return next((known for known in files.values() if known.samefile(file)), file)


def lineage(path: Path) -> list[Path]:
    """A spec's file, then that of the spec which it extends, and so on."""
    found = [path]
    while (extends := read_yaml(found[-1]).get("extends")) is not None:
        with about(f"{found[-1]}: extends"):
            if any(map((parent := parent_file(extends, found[-1])).samefile, found)):
                raise RestoreError(f"{parent} would extend itself")
        found.append(parent)
    return found


def load(path: Path) -> Spec | AuditSpec:
    """Read a spec and check it, names and parameters too."""
    data, parent = read_yaml(path), None
    try:
        if "audit" in data:
            return AuditSpec.model_validate(data)
        if data.get("extends") is not None:
            parent = load(file := lineage(path)[1])
            with about(path):
                if not isinstance(parent, Spec):
                    raise RestoreError("extends: an audit cannot be extended")
                data = extended(parent, file.parent, data, path.parent)
        spec = Spec.model_validate(data)
        with about(path):
            spec = _completed(expanded(spec, path.parent))
    except ValidationError as error:
        raise RestoreError(f"{path}: {describe(error)}") from None
    check(spec, path, parent if isinstance(parent, Spec) else None)
    return spec


def _completed(spec: Spec) -> Spec:
    """Enter every registered method where the spec asks for it, and every method in a table that names none."""
    methods = dict(spec.methods)
    if spec.every_method is not None:
        for name in registry.names():
            tunable = bool(registry.find(name).for_noise(0.01))
            methods.setdefault(name, Entry(method=name, tune=spec.every_method if tunable else {}))
    tables = {
        name: table if table.methods or not table.metrics else table.model_copy(update={"methods": list(methods)})
        for name, table in spec.tables.items()
    }
    return spec.model_copy(update={"methods": methods, "tables": tables})
