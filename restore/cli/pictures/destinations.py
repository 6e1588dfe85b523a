"""Which files a command reads, and where each result goes: never over an input, nor over another result."""

import os
import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from restore.errors import RestoreError
from restore.files.formats import foreign
from restore.files.formats.known import MAT, by_suffix
from restore.files.formats.mat import holds_one_picture
from restore.files.images import SUFFIXES, is_clutter
from restore.files.parts import file_and_part

_WRITTEN = SUFFIXES | set(MAT.suffixes)


@dataclass(frozen=True)
class Destinations:
    """The (source, target) pairs, and the files in the input folders that were passed over as no images."""

    pairs: list[tuple[Path, Path]]
    skipped: list[Path]
    batch: bool


def destinations(inputs: Sequence[Path], output: str, *aids: str | Path, overwrite: bool = False) -> Destinations:
    """Pair each input, or each image in an input folder, with its target.

    `output` is a folder if it is one, ends in a separator, or has no suffix; a batch's always is.
    `aids` may name files, such as a PSF or a mask. Those are not restored even in an input folder, nor overwritten.
    Unless it may `overwrite`, a name that it chooses must be free.
    """
    if not output:
        raise RestoreError("the output's name is empty: give -o an image's name or a folder")
    batch = len(inputs) > 1 or inputs[0].is_dir()
    sources, skipped = _sources(inputs, {_identity(Path(aid)) for aid in aids} - {None})
    target = Path(output)
    named_as_folder = target.is_dir() or output.endswith(("/", os.sep))
    if batch and not named_as_folder and target.suffix.lower() in _WRITTEN:
        raise RestoreError(f"several images cannot all go to {target}: give -o a folder")
    if batch or named_as_folder or not target.suffix:
        if target.exists() and not target.is_dir():
            raise RestoreError(f"{target} exists and is not a folder: give -o a folder or an image's name")
        targets = [target / name for name in _distinct_names(sources)]
    else:
        by_suffix(target)
        targets = [target]
    protected = {identity: path for path in (*sources, *map(Path, aids)) if (identity := _identity(path))}
    for path in targets:
        if victim := protected.get(_identity(path)):
            raise RestoreError(f"{path} would overwrite the input {victim}: choose another output")
    if not overwrite and targets != [target] and (taken := [path for path in targets if os.path.lexists(path)]):
        others = f" and {len(taken) - 1} more of the results' names exist" if taken[1:] else " exists"
        raise RestoreError(f"{taken[0]}{others}: choose another folder, or add --overwrite")
    return Destinations(list(zip(sources, targets, strict=True)), skipped, batch)


def check_extras(extras: Sequence[Path], work: Destinations, *aids: str | Path) -> None:
    """Refuse further files to write, such as a PSF, if they belong to a batch or would take another file's place."""
    if extras and len(work.pairs) > 1:
        raise RestoreError(f"{extras[0]} can hold the PSF or comparison of one picture only: give one input")
    taken = [*work.pairs[0], *map(Path, aids)]
    for path in extras:
        for other in taken:
            if path.resolve() == other.resolve() or (_identity(path) or path) == _identity(other):
                raise RestoreError(f"{path} would overwrite {other}: choose another name")
        taken.append(path)


def _identity(path: Path) -> Hashable:
    """The same for all names of one file: links, other spellings, other case. None if there is no such file."""
    try:
        real = file_and_part(path)[0].resolve()  # also sees through "new/..", before the folder "new" has been made
        status = real.stat()
    except (OSError, RuntimeError):  # the latter is a loop of links
        return None
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(real)


def _sources(inputs: Iterable[Path], aids: set[Hashable]) -> tuple[list[Path], list[Path]]:
    sources: list[Path] = []
    skipped: list[Path] = []
    for given in inputs:
        if not given.is_dir():
            sources.append(given)
            continue
        for path in sorted(given.iterdir()):
            if not is_clutter(path) and _identity(path) not in aids:
                (sources if _is_picture(path) else skipped).append(path)
    if not sources:
        folders = ", ".join(map(str, inputs))
        for path in skipped:
            if refusal := _refusal(path):
                raise RestoreError(f"there are no images in {folders} that can be read; {refusal}")
        raise RestoreError(f"there are no images in {folders}: name the files, or the folder that holds them directly")
    return list({os.path.normpath(path.absolute()): path for path in sources}.values()), skipped


def _is_picture(path: Path) -> bool:
    suffix = path.suffix.lower()
    return not path.is_dir() and (suffix in SUFFIXES or (suffix in MAT.suffixes and holds_one_picture(path)))


def _refusal(path: Path) -> RestoreError | None:
    with suppress(RestoreError):  # it is empty, or cannot be opened
        return foreign.refusal(path) if path.is_file() else None
    return None


def _own_name(source: Path) -> Path:
    """The name of a source's result in a folder: data.mat:y gives data-y.mat, and an unknown suffix gains .tif."""
    path, part = file_and_part(source)
    if part:
        path = path.with_stem("-".join([path.stem, *re.findall(r"\w+", part)]))
    return path if path.suffix.lower() in _WRITTEN else Path(f"{path.name}.tif")


def _distinct_names(sources: list[Path]) -> list[str]:
    """Each source's own name, numbered if an earlier one has it on a disk that ignores case and accents' encoding."""

    def folded(name: str) -> str:
        return unicodedata.normalize("NFC", name).casefold()

    wanted = [_own_name(path) for path in sources]
    reserved = {folded(path.name) for path in wanted}
    names: dict[str, str] = {}
    for path in wanted:
        name, numbers = path.name, count(2)
        while folded(name) in names or (name != path.name and folded(name) in reserved):
            name = f"{path.stem}-{next(numbers)}{path.suffix}"
        names[folded(name)] = name
    return list(names.values())
