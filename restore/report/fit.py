"""A diagnosis's one number: of the values tried, the one whose cells lie nearest to the published ones.

This is the only job that lets a published value decide anything, and nothing but that diagnosis uses its result.
"""

import math
from itertools import product
from statistics import median

from restore.report.agreement import DECIBELS
from restore.report.diagnosing import Trial
from restore.report.published import published_for
from restore.report.results import results_of
from restore.study.experiments import cases_of
from restore.study.job import Job
from restore.study.store import WHOLE


def run(job: Job) -> None:
    (results,), published, (name, table, column) = results_of(job), published_for(job), job.spec["trial"]
    trial, tried = Trial(name, results.spec.diagnoses[name], table, column, results), results.spec.tables[column]
    cases = [case for case in cases_of(tried.cases) if trial.is_fitted_on(case.image)]
    targets = {
        (case, metric): value
        for case, metric in product(cases, tried.metrics)
        if results.spec.metric(metric).kind in DECIBELS and results.images[case.image]["source"] != "stand-in"
        if (value := trial.published(published, case, metric)) is not None
    }

    def distance(fitted: float) -> float:
        """The median, so that one misprint does not decide."""
        return median(abs((trial.value(*key, fitted) or math.inf) - value) for key, value in targets.items())

    values = trial.diagnosis.fit.values if trial.diagnosis.fit else []
    job.store([WHOLE], lambda _: {"value": min(values, key=distance) if targets else None})
