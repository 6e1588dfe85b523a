"""What other people's papers need of a spec, each checked against NumPy, SciPy or scikit-image."""

import json
import statistics

import numpy as np
import pytest
from PIL import Image
from scipy import io, ndimage, signal
from skimage import data
from skimage.metrics import peak_signal_noise_ratio as psnr

from tests.computing import compute
from tests.running import REPRODUCE, edit, jobs, redone, rows, run, write

SHARP = {"a": data.camera()[100:170, 200:280], "b": data.coins()[30:100, 20:100]}
KERNEL = np.array([[0, 1, 5, 0], [2, 9, 0, 0], [1, 0, 0, 3.0]])
PROGRAM = """
import sys, time, numpy
source, target, gain = sys.argv[1:4]
if sys.argv[4:]:
    time.sleep(60)
numpy.save(target, numpy.load(source) * int(gain) / float(open("weights.txt").read()))
"""
STUDY = f"""
version: 1
title: Another paper
conventions: {{noise_scale: 255, boundary: valid, observation: 8-bit}}
scoring: {{border: 4, result: 8-bit}}
images: {{set: {{file: set}}}}
kernels:
  inline: {KERNEL.tolist()}
  turned: {{file: k.mat, variable: f, turn: true}}
methods:
  rl: {{method: richardson-lucy, tune: {{iterations: {{low: 2, high: 200}}}}}}
  tv: {{method: ftvd}}
  program:
    command: ["{{python}}", program.py, "{{input}}", "{{output}}", "{{gain}}"]
    files: [weights.txt]
    tune: {{gain: {{low: 2, high: 8, whole: true}}}}
  finished: {{results: "theirs/{{image}}.png"}}
  famous: {{label: Famous, quoted: true}}
tables:
  1: {{cases: [{{images: [set], blurs: [inline, turned]}}], methods: [degraded]}}
  2: {{cases: &cases [{{images: [set], blurs: [inline], noises: [sigma=1]}}], metrics: [psnr, isnr]}}
  3:
    cases: [{{images: [a, a], blurs: [none], noises: [poisson=50]}}]
    methods: [degraded]
    metrics: [psnr]
    draws: 3
    over_draws: mean
ranking: 2
figures:
  1: {{kind: panels, caption: All., cases: *cases, methods: ["true", tv, program, finished], views: [whole, ssim]}}
"""
PUBLISHED = "Table,Image,Method,Metric,Published\n2,A,Famous,PSNR,90\n2,b,famous,psnr,80\n2,c,famous,psnr,1\n"


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    directory = tmp_path_factory.mktemp("paper")
    files = {"p.yaml": STUDY, "program.py": PROGRAM, "weights.txt": "4", "set/notes.txt": "", "theirs/readme": ""}
    write(directory, {f"studies/{name}": text for name, text in files.items()} | {"data/published/p.csv": PUBLISHED})
    io.savemat(directory / "studies" / "k.mat", {"f": KERNEL[::-1, ::-1], "g": np.ones((3, 3))})
    for name, image in SHARP.items():
        Image.fromarray(image).save(directory / "studies" / "set" / f"{name}.png")
        Image.fromarray(image[1:-1, 1:-2] ^ 1).save(directory / "studies" / "theirs" / f"{name}.png")
    (directory / "output.txt").write_text(run(*REPRODUCE, "p", cwd=directory), encoding="utf-8")
    return directory


def cell(directory, table, image, method, metric="psnr"):
    key = {"table": table, "image": image, "method": method, "metric": metric}
    return next(row for row in rows(directory / "results" / "cells.csv") if key.items() <= row.items())


def picture(directory, image, method, case):
    return np.asarray(Image.open(directory / "results" / "images" / "p" / image / method / f"{case}.png"))


def test_a_folder_is_blurred_by_valid_convolution_with_kernels_from_anywhere(done):
    scores = []
    for name, image in SHARP.items():
        expected = signal.convolve2d(image, KERNEL / KERNEL.sum(), "valid")
        for kernel in ("inline", "turned"):
            np.testing.assert_allclose(picture(done, name, "degraded", f"{kernel}_none"), expected, atol=0.501)
        scores.append(psnr(image[1:-1, 1:-2][4:-4, 4:-4], np.rint(expected)[4:-4, 4:-4], data_range=255))
    assert float(cell(done, "1", "set", "degraded")["value"]) == pytest.approx(np.mean(scores), abs=1e-3)


def test_isnr_and_an_integer_range(done):
    true, after, before = SHARP["a"][1:-1, 1:-2], *(picture(done, "a", m, "inline_sigma-1") for m in ("tv", "degraded"))
    gain = psnr(true[4:-4, 4:-4], after[4:-4, 4:-4]) - psnr(true[4:-4, 4:-4], before[4:-4, 4:-4])
    assert 3 < float(cell(done, "2", "a", "tv", "isnr")["value"]) == pytest.approx(gain, abs=1e-3)
    assert float(cell(done, "2", "a", "rl", "isnr")["value"]) > 1


def test_poisson_noise_has_its_variance_and_draws_give_a_mean_and_deviation(done):
    scores = json.loads((done / "results/images/p/a/degraded/scores.json").read_bytes())
    draws, found = (
        [r["values"]["psnr"] for name, r in scores.items() if "poisson" in name],
        cell(done, "3", "a", "degraded"),
    )
    assert float(found["value"]) == pytest.approx(statistics.mean(draws))
    assert float(found["deviation"]) == pytest.approx(statistics.stdev(draws))
    assert float(found["value"]) == pytest.approx(-10 * np.log10(SHARP["a"][4:-4, 4:-4].mean() / 255 / 50), abs=0.4)
    assert "lists a more than once" in (done / "output.txt").read_text(encoding="utf-8")


def test_other_peoples_results_and_quoted_values(done):
    assert float(cell(done, "2", "b", "finished")["value"]) == pytest.approx(20 * np.log10(255))  # all off by one
    assert float(cell(done, "2", "a", "program", "isnr")["value"]) == pytest.approx(0, abs=1e-6)  # tuned to gain 4
    famous = cell(done, "2", "set", "famous")
    assert (famous["value"], famous["published"], famous["role"]) == ("", "85", "quoted")
    assert rows(done / "results" / "tables" / "p" / "summary.csv")[0]["Method"] == "Famous (quoted)"
    assert "85.00 (Famous)" in (done / "results" / "report" / "benchmarks.html").read_text(encoding="utf-8")
    output = (done / "output.txt").read_text(encoding="utf-8")
    assert output.index("p.csv, line 4 (2, c, famous, psnr) is not used") < output.index("jobs to run")


def test_their_files_are_watched_and_their_failures_named(done):
    def solved_again():
        before = jobs(done)
        compute(done, "p")
        return {tuple(name.split("/")[1:3]) for name in redone(done, before)}

    write(done, {"studies/weights.txt": "2"})
    Image.fromarray(SHARP["a"][1:-1, 1:-2] ^ 2).save(done / "studies" / "theirs" / "a.png")
    assert solved_again() == {("a", "program"), ("b", "program"), ("a", "finished")}
    edit(done / "studies" / "program.py", "60", "61")
    assert solved_again() == {("a", "program"), ("b", "program")}
    compute(done, "p", smoke=True)
    assert "finished" not in {row["method"] for row in rows(done / "results/smoke/results/cells.csv")}

    edit(done / "studies" / "p.yaml", '"{gain}"]', '"{gain}", hang]\n    time_limit: 0.5')
    assert "was stopped at its time_limit of 0.5 s" in compute(done, "p", succeeds=False)
    before = jobs(done)
    write(done, {"data/published/p.csv": PUBLISHED + "2,a,tv,psnr,high\n"})
    assert "error: data/published/p.csv, line 5: 'high'" in compute(done, "p", succeeds=False)
    write(done, {"data/published/p.csv": PUBLISHED})
    (done / "studies" / "theirs" / "b.png").unlink()
    assert "the results of finished lack b" in compute(done, "p", succeeds=False)
    assert not redone(done, before), "both are found before any job starts"


CAPTURES = """
version: 1
title: Captures
conventions: {boundary: valid}
scoring: {border: 8, shift: 3}
draws: 2
images:
  plain: {picture: camera}
  files: {file: sharp/*.png, blurred: "shaken/{name}.png", kernel: "kernels/{name}.txt"}
  packed: {file: all.mat, variable: x, blurred: {variable: y}, kernel: {variable: f, turn: true}}
methods: {tv: {method: ftvd, parameters: {mu: 5000}}}
tables: {1: {cases: [{images: [files, packed]}], metrics: [isnr]}}
"""


def test_real_captures_keep_their_own_kernels_and_are_scored_at_the_best_shift(tmp_path):
    folder = tmp_path / "studies"
    write(folder, {"c.yaml": CAPTURES, "sharp/.keep": "", "shaken/.keep": "", "kernels/.keep": ""})
    for name, kernel in zip(SHARP, (KERNEL[:, 1:], KERNEL[:, 1:].T), strict=True):
        shaken = np.roll(ndimage.convolve(SHARP[name] / 1.0, kernel / kernel.sum()), 2, 1).round().astype(np.uint8)
        Image.fromarray(SHARP[name]).save(folder / "sharp" / f"{name}.png")
        Image.fromarray(shaken).save(folder / "shaken" / f"{name}.png")
        np.savetxt(folder / "kernels" / f"{name}.txt", kernel)
    io.savemat(folder / "all.mat", {"x": SHARP["b"] / 255, "y": shaken / 255, "f": kernel[::-1, ::-1]})
    compute(tmp_path, "c", smoke=True)
    compute(tmp_path, "c")
    assert {row["draws"] for row in rows(tmp_path / "results" / "cells.csv")} == {"1"}, "no noise is added"
    gains = {row["image"]: float(row["value"]) for row in rows(tmp_path / "results" / "cells.csv")}
    assert min(gains.values()) > 5
    assert gains["packed"] == pytest.approx(gains["b"], abs=1e-3)
    np.testing.assert_array_equal(Image.open(tmp_path / "results/images/c/b/degraded/own_none.png"), shaken)
