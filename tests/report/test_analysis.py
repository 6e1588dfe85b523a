"""The analyses, on a few typed rows."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from restore.report.analysis import agreement, diagnoses, gains, ranking, verdicts
from restore.report.analysis.cells import means
from restore.report.analysis.intervals import interval
from restore.report.formats import cells_file
from restore.report.products.gains import finding
from restore.study.spec.model import Diagnosis
from tests.report.typed import cells, given, row
from tests.running import ROOT, rows


def test_the_interval_is_students():
    samples = np.random.default_rng(0).normal(1, 2, 7)
    assert interval(list(samples))[1:] == pytest.approx(stats.ttest_1samp(samples, 0).confidence_interval())


@pytest.mark.parametrize(
    ("paper", "fair", "expected"),
    [
        ([1, 1.1, 0.9], [0.5, 0.6, 0.4], "holds"),
        ([1, 1.1, 0.9], [0.5, -0.6, 0.4], "holds only under the paper's protocol"),
        ([1, 1.1, 0.9], [-0.5, -0.6, -0.4], "reversed by fair tuning"),
        ([-1, -1.1, -0.9], [-0.5, -0.6, -0.4], "reversed"),
        ([-1, -1.1, -0.9], [0.5, 0.6, 0.4], "reversed under the paper's protocol, holds with fair tuning"),
        ([1, -1, 0.9], [0.5, 0.6, 0.4], "holds only with fair tuning"),
        ([1, -1, 0.9], [0.5, -0.6, 0.4], "not shown"),
        ([0.01, 0.011, 0.009], [0.01, 0.011, 0.009], "not shown"),  # certain, but under the margin
    ],
)
def test_verdicts(paper, fair, expected):
    assert verdicts.verdict(*(verdicts.side(interval(gaps), 0.05) for gaps in (paper, fair))) == expected


def test_a_cell_is_the_median_of_its_draws_and_an_average_is_taken_within_each_draw():
    drawn = [row("a", "m", value, average="all", draw=n, case=f"id{n}") for n, value in enumerate([10, 40, 20])]
    found = cells(*drawn, row("b", "m", 30, average="all", case="once")).set_index("image")
    assert found.loc["a", ["value", "low", "high", "draws", "case"]].tolist() == [20, 10, 40, 3, "id2"]
    assert found.loc["all", ["value", "low", "high", "members", "case"]].tolist() == [25, 20, 35, 2, ""]


def test_what_is_hidden_is_counted():
    def figures(is_hidden):
        typed = [("a", "m", 30, False), ("a", "r", 31, False), ("b", "m", 35, is_hidden), ("b", "r", 30, is_hidden)]
        found = cells(*(row(image, method, x, average="all", hidden=hidden) for image, method, x, hidden in typed))
        return found.value.tolist(), means(found)["mean"].tolist(), finding(found, "")

    assert figures(True) == figures(False)
    assert figures(True)[1:] == ([32.5, 30.5], "M leads R by 2.00 dB in PSNR, and is ahead in 1 of 2 cases.")


def test_the_scorecard_counts_substitutes_apart_and_stand_ins_not_at_all():
    originals = [row(image, "m", value, 30) for image, value in zip("abc", (30.1, 29.7, 31), strict=True)]
    card = agreement.total(
        cells(*originals, row("d", "m", 35, 30, source="substitute"), row("e", "m", 30, 30, source="stand-in"))
    )
    names = "compared", "agree", "distance", "unexplained", "substitutes_compared", "substitutes_agree", "stand_ins"
    assert [card[name] for name in names] == pytest.approx([3, 2, 0.3, 1, 1, 0, 1])


def test_the_scorecard_keeps_roles_apart_and_counts_a_variant_once():
    variant = row("a", "v", 30.05, 30, role="proposed", variant_of="m")
    found = agreement.by_role(
        cells(row("a", "m", 30.05, 30), variant, row("a", "r", 30.15, 30), row("b", "m", 30.4, 30))
    )
    counts = {role: [card[name] for name in (0.1, 0.2, "agree")] for role, card in found.items()}
    assert counts == {"Proposed": [1, 1, 2], "Baselines": [0, 1, 1]}


def test_the_scorecard_accounts_for_every_cell_that_a_table_marks_unexplained():
    variant = row("a", "v", 35, 30, role="proposed", variant_of="m")
    found = cells(row("a", "m", 35, 30), row("a", "m", 0.5, 0.9, "ssim"), variant, row("b", "m", 30, 30))
    card = agreement.total(found)
    assert (card["unexplained"], card["other_unexplained"], (found.cause == "unexplained").sum()) == (1, 2, 3)


def test_cells_that_all_agree_can_hide_a_gain_that_is_reversed():
    def pair(image, ours, printed, **more):
        return row(image, "m", 30, 30, average="all", **more), row(
            image, "r", 30 - ours, 30 - printed, average="all", **more
        )

    typed = [*pair("a", -0.2, 0.2), *pair("b", -0.2, 0.1), *pair("c", 0.1, 0.3), *pair("d", 9, 9, source="substitute")]
    found = cells(*typed, *pair("a", -0.2, 0.2, table="2"))  # the same case again
    assert agreement.agrees(found[~found.average]).all()
    assert finding(found, "psnr") == (
        "M trails R by 0.10 dB in PSNR and is ahead in 1 of 3 cases. In print, it has +0.20 dB and is ahead in 3."
    )
    assert gains.gains(gains.pairs(found))[["source", "cases"]].to_numpy().tolist() == [
        ["original", 3],
        ["substitute", 1],
    ]
    unprinted = [
        each | {"printed": None, "kind": "reerr", "metric": "reerr", "metric_label": "ReErr"} for each in typed
    ]
    assert finding(cells(*unprinted), "") == "M has 0.1000 less ReErr than R, and is ahead in 2 of 3 cases."


@pytest.mark.parametrize(("missing", "cause"), [(["m"], "unexplained"), (["m", "a"], "substitute image")])
def test_a_substitute_is_a_cause_only_if_the_other_columns_miss_too(missing, cause):
    found = cells(*(row("moon", name, 30, 30 + 2 * (name in missing), source="substitute") for name in "mab"))
    assert found.cause[0] == cause


@pytest.mark.parametrize(
    ("ours", "tried_ssim", "verdict"),
    [
        ([32, 33, 34], 0.8, "holds"),
        ([32, 32, 32], 0.8, "no better than the control"),
        ([32, 33, 34], 0.7, "no better than the control"),
    ],
    ids=["it beats the control", "a constant does better", "the printed SSIM contradicts it"],
)
def test_a_diagnosis_must_beat_a_constant_on_evidence_that_it_has_not_seen(ours, tried_ssim, verdict):
    fit = {"parameter": "mu", "values": [5, 60], "images": ["a"]}
    trial = diagnoses.Trial("d", Diagnosis(text="T", method="m", tables=["1"], fit=fit), "1", "try")
    typed = [row(image, "m", value, 30) for image, value in zip("abc", ours, strict=True)]
    typed += [row(image, "m", 0.85, 0.8, "ssim") for image in "abc"]
    for image in "abc":
        for mu, metric, value in ((5, "psnr", 20), (60, "psnr", 30.1), (60, "ssim", tried_ssim)):
            typed.append(row(image, "try", value, None, metric, table="try", purpose="diagnoses", swept=mu))
    ((_, value, tested),) = (found := given(*typed, trials=[trial])).tested
    assert (value, diagnoses.verdict(tested), tested.mended[tested.test == "held out"].sum()) == (60, verdict, 2)
    assert set(found.cells.cause[found.cells.metric == "psnr"]) == {"d" if verdict == "holds" else "unexplained"}


def test_a_metric_that_cannot_tell_the_methods_apart_is_left_out_of_the_agreement():
    def counted(rival):
        return agreement.total(cells(row("a", "m", 0.999, 0.999, "ssim"), row("a", "r", rival, rival, "ssim")))

    assert [counted(rival)["ssim_compared"] for rival in (0.995, 0.9)] == [0, 2]


def test_exact_results_rank_first_and_tie_with_each_other():
    scores = {"r": [30, 31, 32], "m": [math.inf, 40, 41], "twin": [math.inf, 40, 41]}
    found = cells(*(row(image, name, x) for name, xs in scores.items() for image, x in zip("abc", xs, strict=True)))
    ranked = ranking.standings(found, found[:0])
    assert [(name, gap.mean) for name, gap in ranked.gap.items()] == [("m", 0), ("twin", 0), ("r", -math.inf)]
    assert ranked["mean"].tolist() == [math.inf, math.inf, 31]


@pytest.mark.parametrize(("gaps", "expected"), [([0.1, 0, -0.1], 1), ([0.4, 0, -0.4], 0), ([0.9, 1, 1.1], -1)])
def test_two_methods_are_alike_only_if_the_whole_interval_says_so(gaps, expected):
    assert verdicts.likeness(interval(gaps), 0.5) == expected


def test_ablations_are_counted_apart_from_the_papers_claims():
    findings = pd.DataFrame({"is_ours": [False, True, True], "verdict": "holds"})
    assert verdicts.counted(findings) == "1 claims: 1 × holds. 2 tests of our own: 2 × holds"


@pytest.mark.parametrize("name", ["cells-1.csv", "cells-2.csv", "cells-3.csv"])
def test_a_released_file_of_cells_opens_whole_and_keeps_its_columns(tmp_path, name):
    released = ROOT / "tests" / "released" / name
    cells_file.write(tmp_path / "cells.csv", cells_file.read(released))
    pairs = list(zip(rows(released), rows(tmp_path / "cells.csv"), strict=True))
    assert len(pairs) == 104
    for old, new in pairs:
        assert list(new.items())[: len(old)] == list((old | {"format": "3"}).items())
