"""The three answers about a paper, and the layout of what is printed."""

import re

import pytest

from restore.report.analysis import diagnoses, verdicts
from restore.report.formats import verdict
from restore.report.formats.grid import Grid, Number
from restore.report.formats.latex import to_latex
from restore.report.formats.verdict import Answer
from restore.report.products import judging
from restore.study.spec.model import Diagnosis, Spec
from tests.report.typed import given, row

CLAIMS = [{"text": f"M beats {name}", "method": "m", "against": name, "tables": ["1"]} for name in "rs"]
STORED = {"fair": Answer("stored", "yes", True), "tuning": Answer("Stored.", "", True)}


def spec(metric="psnr", **more):
    claims = [claim | {"metric": metric} for claim in CLAIMS]
    return Spec(version=1, title="T", claims=claims, headline=[claim["text"] for claim in claims], **more)


def table(leads, miss=0, ending="", metric="psnr"):
    """M leads R by so much on each image, and S by 3. The print has R lower by `miss`."""
    values = [(str(n), {"m": 30, "r": 30 - lead, "s": 27}) for n, lead in enumerate(leads)]
    return [
        row(image, name + ending, x, None if ending else x - miss * (name == "r"), metric)
        for image, its in values
        for name, x in its.items()
    ]


def judged(leads, fair_leads=None, **options):
    findings = None
    if fair_leads:
        both = given(*table(leads), *table(fair_leads, ending=verdicts.FAIR))
        findings = verdicts.findings(spec().claims, both.rows, both.cells, {"psnr": 0.05})
    return judging.verdict(given(*table(leads, **options), trials=[]), spec(), findings, STORED)


def test_the_answers_give_the_weakest_comparison_and_count_wins():
    found = judged([1, 1.1, -0.3], [1, 1.1, 0.9])
    assert found["numbers"] == Answer("9 of 9 agree", "yes")
    assert found["conclusion"] == Answer("+0.60 dB against R, ahead in 2 of 3", "yes")
    assert found["fair"].word == "yes" and not any(answer.is_stored for answer in found.values())


@pytest.mark.parametrize(("fair", "word"), [([1, -1, 0.2], "partly"), ([1, 1], "too few images")])
def test_a_lead_must_show_over_the_images_with_equal_tuning(fair, word):
    assert judged([1] * len(fair), fair)["fair"].word == word


def test_misses_are_explained_and_what_was_not_computed_is_marked():
    found = judged([-1, -1, 0.5], miss=2)
    assert (found["numbers"].word, found["conclusion"].word) == ("partly", "partly")
    assert found["why"].text == "Of its 3 misses, 3 are baselines that do better here than in print."
    assert found["fair"].text == "stored §" and "reference run" in verdict.footnote({"p": found})


def test_a_claim_about_time_is_judged_by_a_ratio_of_times():
    found = judging.verdict(given(*table([-30, -30], metric="seconds"), trials=[]), spec("seconds"), None, {})
    assert found["conclusion"] == Answer("1.11 of S's time, ahead in 0 of 2", "partly")


def test_a_lead_that_returns_when_the_baselines_are_weakened_is_put_down_to_them():
    trials, typed = [], []
    for method, ours, printed in (("m", [30, 30, 30], 30), ("r", [31, 32, 34], 29)):
        stated = Diagnosis(text="T", method=method, tables=["1"], together="one weight")
        trials.append(diagnoses.Trial(method, stated, "1", f"{method} 1"))
        for image, value in zip("abc", ours, strict=True):
            tried = row(image, f"{method} 1", printed, table=f"{method} 1", purpose="diagnoses")
            typed += [row(image, method, value, printed), tried]
    why = judging.verdict(given(*typed, trials=trials), spec(), None, {})["why"].text
    assert "seems to come from weak baselines" in why and "+1.00 dB against R" in why


@pytest.mark.parametrize("metrics", [["PSNR", "SSIM", "SNR"], [""]])
def test_a_split_table_keeps_the_methods_together_or_repeats_the_proposed_one(metrics):
    names = ["Ours", *(f"Rival{n}" for n in range(3 if metrics[1:] else 14))]
    grid = Grid("T", "", ["Image"], rivals=0, proposed={"Ours"})
    for name in names:
        for metric in metrics:
            grid.put(("a",), (name, metric), Number(123456.78, "psnr"))
    parts = re.findall(r"(?s)toprule(.*?)midrule\n", to_latex(grid))
    assert len(parts) > 1 and all("Ours" in part for part in parts)
    assert not metrics[1:] or all(name in part for part in parts for name in names)
