"""A folder or a pattern among a spec's images becomes its members, and their average."""

import fnmatch
import glob
from collections import Counter
from pathlib import Path
from typing import Any

from restore.catalogue import catalogue
from restore.errors import RestoreError
from restore.files.images import SUFFIXES, is_clutter
from restore.study.spec.model import Spec
from restore.study.spec.origins import OF_THE_TYPE, ImageEntry


def _members(image: ImageEntry, folder: Path) -> list[str] | None:
    """The files or catalogued pictures of a set. None for a single image."""
    if image.picture:
        return fnmatch.filter(catalogue(), image.picture) if glob.has_magic(image.picture) else None
    given = image.file or ""
    if (folder / given).is_file() or not ((folder / given).is_dir() or glob.has_magic(given)):
        return None
    pattern = f"{glob.escape(given)}/*" if (folder / given).is_dir() else given
    paths = sorted(map(Path, glob.glob(pattern, root_dir=folder, recursive=True)))  # noqa: PTH207
    suffixes = {".mat"} if image.variable else SUFFIXES
    return [path.as_posix() for path in paths if path.suffix.lower() in suffixes and not is_clutter(path)]


def _filled(image: ImageEntry, stem: str) -> dict[str, Any]:
    """The image's block, with {name} replaced in the files of its capture and its kernel."""
    data = image.model_dump()
    for part in filter(None, (data["blurred"], data["kernel"])):
        part["file"] = part["file"] and part["file"].replace("{name}", stem)
    return data


def _replaced(data: Any, sets: dict[str, list[str]], key: str = "") -> Any:
    """Every list of images, with a set's members in the place of its name."""
    if isinstance(data, dict):
        return {name: _replaced(value, sets, "images" if key == "averages" else name) for name, value in data.items()}
    if isinstance(data, list) and key in ("images", "hidden", "smoke"):
        return [member for name in data for member in sets.get(name, [name])]
    return [_replaced(item, sets) for item in data] if isinstance(data, list) else data


def expanded(spec: Spec, folder: Path) -> Spec:
    """A member is named by its file's stem. Where that is ambiguous, the set's name comes first."""
    found = {name: _members(image, folder) for name, image in spec.images.items()}
    stems = Counter([*spec.images, *(Path(member).stem for members in found.values() for member in members or ())])
    images: dict[str, Any] = {}
    sets: dict[str, list[str]] = {}
    for name, image in spec.images.items():
        if (members := found[name]) is None:
            images[name] = _filled(image, Path(image.file or image.picture or "").stem)
            continue
        if not members:
            where = f"{folder / image.file} holds or matches" if image.file else f"{image.picture} matches"
            raise RestoreError(f"images.{name}: {where} no image: give a folder or a pattern relative to the spec")
        own = Counter(Path(member).stem for member in members)
        for member, stem in ((member, Path(member).stem) for member in members):
            called = stem if stems[stem] == 1 else f"{name}/{stem}" if own[stem] == 1 else member
            images[called] = _filled(image, stem) | {"file" if image.file else "picture": member}
            images[called]["white"] = image.white or OF_THE_TYPE
            sets.setdefault(name, []).append(called)
    data = spec.model_dump()
    for table in data["tables"].values():
        named = [name for block in table["cases"] for name in block["images"] if name in sets]
        table["averages"] = {name: [name] for name in named} | table["averages"]
    for entry in data["methods"].values():
        entry["where"] = [
            rule | {"image": i} for rule in entry["where"] for i in sets.get(rule["image"], [rule["image"]])
        ]
    keys = "smoke", "smoke_exact", "tuning", "tables", "figures", "departures", "diagnoses", "theory"
    lists = {key: data[key] for key in keys}
    return Spec.model_validate(data | _replaced(lists, sets) | {"images": images})
