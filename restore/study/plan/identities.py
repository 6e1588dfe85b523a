"""The seed of each case and the digest of each search. Users have stored both, so neither may ever change."""

import os
from functools import cache
from pathlib import Path
from typing import Any

from restore.catalogue import catalogue
from restore.files.parts import file_and_part
from restore.noises.mixture import impulses_in
from restore.sources import sha256
from restore.study.cases import Case, digest
from restore.study.plan.experiments import Experiment
from restore.study.spec.model import Range
from restore.study.spec.origins import OF_THE_TYPE, Origin

# Keys that were added to the format later count only where they are used.
_FIRST_CONVENTIONS = {"scale", "noise_scale", "boundary", "precision", "amf_window"}


def seed(experiment: Experiment, case: Case) -> int:
    return int(digest(experiment.origin, _image_name(experiment, case.image), *case[1:]), 16)


def plain_space(experiment: Experiment, method: str, case: Case) -> dict[str, Any]:
    """The space in which a column is tuned for a case: for each parameter, its choices or the ends of its range."""
    space = experiment.spec.methods[method].setting(case)[1]
    return {
        name: part.model_dump(exclude_defaults=True) if isinstance(part, Range) else part
        for name, part in space.items()
    }


@cache
def search_digest(experiment: Experiment, method: str, case: Case) -> str:
    """The name under which a search is stored. Smoke runs and stand-ins share it, and so borrow its values."""
    spec, entry, stated = experiment.spec, experiment.spec.methods[method], experiment.stated_tuning(method)
    impulses = impulses_in(case.noise)
    search = {"blur": case.blur, "impulses": impulses and impulses.name, "parameters": entry.setting(case)[0]}
    search |= {"key": f"{case.blur} {case.noise} #0", "space": plain_space(experiment, method, case)}
    files = (path for name in stated.images or [case.image] for path in experiment.files_in(case.blur, name).values())
    later = {
        "scoring": spec.scoring.model_dump(exclude_defaults=True),
        "kernel": case.blur in spec.kernels and _origin(experiment, spec.kernels[case.blur]),
        "command": entry.command,
        "parts": [
            _origin(experiment, spec.kernels[name]) for name in experiment.kernels_in(case.blur) if name != case.blur
        ]
        + [sha256(file_and_part(path)[0]) for path in dict.fromkeys(files)],
        "directory": entry.command and _directory(experiment, entry.directory),
    }
    images = [(_image_name(experiment, name), _image(experiment, name)) for name in stated.images or [case.image]]
    rules = spec.conventions.model_dump(include=_FIRST_CONVENTIONS) | spec.conventions.model_dump(exclude_defaults=True)
    column = (entry.method, entry.prefilter, entry.automatic, rules)
    return digest(experiment.origin, images, stated.budget, column, search | {k: v for k, v in later.items() if v})


def _directory(experiment: Experiment, stated: str) -> str:
    """Where a command runs, as seen from the first of the specs, or nothing if it runs beside that."""
    way = Path(os.path.relpath(experiment.folder / stated, experiment.lineage[-1].parent))
    return way.as_posix() if way.parts else ""


def _image_name(experiment: Experiment, image: str) -> str:
    """A user's file is known by its content."""
    file = experiment.file(image)
    return sha256(file) + (experiment.spec.images[image].variable or "") if file else image


def _image(experiment: Experiment, name: str) -> dict[str, Any]:
    entry = experiment.spec.images[name]
    later = entry.model_dump(
        include={"resample", "invert", "frame", "middle", "variable", "multiple"}, exclude_defaults=True
    )
    later |= {key: value for key in ("sigma", "white") if (value := getattr(entry, key)) and value != OF_THE_TYPE}
    later |= {key: _origin(experiment, part) for key, part in entry.parts().items()}
    if entry.conversion and (entry.grey or experiment.shape(name)[2:] == (3,)):
        later["grey"] = entry.conversion
    return entry.model_dump(include={"picture", "step", "size"}) | {"colour": bool(entry.colour)} | later


def _origin(experiment: Experiment, origin: Origin) -> dict[str, Any]:
    """Without the name of its file, so that a search stays valid when that moves."""
    found = origin.model_dump(include={"picture", "variable", "matrix", "blur", "turn"}, exclude_defaults=True)
    if origin.file:
        return found | {"sha256": sha256(experiment.folder / origin.file)}
    return found | ({"sha256": catalogue()[origin.picture].sha256} if origin.picture in catalogue() else {})
