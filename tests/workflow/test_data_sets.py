"""Data sets as they lie on disk, what a paper says about one, and an added image."""

import numpy as np
import pytest
from scipy import ndimage
from skimage.metrics import peak_signal_noise_ratio as psnr

import restore
from tests.computing import compute, plan
from tests.running import jobs, rows, write
from tests.workflow.small import CAMERA, numbers, said, save, spec

COPY = {"command": ["{python}", "-c", "import shutil, sys; shutil.copy(*sys.argv[1:])", "{input}", "{output}"]}


def test_sequences_without_a_kernel(tmp_path):
    expected = []
    for n, sequence in enumerate(("drive", "walk")):
        for folder, pixels in (("sharp", CAMERA), ("blur", blurred := ndimage.uniform_filter(CAMERA, 3 + 2 * n))):
            save(tmp_path / f"studies/{sequence}/{folder}/001.png", pixels)
        expected.append(psnr(CAMERA, blurred))
    images = {"s": {"file": "*/sharp/*.png", "blurred": "*/blur/{name}.png"}}
    blind = {"method": "auto", "automatic": True, "parameters": {"psf": "auto"}}
    methods = {"copy": COPY, "theirs": {"results": "*/blur/*.png"}, "tv": {"method": "ftvd"}, "blind": blind}
    said(tmp_path, spec(methods, blur="own", noise="none", images=images, conventions={"boundary": "valid"}))
    *lines, mean = rows(tmp_path / "results/tables/t/table-1.csv")
    for name in ("Degraded", "copy", "theirs"):
        assert [float(line[f"{name} psnr"]) for line in lines] == pytest.approx(expected, abs=2e-3)
    assert (mean["Image"], mean["tv psnr"]) == ("s (mean of 2)", "not applicable") and float(mean["blind psnr"]) > 15
    started = jobs(tmp_path)
    (tmp_path / "studies/walk/blur/001.png").unlink()
    assert "walk/blur/001.png does not exist" in said(tmp_path, succeeds=False) and jobs(tmp_path) == started


@pytest.mark.parametrize("operator", ["mask", "holes"])
def test_a_mask_for_each_image(tmp_path, operator):
    expected = {}
    for step, name in enumerate("ab", 2):
        save(tmp_path / f"studies/sharp/{name}.png", CAMERA)
        save(tmp_path / f"studies/marks/{name}.png", white := np.indices(CAMERA.shape)[0] % step > 0)
        expected[f"{name} Degraded psnr"] = psnr(CAMERA, CAMERA * (white if operator == "mask" else ~white))
    found = numbers(
        tmp_path, spec(blur=f"{operator}:marks/{{name}}.png", noise="none", images={"s": {"file": "sharp"}})
    )
    assert {key: found[key] for key in expected} == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(("text", "offset"), [("down:4,0", 0), ("down:4", 2), ("down:4,3", 3)])
def test_interpolation_puts_each_sample_back_where_it_was_taken(text, offset):
    small = restore.operator(text).forward(CAMERA / 255)
    np.testing.assert_array_equal(small, CAMERA[offset::4, offset::4] / 255)
    np.testing.assert_allclose(restore.solve("bicubic", small, text).image[offset::4, offset::4], small, atol=1e-12)


def test_a_set_is_plotted_as_its_mean_and_two_parameters_as_a_heat_map(tmp_path):
    for n in range(3):
        save(tmp_path / f"studies/s/{n}.png", np.roll(CAMERA, 9 * n, 0) // (n + 1))
    common = {
        "caption": "C",
        "cases": [{"images": ["s"], "blurs": ["disk:2"], "noises": ["sigma=0.02"]}],
        "methods": ["tv"],
    }
    sweep = common | {"kind": "sweep", "parameter": "mu", "values": [12, 120, 1200]}
    figures = {
        "1": sweep,
        "2": sweep | {"second": {"parameter": "beta", "values": [1, 10]}},
        "3": common | {"kind": "convergence"},
    }
    write(
        tmp_path,
        spec({"tv": {"method": "ftvd"}}, images={"s": {"file": "s"}}, figures=figures | {"4": sweep | {"each": True}}),
    )
    compute(tmp_path, "t")
    mean = float(rows(tmp_path / "results/tables/t/table-1.csv")[-1]["tv psnr"])
    swept, heat, course, apart = (rows(tmp_path / f"figures/t/figure-{n}.csv") for n in "1234")
    assert [len({row["plot"] for row in each}) for each in (swept, heat, course, apart)] == [1, 1, 2, 3]
    assert {row["line"] for row in swept} == {"tv", "tv lowest", "tv highest"} and "mean of 3" in swept[0]["title"]
    for data, line in ((swept, "tv"), (heat, "PSNR (dB) at beta = 10"), (course, "tv")):
        assert float([row["y"] for row in data if row["line"] == line][-1]) == pytest.approx(mean, abs=1e-3)


def test_an_added_image_gets_a_winner_a_page_and_in_a_paper_one_draw(tmp_path, monkeypatch):
    save(tmp_path / "data/images/cat.png", CAMERA)
    write(tmp_path, spec({"tv": {"method": "ftvd"}, "bad": {"method": "wiener", "parameters": {"balance": 1e-6}}}))
    output, cat = compute(tmp_path, "t"), rows(tmp_path / "results/tables/t/table-1.csv")[-1]
    best, second = float(cat["tv psnr"]), float(cat["bad psnr"])
    sentence = f"t: tv wins with {best:.2f} dB, {best - second:.2f} above bad"
    assert sentence in output and sentence in (tmp_path / "results/report/yours-cat.html").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    for options, draws in (({}, 1), ({"draws": 2}, 2)):
        assert len({case.draw for case in plan(**options).studies["wu2016"].experiments[0].cases["cat"]}) == draws
