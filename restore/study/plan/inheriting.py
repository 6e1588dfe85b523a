"""Whether a study can use the restorations of the study that it extends."""

from dataclasses import replace

from restore.operators.chain import steps_of
from restore.study.tasks.observation import Observations
from restore.study.tasks.solve import Solve


def serves(theirs: Solve, ours: Solve) -> bool:
    """Whether the parent's task computes all that ours would, from the same observations and in the same way."""
    return (
        theirs.column == ours.column
        and set(ours.protocols) <= set(theirs.protocols)
        and _is_observed_alike(theirs.observations, ours.observations)
        and all(
            (its := theirs.runs.get(run))
            and replace(its, plotted={}, recorded=[]) == replace(settings, plotted={}, recorded=[])
            and settings.plotted.items() <= its.plotted.items()
            and set(settings.recorded) <= set(its.recorded)
            for run, settings in ours.runs.items()
        )
    )


def _is_observed_alike(*both: Observations) -> bool:
    shared = set.intersection(*(set(each.degraded.seeds) for each in both))

    def facts(each: Observations) -> tuple[object, ...]:
        degraded, blurs = each.degraded, {step for case in shared for step in (case.blur, *steps_of(case.blur))}
        kernels = {
            blur: (kernel.origin.model_dump(exclude={"file"}), kernel.file and kernel.file.sha256)
            for blur, kernel in degraded.kernels.items()
            if blur in blurs
        }
        of_image = [
            part and part.file and part.file.sha256
            for part in (each.image.sharp, each.image.kernel, each.image.blurred)
        ]
        files = (
            of_image,
            {name: file.sha256 for name, file in zip(degraded.operator_paths, degraded.operator_files, strict=True)},
        )
        entry = each.image.entry.model_dump(exclude={"file": True, "kernel": {"file"}, "blurred": {"file"}})
        seeds = {case: degraded.seeds[case] for case in shared}
        return entry, each.image.shape, files, kernels, degraded.rules, seeds, bool(each.prefiltered), each.takes_mask

    return facts(both[0]) == facts(both[1])
