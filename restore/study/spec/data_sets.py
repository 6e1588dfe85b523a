"""A folder or a pattern among a spec's images becomes its members, and their average."""

import fnmatch
import glob
import re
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


def _matched(pattern: str, path: str) -> list[str]:
    """What each run of stars in a pattern stands for in one of its paths."""
    signs = {"**/": "(.*?)/?", "**": "(.*)", "*": "([^/]*)", "?": "."}
    pieces = re.findall(r"\*\*/?|\[[^]]+\]|.", Path(pattern).as_posix())
    found = re.fullmatch("".join(signs.get(each, "." if each[1:] else re.escape(each)) for each in pieces), path)
    return list(found.groups()) if found else []


def _filled(image: ImageEntry) -> dict[str, Any]:
    """The image's block, with the files of its own capture and kernel."""
    data = image.model_dump()
    for part in filter(None, (data["blurred"], data["kernel"])):
        part["file"] = part["file"] and image.filled(part["file"])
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
            images[name] = _filled(image)
            continue
        if not members:
            where = f"{folder / image.file} holds or matches" if image.file else f"{image.picture} matches"
            raise RestoreError(f"images.{name}: {where} no image: give a folder or a pattern relative to the spec")
        own = Counter(Path(member).stem for member in members)
        for member, stem in ((member, Path(member).stem) for member in members):
            called = stem if stems[stem] == 1 else f"{name}/{stem}" if own[stem] == 1 else member
            its = {"file" if image.file else "picture": member, "white": image.white or OF_THE_TYPE, "member_of": name}
            images[called] = _filled(image.model_copy(update=its | {"matched": _matched(image.file or "", member)}))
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
