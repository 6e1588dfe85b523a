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
    patched = spec.model_validate(merged(spec.model_dump(), departure.printed) if departure.printed else spec)
    return _only(patched, {departure.table: table.model_copy(update=shown)})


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
        methods[column] = Entry.model_validate(merged(entry, diagnosis.change) if diagnosis.change else entry)
        tables[column] = narrowed(spec.tables[table], originals or [""], [], diagnosis.noises).model_copy(
            update={"methods": [column]}
        )
    return _only(spec.model_copy(update={"methods": methods}), tables)
