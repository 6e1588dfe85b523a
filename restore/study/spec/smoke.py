"""What a smoke run changes in a spec: its images are few and small, and its draws, searches and long runs short."""

from restore.study.spec.model import AuditSpec, Spec, Tuning

_BUDGET, _DRAWS, _SEEDS, _ITERATIONS = 3, 3, 2, 32


class SmokeSpec(Spec):
    """Its searches keep their stated budgets and images, so that they find the full study's stored values."""

    def is_shrunk(self, image: str) -> bool:
        return image not in self.smoke_exact.images

    def searched(self, stated: Tuning) -> Tuning:
        return Tuning(budget=_BUDGET, images=_replaced(self, stated.images))


def _replaced(spec: Spec, names: list[str]) -> list[str]:
    """The first of the spec's `smoke` images replaces all the others. One with its own kernel needs one like it."""
    kept = spec.smoke or list(spec.images)[:1]
    with_kernel = next((name for name in (*kept, *spec.images) if spec.images[name].kernel), kept[0])
    replaced = (name if name in kept else with_kernel if spec.images[name].kernel else kept[0] for name in names)
    return list(dict.fromkeys(replaced))


def for_smoke(spec: Spec | AuditSpec) -> SmokeSpec | AuditSpec:
    """Every table and figure, on the smoke images only, and on those that stay at full size."""
    if isinstance(spec, AuditSpec):
        return spec.model_copy(update={"audit": spec.audit.model_copy(update={"seeds": _SEEDS})})
    data = spec.model_dump()
    for name, table in data["tables"].items():
        exact = spec.smoke_exact.images if name in spec.smoke_exact.tables else []
        for block in table["cases"]:
            whole = [image for image in block["images"] if image in exact]
            block["images"] = [*whole, *_replaced(spec, [image for image in block["images"] if image not in whole])]
        table["draws"] = min(table["draws"] or spec.draws, _DRAWS)
        table["hidden"] = _replaced(spec, table["hidden"])
        table["averages"] = {name: _replaced(spec, images) for name, images in table["averages"].items()}
    if theory := data["theory"]:
        theory["iterations"] = min(theory["iterations"], _ITERATIONS)
    blocks = [block for part in (*data["figures"].values(), theory or {}) for block in part.get("cases", ())]
    for part in (*blocks, *data["departures"], *(diagnosis["fit"] for diagnosis in data["diagnoses"].values())):
        if isinstance(part, dict):
            part["images"] = _replaced(spec, part["images"])
    return SmokeSpec.model_validate(data)
