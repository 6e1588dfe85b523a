"""Finding the file of a case in a folder of finished results."""

import re
from functools import cache
from pathlib import Path

from restore.errors import RestoreError
from restore.files.images import SUFFIXES
from restore.study.cases import Case, Run, file_safe
from restore.study.plan.experiments import Experiment


@cache
def result_files(experiment: Experiment, method: str) -> dict[Case, Path]:
    """The file of each case of a column. One file cannot be the result of two."""
    runs = (run for (_, column), some in experiment.runs.items() if column == method for run in some)
    found, owners = {run.case: _result_file(experiment, run) for run in runs}, dict[Path, Case]()
    for case, file in found.items():
        if (other := owners.setdefault(file, case)) != case:
            wanted = ", ".join(sorted({experiment.image_folders[each.image] for each in (other, case)}))
            raise RestoreError(
                f"{file} would be the result of {method} for both {other.image} ({other.name}) and {case.image} "
                f"({case.name}): give each a file of its own, named after {wanted}"
            )
    return found


def _result_file(experiment: Experiment, run: Run) -> Path:
    """`results` is a folder, or a pattern with {image}, {blur}, {noise}, {draw} or {case} in it."""
    case, method = run.case, run.method
    given, image = experiment.spec.methods[method].results or "", experiment.image_folders[case.image]
    stem = Path(experiment.spec.images[case.image].file or case.image).stem
    names = {
        "blur": file_safe(case.blur),
        "noise": file_safe(case.noise),
        "draw": str(case.draw),
        "case": experiment.stem(run),
    }
    is_alone = len(runs := experiment.runs[case.image, method]) == 1
    ends = ["/{case}", "_{case}", ""] if is_alone else ["/{case}", "_{case}"]
    is_pattern, given = "{" in given, experiment.spec.images[case.image].filled(given)
    patterns = (
        [given] if is_pattern or Path(given).suffix.lower() in SUFFIXES else [f"{given}/{{image}}{end}" for end in ends]
    )
    if not is_alone and not re.search(r"\{(blur|noise|draw|case)\}", patterns[0]):
        raise RestoreError(
            f"the results of {method} need a file for each case of {case.image}: put {{case}} in {given}"
        )
    wanted = [
        experiment.folder / re.sub(r"\{(\w+)\}", lambda key: (names | {"image": name}).get(key[1], key[0]), pattern)  # noqa: B023
        for pattern in patterns
        for name in dict.fromkeys([image, case.image, stem])
    ]
    for path in wanted:
        for file in (path, *(path.with_name(path.name + suffix) for suffix in sorted({*SUFFIXES, ".mat"}))):
            if file.is_file():
                return file
    raise RestoreError(
        f"the results of {method} lack {case.image} under {case.blur}, {case.noise}: add {wanted[0]}, with any image's "
        f"suffix. That image needs a file for each of these cases and draws: {', '.join(map(experiment.stem, runs))}"
    )
