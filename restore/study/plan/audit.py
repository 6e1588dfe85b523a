"""The audit's experiments, derived from the claims that the other specs state."""

from dataclasses import replace

from restore.study.cases import FAIR
from restore.study.plan.experiments import Experiment, picture_shape
from restore.study.spec.model import Audit, Entry, Table, Tuning
from restore.study.spec.origins import ImageEntry


def _fairly(entry: Entry) -> Entry:
    """The entry with its `fair` space in the place of all that the paper fixed or tuned there."""
    where = [
        rule.model_copy(update={"parameters": {k: v for k, v in rule.parameters.items() if k not in entry.fair}})
        for rule in entry.where
    ]
    label = f"{entry.label or entry.method}, fair"
    return entry.model_copy(update={"tune": entry.fair or entry.tune, "where": where, "label": label})


def of_size(paper: Experiment, side: int) -> dict[str, ImageEntry]:
    """A paper's grey pictures of this side, and the middles of its larger originals. Shrunk ones all serve."""
    spec = paper.spec
    if sized := {name: image for name, image in spec.images.items() if spec.is_shrunk(name)}:
        return sized
    for name, image in spec.images.items():
        shape = [n // image.step for n in picture_shape(image)] if image.picture else []
        if shape == [side] * 2:
            sized[name] = image
        elif len(shape) == 2 and min(shape) >= side and image.source == "original" and not image.blurred:
            sized[name] = image.model_copy(update={"middle": side})
    return sized


def audited(path: str, paper: Experiment, audit: Audit, sized: dict[str, ImageEntry]) -> Experiment | None:
    """One table for each table that the claims cite, on the `sized` images, under both protocols."""
    spec = paper.spec
    tables, claims = {}, []
    for name in dict.fromkeys(table for claim in spec.claims for table in claim.tables):
        citing = [claim for claim in spec.claims if name in claim.tables]
        blocks = [
            block.model_copy(update={"images": images, "yours": False})
            for block in spec.tables[name].cases
            if (images := [image for image in block.images if image in sized])
        ]
        methods = dict.fromkeys(method for claim in citing for method in (claim.against, claim.method))
        if blocks:
            tables[f"{paper.name}-{name}"] = Table(
                title=f"{paper.name}, from {f'Table {name}' if name.isdigit() else 'our table'}: means of the draws",
                cases=blocks,
                methods=[method + ending for ending in ("", FAIR) for method in methods],
                over_draws="mean",
                metrics=list(dict.fromkeys(claim.metric for claim in citing)),
            )
    for claim in spec.claims:
        if cited := [name for table in claim.tables if (name := f"{paper.name}-{table}") in tables]:
            claims.append(claim.model_copy(update={"tables": cited}))
    if not claims:
        return None
    methods = spec.methods | {name + FAIR: _fairly(entry) for name, entry in spec.methods.items()}
    derived = spec.model_copy(
        update={"images": spec.images | sized, "methods": methods, "tables": tables, "claims": claims, "figures": {}}
    )
    in_paper = frozenset(method for table in spec.tables.values() for method in table.methods)
    draws = tuple(range(1, audit.seeds + 1))
    fair = Tuning(budget=audit.budget)
    return replace(paper, path=path, spec=derived, draws=draws, fair=fair, tuned_elsewhere=in_paper)
