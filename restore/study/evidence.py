"""The experiments behind a paper's evidence: its departures switched back, and its diagnoses tried."""

from dataclasses import replace
from typing import Any

from restore.study.experiments import Experiment, smoke_images
from restore.study.spec import Departure, Entry, Spec, Table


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
        blocks += [block.model_copy(update=kept | {"yours": False})] * all(kept.values())
    return table.model_copy(update={"cases": blocks, "averages": {}, "hidden": []})


def as_printed(spec: Spec, departure: Departure, smoke: bool = False) -> Spec:
    """The spec with one departure switched back, and only the few cells that show it."""
    images = smoke_images(spec, departure.images) if smoke else departure.images
    table = narrowed(spec.tables[departure.table], images, departure.blurs, departure.noises)
    shown = {"methods": departure.methods or table.methods, "metrics": departure.metrics or table.metrics}
    patched = Spec.model_validate(merged(spec.model_dump(), departure.printed) if departure.printed else spec)
    return _only(patched, {departure.table: table.model_copy(update=shown)})


def _only(spec: Spec, tables: dict[str, Table]) -> Spec:
    methods = {name: entry.model_copy(update={"fair": {}}) for name, entry in spec.methods.items()}
    return spec.model_copy(update={"methods": methods, "tables": tables, "figures": {}, "claims": [], "ranking": None})


def departures(paper: Experiment) -> list[tuple[Departure, Experiment]]:
    """One experiment for each departure that can be switched back."""
    switched = [departure for departure in paper.spec.departures if isinstance(departure, Departure)]
    return [
        (each, replace(paper, path=f"{paper.path}/_departure-{n}", spec=as_printed(paper.spec, each, paper.smoke)))
        for n, each in enumerate(switched, 1)
    ]


def trials(spec: Spec) -> list[tuple[str, str, str]]:
    """Each diagnosis's name with each of its tables, and the name of the column that tries it there."""
    return [(name, table, f"{name} {table}") for name, each in spec.diagnoses.items() for table in each.tables]


def hypotheses(spec: Spec, smoke: bool = False) -> Spec:
    """The spec with a column and a table for each trial. Substitutes can show nothing, and are left out."""
    methods, tables = {}, {}
    originals = [name for name, image in spec.images.items() if smoke or image.source == "original"]
    for name, table, column in trials(spec):
        diagnosis = spec.diagnoses[name]
        entry = spec.methods[diagnosis.method].model_dump()
        methods[column] = Entry.model_validate(merged(entry, diagnosis.change) if diagnosis.change else entry)
        tables[column] = narrowed(spec.tables[table], originals or [""], [], []).model_copy(
            update={"methods": [column]}
        )
    return _only(spec.model_copy(update={"methods": methods}), tables)


def diagnoses(paper: Experiment) -> Experiment | None:
    """The one experiment in which all of a paper's diagnoses are tried."""
    spec = paper.spec
    fits = {column: fit for name, _, column in trials(spec) if (fit := spec.diagnoses[name].fit)}
    return (
        replace(paper, path=f"{paper.path}/_diagnoses", spec=hypotheses(spec, paper.smoke), fits=fits)
        if spec.diagnoses
        else None
    )
