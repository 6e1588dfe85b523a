"""What a run tells its user before the first job."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from restore.report.slices import published_values
from restore.study import cropping, user_images
from restore.study.studies import Studies, Study


def _repeated_images(study: Study) -> Iterator[str]:
    for name, table in study.in_full.tables.items() if study.in_full else ():
        for block in table.cases:
            for image in (image for image, count in Counter(block.images).items() if count > 1):
                yield f"Table {name} of {study.name} lists {image} more than once. To draw its noise again, use draws."


def _large_images(studies: Studies, jobs: list[Any]) -> Iterator[str]:
    large = set()
    for job in (job for job in jobs if job.rule.name.startswith("tune_")):
        if any("known" not in search for search in job.params.spec["searches"].values()):
            experiment = studies.experiment(job.wildcards.study)
            images = experiment.tuning_images(*experiment.names(job.wildcards))
            large |= {image for image in images if cropping.is_large(experiment.shape(image))}
    for image in sorted(large):
        yield f"{image} is large: it is tuned on a crop of {cropping.SIDE}×{cropping.SIDE}, and restored whole."


def notices(studies: Studies, jobs: list[Any], reached: set[str]) -> Iterator[str]:
    """`jobs` are those that will run, and `reached` names the studies that the targets need."""
    if studies.config.smoke:
        yield "This is a smoke run, on small stand-in images."
    yield from user_images.passed_over()
    for name in sorted(reached):
        yield from _repeated_images(studies[name])
        yield from published_values(studies[name]).unmatched
    yield from _large_images(studies, jobs)
