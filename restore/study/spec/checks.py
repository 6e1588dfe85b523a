"""What a spec must satisfy beyond its format: every name in it refers to something, and every parameter is valid."""

import math
import re
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Annotated, Any, get_args, get_origin

from pydantic import ValidationError

from restore.catalogue import catalogue
from restore.errors import RestoreError, about, nearest, unknown
from restore.methods import registry
from restore.methods.recording import USUAL
from restore.metrics.base import METRICS, RunMetric
from restore.noises.mixture import NONE, impulses_in
from restore.operators.base import OPERATORS, Convolution
from restore.operators.chain import steps_of
from restore.operators.kernels import named
from restore.study.cases import DEGRADED, FILTERED, NOISE, OWN, STRENGTH, TRUE
from restore.study.data.built_in import NAMES
from restore.study.spec import variants
from restore.study.spec.block import describe
from restore.study.spec.model import (
    PLACEHOLDER,
    Cases,
    Convergence,
    Departure,
    Diagnosis,
    Entry,
    OfCases,
    Panels,
    Range,
    Single,
    Spec,
    Sweep,
    Table,
    Where,
    cases_of,
)
from restore.study.spec.origins import ImageEntry, Kernel, Origin

_SAFE_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]*")


def check(spec: Spec, path: Path, parent: Spec | None) -> None:
    """Raise an error about the first mistake, with its file and its key."""
    for key, function, arguments in _checks(spec, path, parent):
        with about(f"{path}: {key}"):
            try:
                function(*arguments)
            except ValidationError as error:
                raise RestoreError(describe(error)) from None


def _checks(spec: Spec, path: Path, parent: Spec | None) -> Iterator[tuple[str, Any, tuple[Any, ...]]]:
    """Each key that refers to something, with the function that checks it and that function's arguments."""
    yield "tables", _check_any, (spec.tables,)
    yield "keep", _check_keep, (spec,)
    for name, image in spec.images.items():
        yield f"images.{name}{'.file' if image.file else '.picture'}", _check_origin, (image, path.parent, NAMES)
        yield f"images.{name}.grey", _check_grey, (spec, image)
        for key, part in image.parts().items():
            yield f"images.{name}.{key}", _check_origin, (part, path.parent)
    for name, kernel in spec.kernels.items():
        yield f"kernels.{name}", _check_kernel, (name, kernel, path.parent)
    yield "smoke", _known, ("image", spec.smoke, spec.images)
    yield "tuning.images", _known, ("image", spec.tuning.images, spec.images)
    yield "ranking", _known, ("table", [spec.ranking] if spec.ranking else [], spec.tables)
    for name, entry in spec.methods.items():
        yield f"methods.{name}", _check_entry, (spec, name, entry)
    for name, table in spec.tables.items():
        yield f"tables.{name}", _check_table, (spec, name, table)
    for name, figure in spec.figures.items():
        yield f"figures.{name}", check_safe, (name,)
        if isinstance(figure, OfCases):
            yield f"figures.{name}", _check_figure, (spec, figure)
    for name, entry in spec.methods.items():
        inherited = parent.methods[name].where if parent and name in parent.methods else []
        yield f"methods.{name}.where", _check_rules, (spec, entry.where, [rule.matched for rule in inherited])
    running = [name for name, entry in spec.methods.items() if entry.method or entry.command]
    for n, claim in enumerate(spec.claims):
        yield f"claims.{n}", _known, ("method", [claim.method, claim.against], running)
        yield f"claims.{n}.tables", _known, ("table", claim.tables, spec.tables)
        yield f"claims.{n}.metric", _check_metrics, (spec, [claim.metric])
    yield "headline", _known, ("claim", spec.headline, [claim.text for claim in spec.claims if not claim.within])
    yield "smoke_exact.images", _known, ("built-in image", spec.smoke_exact.images, _built_in(spec))
    yield "smoke_exact.tables", _known, ("table", spec.smoke_exact.tables, spec.tables)
    for n, departure in enumerate(spec.departures):
        if isinstance(departure, Departure):
            yield f"departures.{n}", _check_departure, (spec, departure)
    for name, diagnosis in spec.diagnoses.items():
        yield f"diagnoses.{name}", _check_diagnosis, (spec, name, diagnosis)
    if theory := spec.theory:
        solvers = [name for name, entry in spec.methods.items() if entry.method and not entry.automatic]
        yield "theory.cases", _check_cases, (spec, theory.cases)
        yield "theory.methods", _known, ("method", theory.methods, solvers)
        yield "theory.conditions", _known, ("method", [each.method for each in theory.conditions], theory.methods)


def _built_in(spec: Spec) -> list[str]:
    return [name for name, image in spec.images.items() if image.picture in NAMES]


def _known(what: str, names: Iterable[object], valid: Collection[str]) -> None:
    for name in names:
        if name not in valid:
            raise unknown(what, name, valid)


def _check_any(tables: dict[str, Table]) -> None:
    if not tables:
        raise RestoreError("there is none: give at least one table")


def _check_keep(spec: Spec) -> None:
    if spec.keep and not spec.extends:
        raise RestoreError("it chooses from the study that this one extends: give extends too")


def check_safe(name: str) -> None:
    if not _SAFE_NAME.fullmatch(name):
        raise RestoreError(f"{name!r} becomes part of file names: use only letters, digits, '-', '_' and '.'")


def _check_origin(origin: Origin, folder: Path, built_in: Collection[str] = ()) -> None:
    if origin.file and not (folder / origin.file).is_file():
        raise RestoreError(f"{folder / origin.file} does not exist: give a path relative to the spec")
    _known("picture", filter(None, [origin.picture]), [*catalogue(), *built_in])
    if origin.picture in built_in and isinstance(origin, ImageEntry) and (origin.blurred or origin.variable):
        raise RestoreError("a built-in picture has no capture and no variables: give a file")
    if origin.picture in catalogue() and catalogue()[origin.picture].file.endswith(".mat") and not origin.variable:
        raise RestoreError(f"{origin.picture} is a MATLAB file: name its variable")


def _check_kernel(name: str, kernel: Kernel, folder: Path) -> None:
    if name in (OWN, NONE):
        raise RestoreError(f"the name {name!r} has a meaning of its own: choose another")
    if not (kernel.file or kernel.picture or kernel.matrix or kernel.blur):
        raise RestoreError("give one of file, picture, matrix and blur")
    _check_origin(kernel, folder)
    if kernel.file:
        kernel.values(folder / kernel.file)


def _check_metrics(spec: Spec, names: list[str]) -> None:
    kinds = [name for name in METRICS.names() if name not in METRICS.built_in or METRICS.find(name).is_result]
    _known("metric", names, [*spec.metrics, *kinds])
    for name in names:
        spec.metric(name)


def _check_cases(spec: Spec, blocks: list[Cases]) -> None:
    _known("image", [name for block in blocks for name in block.images], spec.images)
    for block in blocks:
        for blur in (blur for blur in block.blurs if blur not in (*spec.kernels, OWN)):
            _check_blur(spec, blur)
        if OWN in block.blurs:
            lacking = [name for name in (*block.images, *spec.tuning.images) if not spec.images[name].parts()]
            if lacking or block.yours:
                whose = lacking[0] if lacking else "an image in data/images/"
                raise RestoreError(f"{whose} has no kernel of its own: give the cases their blurs")


def _check_blur(spec: Spec, blur: str) -> None:
    for step in (step for step in steps_of(blur) if step not in spec.kernels):
        try:
            is_blur = isinstance(named(step), Convolution)
        except RestoreError:
            if step.partition(":")[0] in OPERATORS or (":" in step and not nearest(step, spec.kernels)):
                raise
            examples = [OPERATORS.find(name).example for name in OPERATORS.built_in]
            alone, added = [OWN] if step == blur else [], OPERATORS.names()[len(examples) :]
            raise unknown("blur", step, [*spec.kernels, *alone, *examples, *added]) from None
        if not is_blur and spec.conventions.boundary == "valid":
            raise RestoreError(f"{step} is no blur, so it has no valid part: use periodic or reflexive borders")


def _check_grey(spec: Spec, image: ImageEntry) -> None:
    if image.conversion == "y" and any(spec.scoring_of(name).channel == "y" for name in ("", *spec.metrics)):
        raise RestoreError("the image is its Y channel already, and scoring would take Y again: remove channel: y")


def is_whole(method: str | None, parameter: str, values: Range | list[Single]) -> bool:
    """Whether these values are a range that is searched in whole numbers."""
    return isinstance(values, Range) and (values.whole or bool(method and _is_integer(method, parameter)))


@cache
def _is_integer(method: str, parameter: str) -> bool:
    """Whether a method's parameter takes whole numbers only."""
    field = registry.find(method).model_fields.get(parameter)
    pending, kinds = [field.annotation] if field else [], set()
    while pending:  # through Annotated and unions, to the types themselves
        kind = pending.pop()
        pending += get_args(kind)[: 1 if get_origin(kind) is Annotated else None]
        kinds |= set() if get_args(kind) else {kind}
    return kinds - {type(None)} == {int}


def _check_command(entry: Entry) -> None:
    """Braces around anything but a plain name are left to the program, as MATLAB needs them."""
    used = {name for word in entry.command or () for name in PLACEHOLDER.findall(word)}
    given = {*entry.parameters, *entry.tune, *entry.fair, *(name for rule in entry.where for name in rule.parameters)}
    known = ["input", "psf", "output", "sigma", "python", "operator", "mask", *given]
    for name in used - set(known):
        if nearest(name, known):
            raise unknown("placeholder", name, known)
    if missing := sorted({"input", "output", *given} - used):
        raise RestoreError(f"the command never uses {{{missing[0]}}}: put that among its words")


def _check_entry(spec: Spec, name: str, entry: Entry) -> None:
    if name in (TRUE, DEGRADED, FILTERED):
        raise RestoreError(f"the name {name!r} stands for a picture before restoration: choose another")
    _known("image", [rule.image for rule in entry.where if rule.image], spec.images)
    _known("method", filter(None, [entry.variant_of]), set(spec.methods) - {name})
    for both in entry.parameters.keys() & entry.tune.keys():
        raise RestoreError(f"{both} is both fixed and tuned: remove it from parameters or from tune")
    if entry.command:
        _check_command(entry)
    if not entry.method:
        return
    kind = registry.find(entry.method)
    ends: list[dict[str, Any]] = [
        {key: _ends(entry.method, key, values)[end] for key, values in space.items()}
        for space in (entry.tune, entry.fair)
        for end in (0, -1)
    ]
    for further in (*ends, *(rule.parameters for rule in entry.where)):
        given = {
            key: 0.01 if value == NOISE else value for key, value in (ends[0] | entry.parameters | further).items()
        }
        if entry.automatic:
            _known("option of deblur", given, [STRENGTH, "sigma", "psf"])
            _known("PSF for deblur in a study", [given.get("psf", "auto")], ["auto"])
        else:
            kind.checked((kind.for_noise(0.01) if given.pop(STRENGTH, None) else {}) | given)
    if not entry.automatic:
        _known(f"boundary for {kind.name}", [spec.conventions.boundary.replace("valid", "periodic")], kind.boundaries)
    if STRENGTH in (*entry.parameters, *entry.tune, *entry.fair) and spec.conventions.scale != 1:
        raise RestoreError(f"{STRENGTH} chooses parameters for images on [0, 1]: set conventions.scale to 1")


def _check_rules(spec: Spec, rules: list[Where], inherited: list[tuple[str | None, str, str]]) -> None:
    """A parent's rule may be for a table that was not kept."""
    parts = (*spec.tables.values(), *spec.figures.values(), spec.theory) if rules else ()
    blocks = [block for part in parts for block in getattr(part, "cases", ())]
    cases = cases_of(block.model_copy(update={"images": [*block.images, *[""] * block.yours]}) for block in blocks)
    for rule in rules:
        if rule.matched not in inherited and not any(map(rule.matches, cases)):
            stated = ", ".join(filter(None, rule.matched))
            choices = sorted({case.blur for case in cases if rule.blur} | {case.noise for case in cases if rule.noise})
            raise RestoreError(
                f"no case has {stated}: correct the rule{' to one of ' * bool(choices)}{'; '.join(choices)}"
            )


def _ends(method: str, parameter: str, values: Range | list[Single]) -> list[Single]:
    if not isinstance(values, Range):
        return values
    if not is_whole(method, parameter, values):
        return [values.low, values.high]
    if math.ceil(values.low) > values.high:
        raise RestoreError(f"the range of {parameter} holds no whole number: widen it")
    return [math.ceil(values.low), math.floor(values.high)]


def _check_table(spec: Spec, name: str, table: Table) -> None:
    check_safe(name)
    _check_cases(spec, table.cases)
    if not any(block.images for block in table.cases):
        raise RestoreError("it has no image of its own: name at least one")
    _check_metrics(spec, table.metrics)
    _known("method", table.methods, [*spec.methods, DEGRADED])
    _known("metric", table.decimals if isinstance(table.decimals, dict) else (), table.metrics)
    shown = {image for block in table.cases for image in block.images}
    _known("image", [*table.hidden, *(image for group in table.averages.values() for image in group)], shown)


def _may_record(entry: Entry, name: str) -> bool:
    """Which values a method records shows only when it runs. A name that is nearly a usual one is taken for a slip."""
    return bool(entry.method) and (name in USUAL or not nearest(name, [*METRICS.built_in, *USUAL]))


def _check_figure(spec: Spec, figure: OfCases) -> None:
    _check_cases(spec, figure.cases)
    pictures = [TRUE, DEGRADED] if isinstance(figure, Panels) else []
    if pictures and all(impulses_in(noise) for block in figure.cases for noise in block.noises):
        pictures.append(FILTERED)
    _known("method", figure.methods, [*(name for name, entry in spec.methods.items() if not entry.quoted), *pictures])
    for name in figure.metrics if isinstance(figure, Convergence) else ():
        if spec.is_metric(name) and isinstance(spec.metric(name), RunMetric):
            raise RestoreError(f"a convergence plot needs a metric of the image, which {name} is not")
        if not spec.is_metric(name) and not any(_may_record(spec.methods[each], name) for each in figure.methods):
            _known("metric", [name], [*spec.metrics, *METRICS.built_in, *USUAL])
    if isinstance(figure, Sweep):
        _check_metrics(spec, figure.metrics)
        if bool(figure.parameter) != bool(figure.values) or (figure.second and not figure.parameter):
            raise RestoreError("give both parameter and values, or neither")
        for name in figure.methods if figure.parameter else ():
            entry = spec.methods[name]
            own = [*entry.parameters, *entry.tune]
            if entry.method:
                own = [*registry.find(entry.method).model_fields, STRENGTH]
            _known("parameter", figure.points()[0][::2], own)


def _check_departure(spec: Spec, departure: Departure) -> None:
    _known("table", [departure.table], spec.tables)
    table = spec.tables[departure.table]
    for axis in ("images", "blurs", "noises"):
        _known(axis[:-1], getattr(departure, axis), {name for block in table.cases for name in getattr(block, axis)})
    _known("method", departure.methods, table.methods)
    _known("metric", departure.metrics, table.metrics)
    _known("method", departure.printed.get("methods") or (), spec.methods)
    _known("image", departure.printed.get("images") or (), spec.images)
    printed = variants.as_printed(spec, departure)
    if not printed.tables[departure.table].cases:
        raise RestoreError(f"table {departure.table} has no case with that image, blur and noise")
    for name in set(printed.tables[departure.table].methods) - {DEGRADED}:
        _check_entry(printed, name, printed.methods[name])


def _check_diagnosis(spec: Spec, name: str, diagnosis: Diagnosis) -> None:
    if name in ("", "unexplained"):
        raise RestoreError("its name is shown as the cause of a miss: choose another")
    _known("table", diagnosis.tables, spec.tables)
    for table in diagnosis.tables:
        _known(f"method of table {table}", [diagnosis.method], set(spec.tables[table].methods) - {DEGRADED})
    tried, fit = variants.hypotheses(spec.model_copy(update={"diagnoses": {name: diagnosis}})), diagnosis.fit
    for column, entry in tried.methods.items():
        images = {image for block in tried.tables[column].cases for image in block.images}
        _known("original image", fit.images if fit else (), images)
        if images <= set(fit.images if fit else ()):
            raise RestoreError("it leaves no original image to be tested on: fit it on fewer")
        fitted = [Where(parameters={fit.parameter: value}) for value in fit.values] if fit else []
        _check_entry(tried, column, entry.model_copy(update={"where": [*entry.where, *fitted]}))
