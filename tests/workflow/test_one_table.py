"""One run says the same in every place, and a project that was stored with the last release still says what it did."""

import json
import re
import shutil
import statistics
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from scipy import stats
from skimage import data

from tests.computing import compute
from tests.running import KEYS, REPRODUCE, ROOT, jobs, rows, run, write

RELEASED = ROOT / "tests" / "released" / "project"


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    folder = shutil.copytree(RELEASED, tmp_path_factory.mktemp("released") / "project")
    return folder, " ".join(run(*REPRODUCE, "kept", "--check", cwd=folder).split())


def macros(path):
    return dict(re.findall(r"\\setresult\{(.*?)\}\{\\ensuremath\{(.*)\}\}%", path.read_text(encoding="ascii")))


def test_a_released_project_keeps_its_cells_ids_seeds_keys_and_paths(done):
    folder, said = done
    assert "all 20 compared cells are unchanged" in said
    assert not any(job.endswith("/tune") for job in jobs(folder)), "the stored parameters are used"
    for name, identity in (("cells.csv", ["case"]), ("draws.csv", ["draw", "seed"])):
        old, new = (
            {tuple(row[key] for key in (*KEYS, *identity)): float(row["value"]) for row in rows(folder / place / name)}
            for place in ("written", "results")
        )
        assert {key: new[key] for key in old} == pytest.approx(old, abs=1e-3)
    assert macros(folder / "written/numbers.tex").keys() <= macros(folder / "results/tables/kept/numbers.tex").keys()
    assert [path for path in (folder / "written/paths.txt").read_text().split() if not (folder / path).is_file()] == []


def test_every_count_mean_and_gain_is_that_of_the_draws(done):
    folder, said = done
    drawn = defaultdict(list)
    for row in rows(folder / "results/draws.csv"):
        drawn[row["method"], row["metric"], row["image"], row["noise"]].append(float(row["value"]))
    cell, column = {key: statistics.median(values) for key, values in drawn.items()}, defaultdict(list)
    for (method, metric, *_), value in cell.items():
        column[method, metric].append(value)
    for method, metric, image, noise in [key for key in drawn if key[2] == "coins"]:
        members = [drawn[method, metric, each, noise] for each in (image, "moon", "text")]
        cell[method, metric, "others", noise] = np.median(np.mean(members, axis=0))
    mean = {key: np.mean(values) for key, values in column.items()}
    gaps = {metric: np.subtract(column["tv", metric], column["linear", metric]) for metric in ("psnr", "iterations")}
    assert len(gaps["psnr"]) == 8, "six of these cases are hidden"

    stored = {
        (r["method"], r["metric"], r["image"], r["noise"]): float(r["value"])
        for r in rows(folder / "results/cells.csv")
    }
    assert stored == pytest.approx(cell, abs=1e-4)

    expected = {
        f"1/{image}/average:3/{noise}/{method}/{metric}": x for (method, metric, image, noise), x in cell.items()
    }
    expected |= {f"1/mean/{method}/{metric}": value for (method, metric), value in mean.items()}
    for metric, sign in (("psnr", 1), ("iterations", -1)):
        for key in (f"gain/tv/linear/{metric}", f"gain/tv/linear/{metric}/original"):
            expected |= {key: gaps[metric].mean(), f"{key}/cases": 8, f"{key}/ahead": sum(sign * gaps[metric] > 0)}
            images = gaps[metric].reshape(4, 2).mean(axis=1)
            low, high = stats.ttest_1samp(images, 0).confidence_interval()
            expected |= {f"{key}/low": low, f"{key}/high": high, f"{key}/p": stats.wilcoxon(images).pvalue}
            expected |= {f"{key}/wins": sum(sign * images > 0), f"{key}/images": 4}
    found = macros((tables := folder / "results/tables/kept") / "numbers.tex")
    assert found.keys() == {f"kept/{key}" for key in expected}
    for key, value in expected.items():
        assert float(found[f"kept/{key}"]) == pytest.approx(value, abs=0.0501 if "iterations" in key else 0.0051)

    gains, summary, pairs, table = (pd.read_csv(tables / f"{n}.csv") for n in ("gains", "summary", "pairs", "table-1"))
    assert [*gains.Cases, *gains.Ours] == pytest.approx([8, 8, *(each.mean() for each in gaps.values())], abs=1e-4)
    assert list(summary.PSNR) == pytest.approx([mean[name, "psnr"] for name in ("tv", "linear", "degraded")], abs=1e-4)
    assert [summary.Gap[1], pairs.linear[0]] == pytest.approx([-gaps["psnr"].mean(), gaps["psnr"].mean()], abs=1e-4)
    assert "over the 4 images" in pairs.Conventions[0]
    shown = [cell["tv", "psnr", image, noise] for image in ("others", "camera") for noise in ("sigma=2", "sigma=10")]
    assert list(table["tv psnr"]) == pytest.approx(shown, abs=1e-4)

    gain = f"by {gaps['psnr'].mean():.2f} dB in PSNR, and is ahead in {sum(gaps['psnr'] > 0)} of 8 cases"
    front, page = ((folder / "results/report" / n).read_text("utf-8") for n in ("index.html", "kept/index.html"))
    assert all(gain in text for text in (said, front, page))
    assert f"tv ({mean['tv', 'psnr']:.2f})" in said
    assert all(f"{value:.2f}" in page for value in (*shown, mean["linear", "psnr"]))


def test_a_dialog_and_a_figure_say_that_they_show_one_draw(done, page):
    page.goto((done[0] / "results/report/kept/index.html").as_uri())
    assert "first draw of the noise alone. The tables sum up 3." in page.locator("figure").last.inner_text()
    cell = page.locator("#table-1 + .scroll td a").last
    shown = cell.inner_text()
    cell.click()
    facts = " ".join(page.locator("#facts").inner_text().split())
    assert "of the noise alone" in facts
    assert f"In the table: PSNR, the median of 3 draws {shown[:5]}" in facts


FINISHED = """
version: 1
title: T
images: {a: {file: a.png}, b: {file: b.png}}
methods: {METHODS}
tables: {1: {cases: [{images: [a, b], blurs: [BLUR]}], methods: [NAMES], metrics: [psnr], averages: {all: [a, b]}}}
ranking: 1
"""


def ranked(folder, blur, **methods):
    pictures = {"a": data.camera()[:32, :32], "b": data.coins()[:32, :32]}
    spec = FINISHED.replace("METHODS", json.dumps(methods)[1:-1]).replace("NAMES", ", ".join(methods))
    write(folder, {"studies/t.yaml": spec.replace("BLUR", blur), "studies/exact/.keep": "", "studies/near/.keep": ""})
    for name, pixels in pictures.items():
        for place, saved in (("", pixels), ("exact", pixels), ("near", pixels ^ 1)):
            Image.fromarray(saved).save(folder / "studies" / place / f"{name}.png")
    return compute(folder, "t"), rows(folder / "results/tables/t/summary.csv")


def test_finished_results_are_ranked_without_times_and_an_exact_one_is_infinite(tmp_path):
    _, summary = ranked(tmp_path, "'disk:1'", near={"results": "near"}, exact={"results": "exact"})
    assert [(r["Method"], r["PSNR"][:5], r["Seconds"]) for r in summary] == [
        ("exact", "inf", ""),
        ("near", "48.13", ""),
    ]
    assert {row["value"] for row in rows(tmp_path / "results/cells.csv") if row["method"] == "exact"} == {"inf"}
    run(*REPRODUCE, "t", "--accept", cwd=tmp_path)
    assert "all 6 compared cells are unchanged" in run(*REPRODUCE, "t", "--check", cwd=tmp_path)


def test_a_ranking_to_which_no_method_applies_is_empty_and_says_why(tmp_path):
    _, summary = ranked(tmp_path, "'missing:0.5'", linear={"method": "wiener"})
    assert [row for row in summary if row["Method"]] == []
    assert "Left out" in (tmp_path / "results/tables/t/summary.md").read_text(encoding="utf-8")
