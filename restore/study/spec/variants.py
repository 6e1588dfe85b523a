"""Specs that are derived from another: with a departure switched back, with its diagnoses, or for a long run."""

from typing import Any

from restore.methods.recording import USUAL
from restore.study.spec.model import Convergence, Departure, Entry, Spec, Table, Theory


def merged(base: Any, patch: Any) -> Any:
    """Mappings are merged key by key, and None removes a key. Anything else, an empty mapping too, replaces."""
    if not (isinstance(base, dict) and isinstance(patch, dict) and patch):
        return patch
    joined = base | {key: merged(base.get(key), value) for key, value in patch.items()}
    return {key: value for key, value in joined.items() if key not in patch or value is not None}


def patched(spec: dict[str, Any], patch: dict[Any, Any]) -> dict[str, Any]:
    """A spec's data with a patch merged in."""
    changes = patch.get("methods") if isinstance(patch.get("methods"), dict) else {}
    methods = {name: _yielding(entry, (changes or {}).get(name)) for name, entry in spec["methods"].items()}
    return merged(spec | {"methods": methods}, patch)


def _yielding(entry: dict[str, Any], change: Any) -> dict[str, Any]:
    """A column without anything that would override the parameters which a change fixes or tunes."""
    parts = (change.get(key) if isinstance(change, dict) else None for key in ("parameters", "tune"))
    fixed, tuned = (
        {k for k, v in part.items() if v is not None} if isinstance(part, dict) else set() for part in parts
    )

    def without(values: dict[str, Any], names: set[str]) -> dict[str, Any]:
        return {name: value for name, value in values.items() if name not in names}

    rules = [
        rule | {"parameters": left} for rule in entry["where"] if (left := without(rule["parameters"], fixed | tuned))
    ]
    return entry | {
        "parameters": without(entry["parameters"], tuned),
        "tune": without(entry["tune"], fixed),
        "where": rules,
    }


def narrowed(table: Table, images: list[str], blurs: list[str], noises: list[str]) -> Table:
    """A table with only these cases, where an empty list keeps all, and without its averages."""
    blocks = []
    for block in table.cases:
        kept = {
            axis: [name for name in getattr(block, axis) if name in wanted or not wanted]
            for axis, wanted in (("images", images), ("blurs", blurs), ("noises", noises))
        }
        if all(kept.values()):
            blocks.append(block.model_copy(update=kept | {"yours": False}))
    return table.model_copy(update={"cases": blocks, "averages": {}, "hidden": []})


def as_printed(spec: Spec, departure: Departure) -> Spec:
    """The spec with one departure switched back, and only the few cells that show it."""
    table = narrowed(spec.tables[departure.table], departure.images, departure.blurs, departure.noises)
    shown = {"methods": departure.methods or table.methods, "metrics": departure.metrics or table.metrics}
    printed = spec.model_validate(patched(spec.model_dump(), departure.printed) if departure.printed else spec)
    return _only(printed, {departure.table: table.model_copy(update=shown)})


def _only(spec: Spec, tables: dict[str, Table]) -> Spec:
    methods = {name: entry.model_copy(update={"fair": {}}) for name, entry in spec.methods.items()}
    return spec.model_copy(update={"methods": methods, "tables": tables, "figures": {}, "claims": [], "ranking": None})


def prolonged(spec: Spec, theory: Theory) -> Spec:
    """The spec with nothing but a figure that follows all the values which its theory needs."""
    names = [*USUAL, *(condition.name for condition in theory.conditions)]
    figure = Convergence(kind="convergence", caption="", cases=theory.cases, methods=theory.methods, metric=names)
    return _only(spec, {}).model_copy(update={"figures": {"theory": figure}})


def trials(spec: Spec) -> list[tuple[str, str, str]]:
    """Each diagnosis's name with each of its tables, and the name of the column that tries it there."""
    return [(name, table, f"{name} {table}") for name, each in spec.diagnoses.items() for table in each.tables]


def hypotheses(spec: Spec) -> Spec:
    """The spec with a column and a table for each trial. Substitutes can show nothing, and are left out."""
    methods, tables = {}, {}
    originals = [name for name, image in spec.images.items() if spec.is_shrunk(name) or image.source == "original"]
    for name, table, column in trials(spec):
        diagnosis = spec.diagnoses[name]
        entry = spec.methods[diagnosis.method].model_dump(exclude={"variant_of"})
        methods[column] = Entry.model_validate(
            merged(_yielding(entry, change), change) if (change := diagnosis.change) else entry
        )
        tables[column] = narrowed(spec.tables[table], originals or [""], [], diagnosis.noises).model_copy(
            update={"methods": [column]}
        )
    return _only(spec.model_copy(update={"methods": methods}), tables)
