"""Finding and reading specs. Every mistake is reported with its file, its key and the nearest valid name."""

import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, get_args

import yaml
from pydantic import ValidationError

from restore.errors import RestoreError, unknown
from restore.files.text import read_text
from restore.locations import HOME
from restore.methods import registry
from restore.study.cases import DEGRADED, FILTERED, NOISE, STRENGTH, TRUE, impulse_kind
from restore.study.catalogue import catalogue
from restore.study.spec import (
    AuditSpec,
    Cases,
    Convergence,
    Entry,
    Metric,
    OfCases,
    Panels,
    Range,
    Spec,
    Sweep,
    Table,
)
from restore.study.stand_ins import NAMES

RESERVED = ("reference", "tune", "cases")
_SAFE_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]*")


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """Plain data only. It reads 1e-4 as a number, as YAML 1.2 does, and refuses a key that stands twice."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value in seen:
                raise yaml.MarkedYAMLError(problem=f"the key {key.value!r} stands twice", problem_mark=key.start_mark)
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d+$"), list("-+0123456789.")
)


def read_yaml(path: Path) -> dict[str, Any]:
    """The mapping in a YAML file."""
    try:
        data = yaml.load(read_text(path), _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise RestoreError(f"{path}{line}: {error.problem}: correct the YAML, indenting with spaces") from None
    except yaml.YAMLError as error:
        raise RestoreError(f"{path}: {str(error).splitlines()[0]}: save it as plain UTF-8 text") from None
    if not isinstance(data, dict):
        raise RestoreError(f"{path} holds no keys: it must begin with version: 1")
    if isinstance(data.get("version"), int) and data["version"] > 1:
        raise RestoreError(f"{path} has format version {data['version']}, from a later release: upgrade restore")
    return data


def shipped_specs() -> dict[str, Path]:
    """The shipped studies, by name."""
    return {path.stem: path for path in sorted((HOME / "workflow" / "papers").glob("*.yaml"))}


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
        with _at(path, "file name"):
            _check_safe(path.stem)


def image_names(path: Path) -> set[str]:
    """What a spec calls its images and their averages."""
    data = read_yaml(path)
    averages = (name for table in data.get("tables", {}).values() for name in table.get("averages", ()))
    return {str(name) for name in (*data.get("images", ()), *averages)}


def load(path: Path) -> Spec | AuditSpec:
    """Read a spec and check it, names and parameters too."""
    data = read_yaml(path)
    try:
        if "audit" in data:
            return AuditSpec.model_validate(data)
        spec = _completed(Spec.model_validate(data))
    except ValidationError as error:
        raise RestoreError(f"{path}: {describe(error)}") from None
    for key, check, arguments in _checks(spec, path):
        with _at(path, key):
            check(*arguments)
    return spec


def describe(error: ValidationError) -> str:
    """The first mistake that Pydantic found, as its key and one line."""
    first = error.errors()[0]
    key = ".".join(map(str, first["loc"])) or "top level"
    context = first.get("ctx", {})
    if choices := re.findall(r"'([^']+)'", context.get("expected") or context.get("expected_tags") or ""):
        return f"{key}: {unknown('value', context.get('tag', first['input']), choices)}"
    return f"{key}: {first['msg'].removeprefix('Value error, ')}"


@contextmanager
def _at(path: Path, key: str) -> Iterator[None]:
    try:
        yield
    except RestoreError as error:
        raise RestoreError(f"{path}: {key}: {error}") from None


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


def _checks(spec: Spec, path: Path) -> Iterator[tuple[str, Any, tuple[Any, ...]]]:
    """Each key that refers to something, with the function that checks it and that function's arguments."""
    yield "tables", _check_any, (spec.tables,)
    for name, image in spec.images.items():
        if image.file is None:
            yield f"images.{name}.picture", _known, ("picture", [image.picture], [*catalogue(), *NAMES])
        else:
            yield f"images.{name}.file", _check_file, (path.parent / image.file,)
    yield "smoke", _known, ("image", spec.smoke, spec.images)
    yield "tuning.images", _known, ("image", spec.tuning.images, spec.images)
    yield "ranking", _known, ("table", [spec.ranking] if spec.ranking else [], spec.tables)
    for name, entry in spec.methods.items():
        yield f"methods.{name}", _check_entry, (spec, name, entry)
    for name, table in spec.tables.items():
        yield f"tables.{name}", _check_table, (spec, name, table)
    for name, figure in spec.figures.items():
        yield f"figures.{name}", _check_safe, (name,)
        if isinstance(figure, OfCases):
            yield f"figures.{name}", _check_figure, (spec, figure)
    for n, claim in enumerate(spec.claims):
        yield f"claims.{n}", _known, ("method", [claim.method, claim.against], spec.methods)
        yield f"claims.{n}.tables", _known, ("table", claim.tables, spec.tables)
        yield f"claims.{n}.metric", _check_metrics, (spec, [claim.metric])


def _known(what: str, names: Iterable[object], valid: Collection[str]) -> None:
    for name in names:
        if name not in valid:
            raise unknown(what, name, valid)


def _check_any(tables: dict[str, Table]) -> None:
    if not tables:
        raise RestoreError("there is none: give at least one table")


def _check_safe(name: str) -> None:
    if not _SAFE_NAME.fullmatch(name):
        raise RestoreError(f"{name!r} becomes part of file names: use only letters, digits, '-', '_' and '.'")


def _check_file(path: Path) -> None:
    if not path.is_file():
        raise RestoreError(f"{path} does not exist: give a path relative to the spec")


def _check_metrics(spec: Spec, names: list[str]) -> None:
    kinds = [kind for kind in get_args(Metric.model_fields["kind"].annotation) if kind != "parameter"]
    _known("metric", names, [*spec.metrics, *kinds])


def _check_cases(spec: Spec, blocks: list[Cases]) -> None:
    _known("image", [name for block in blocks for name in block.images], spec.images)


def _check_entry(spec: Spec, name: str, entry: Entry) -> None:
    if name in (TRUE, DEGRADED, FILTERED):
        raise RestoreError(f"the name {name!r} stands for a picture before restoration: choose another")
    kind = registry.find(entry.method)
    _known("image", [rule.image for rule in entry.where if rule.image], spec.images)
    ends = [
        {
            key: ([values.low, values.high] if isinstance(values, Range) else values)[end]
            for key, values in space.items()
        }
        for space in (entry.tune, entry.fair)
        for end in (0, -1)
    ]
    for further in (*ends, *(rule.parameters for rule in entry.where)):
        given = {
            key: 0.01 if value == NOISE else value for key, value in (ends[0] | entry.parameters | further).items()
        }
        if entry.automatic:
            _known("option of deblur", given, [STRENGTH, "sigma"])
        else:
            kind.checked((kind.for_noise(0.01) if given.pop(STRENGTH, None) else {}) | given)
    if not entry.automatic:
        _known(f"boundary for {kind.name}", [spec.conventions.boundary], kind.boundaries)
    if STRENGTH in (*entry.parameters, *entry.tune, *entry.fair) and spec.conventions.scale != 1:
        raise RestoreError(f"{STRENGTH} chooses parameters for images on [0, 1]: set conventions.scale to 1")


def _check_table(spec: Spec, name: str, table: Table) -> None:
    _check_safe(name)
    _check_cases(spec, table.cases)
    if not any(block.images for block in table.cases):
        raise RestoreError("it has no image of its own: name at least one")
    _check_metrics(spec, table.metrics)
    _known("method", table.methods, [*spec.methods, DEGRADED])
    shown = {image for block in table.cases for image in block.images}
    _known("image", [*table.hidden, *(image for group in table.averages.values() for image in group)], shown)


def _check_figure(spec: Spec, figure: OfCases) -> None:
    _check_cases(spec, figure.cases)
    pictures = [TRUE, DEGRADED] if isinstance(figure, Panels) else []
    if pictures and all(impulse_kind(noise) for block in figure.cases for noise in block.noises):
        pictures.append(FILTERED)
    _known("method", figure.methods, [*spec.methods, *pictures])
    if isinstance(figure, Convergence):
        _check_metrics(spec, [figure.metric])
        _known("metric for a convergence plot", [spec.metric(figure.metric).kind], ["psnr", "snr", "reerr", "ssim"])
    if isinstance(figure, Sweep):
        _check_metrics(spec, figure.metrics)
        if bool(figure.parameter) != bool(figure.values):
            raise RestoreError("give both parameter and values, or neither")
        for name in figure.methods if figure.parameter else ():
            _known("parameter", [figure.parameter], [*registry.find(spec.methods[name].method).model_fields, STRENGTH])
