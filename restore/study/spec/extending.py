"""A spec that `extends` another: the parent's images, columns, tables and figures, with its own added to them."""

import os
from pathlib import Path
from typing import Any

from restore.errors import RestoreError, unknown
from restore.methods import registry
from restore.study.spec.model import Keep, Spec
from restore.study.spec.variants import patched

Data = dict[str, Any]

_OF_THE_PAPER = {"title", "citation", "introduction", "bibtex", "claims", "headline", "diagnoses", "theory"}
_NOT_INHERITED = _OF_THE_PAPER | {"on_request", "extends", "keep"}


def extended(parent: Spec, parent_folder: Path, own: Data, folder: Path) -> Data:
    """The data of the whole spec. `own` is merged into the parent's, where null removes a key."""
    data, keep = parent.model_dump(exclude=_NOT_INHERITED), Keep.model_validate(own.get("keep") or {})
    data["departures"] = [each if isinstance(each, str) else each.text for each in parent.departures]
    _rebase(data, Path(os.path.relpath(parent_folder, folder)))
    for section, kept in (("tables", keep.tables), ("figures", keep.figures)):
        for name in set(kept or ()) - set(data[section]):
            raise unknown(f"{section[:-1]} to keep", name, data[section])
        data[section] = {name: part for name, part in data[section].items() if kept is None or name in kept}
    if keep.tables is not None and keep.figures is None:
        shown = {case for table in data["tables"].values() for case in _cases(table)}
        data["figures"] = {name: part for name, part in data["figures"].items() if _cases(part) <= shown}
    given = {section: _mapping(own, section, data[section]) for section in ("methods", "images", "tables", "figures")}
    added = {name: entry for name, entry in given["methods"].items() if name not in data["methods"]}
    if any(isinstance(entry, dict) and entry.get("proposed") for entry in given["methods"].values()):
        data["methods"] = {name: entry | {"proposed": False} for name, entry in data["methods"].items()}
    _change_columns(data, {name for name, entry in given["methods"].items() if entry is None}, added)
    for table in data["tables"].values():
        for block in [block for block in table["cases"] if block["yours"]] or table["cases"][:1]:
            block["images"] += [name for name in given["images"] if name not in data["images"]]
    data["smoke_exact"]["tables"] = [name for name in data["smoke_exact"]["tables"] if name in data["tables"]]
    data["ranking"] = data["ranking"] if data["ranking"] in data["tables"] else None
    return patched(data, own)


def _mapping(own: Data, section: str, inherited: Data) -> Data:
    if not isinstance(given := own.get(section, {}), dict):
        raise RestoreError(f"{section}: give a mapping from names to entries")
    for name in (name for name, value in given.items() if value is None and name not in inherited):
        raise unknown(f"{section[:-1]} to remove", name, inherited)
    return given


def _cases(part: Data) -> set[tuple[str, str, str]]:
    blocks = part.get("cases", ())
    return {(i, b, n) for block in blocks for i in block["images"] for b in block["blurs"] for n in block["noises"]}


def _rebase(data: Data, way: Path) -> None:
    """Make the parent's paths relative to the new spec, from which this is the `way` to the parent's folder."""

    def moved(path: str | None) -> str | None:
        return path and (way / path).as_posix()

    images = data["images"].values()
    for origin in (*images, *data["kernels"].values(), *(i[key] for i in images for key in ("kernel", "blurred"))):
        if origin:
            origin["file"] = moved(origin["file"])
    for entry in data["methods"].values():
        entry.update(results=moved(entry["results"]), files=list(map(moved, entry["files"])))
        entry["directory"] = moved(entry["directory"]) if entry["command"] else entry["directory"]


def _change_columns(data: Data, dropped: set[str], added: Data) -> None:
    """A table or a figure that loses all its columns goes with them."""
    for entry in (entry for entry in data["methods"].values() if entry["variant_of"] in dropped):
        entry["variant_of"] = None
    for section in ("tables", "figures"):
        for name, part in list(data[section].items()):
            if part.get("methods"):
                fitting = (new for new, entry in added.items() if section == "tables" or _can_show(part, entry))
                part["methods"] = [*(method for method in part["methods"] if method not in dropped), *fitting]
                if not part["methods"]:
                    del data[section][name]


def _can_show(figure: Data, entry: Any) -> bool:
    if not isinstance(entry, dict) or entry.get("quoted"):
        return False
    if not (parameter := figure.get("parameter")):
        return True
    return isinstance(method := entry.get("method"), str) and parameter in registry.find(method).model_fields
