"""The experiments behind a paper's evidence: its departures switched back, its diagnoses, and its long runs."""

from dataclasses import replace

from restore.study.plan.experiments import Experiment
from restore.study.spec.model import Departure
from restore.study.spec.variants import as_printed, hypotheses, prolonged, trials


def departures(paper: Experiment) -> list[tuple[Departure, Experiment]]:
    """One experiment for each departure that can be switched back."""
    switched = [departure for departure in paper.spec.departures if isinstance(departure, Departure)]
    return [
        (each, replace(paper, path=f"{paper.path}/_departure-{n}", spec=as_printed(paper.spec, each)))
        for n, each in enumerate(switched, 1)
    ]


def diagnoses(paper: Experiment) -> Experiment | None:
    """The one experiment in which all of a paper's diagnoses are tried."""
    if not (spec := paper.spec).diagnoses:
        return None
    fits = {column: fit for name, _, column in trials(spec) if (fit := spec.diagnoses[name].fit)}
    return replace(paper, path=f"{paper.path}/_diagnoses", spec=hypotheses(spec), fits=fits)


def theory(paper: Experiment) -> Experiment | None:
    """The experiment in which a paper's methods run on beyond their stopping rules."""
    if not (stated := paper.spec.theory):
        return None
    return replace(
        paper, path=f"{paper.path}/_theory", spec=prolonged(paper.spec, stated), iterations=stated.iterations
    )
