"""What a picture in data/images/ gets, and what is said about one that cannot be used."""

import json
import os
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import numpy as np
import pytest
from PIL import Image
from skimage import data
from skimage.metrics import peak_signal_noise_ratio

from tests.computing import compute
from tests.running import REPRODUCE, add_image, cells, compile_latex, jobs, redone, rows, run, smoke, write

STUDY = """
version: 1
title: Mine
conventions: {noise_scale: 255}
images: {camera: {picture: camera, size: 64}}
tuning: {budget: 6}
methods: {tv: {method: ftvd, parameters: {max_iter: 12}, tune: {mu: {low: 30, high: 3e4}}}}
tables: {1: {cases: &cases [{images: [camera], blurs: ["disk:3"], noises: [sigma=2], yours: true}]}}
figures: {1: {kind: panels, caption: Both., cases: *cases, methods: [degraded, tv], views: [whole, zoom]}}
"""


def jobs_of(image):
    methods = [f"{method}/{step}" for step in ("tune", "solve", "score") for method in ("ftvd", "fast-tv", "proposed")]
    return {f"yang/{image}/{job}" for job in ("image", "degrade", "degraded/score", *methods)}


def test_an_image_is_added_replaced_and_removed(finished):
    original, before, figures = cells(finished), jobs(finished), finished / "figures" / "yang"
    drawn = {path: path.stat().st_mtime_ns for path in figures.glob("figure-*")}
    add_image(finished, "mine.PNG", (50, 57, 3))
    write(finished, {f"data/images/{junk}": "junk" for junk in (".DS_Store", "Thumbs.db", "._mine.png")})
    assert "Passed over" not in compute(finished, "yang", smoke=True)
    added = cells(finished)
    assert redone(finished, before) == jobs_of("mine")
    assert {path: path.stat().st_mtime_ns for path in drawn} == drawn
    assert {path.stem for path in set(figures.glob("figure-*")) - set(drawn)} == {
        "figure-4-mine",
        "figure-convergence-mine",
    }
    assert original.items() < added.items()
    assert {key[1:3] for key in added.keys() - original.keys()} == {("1", "mine"), ("2", "mine")}

    before, stat = jobs(finished), (finished / "data" / "images" / "mine.PNG").stat()
    path = add_image(finished, "mine.PNG", (50, 57, 3), seed=1)
    os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))  # its date does not give it away
    compute(finished, "yang", smoke=True)
    assert redone(finished, before) == jobs_of("mine")
    assert cells(finished).keys() == added.keys()
    assert cells(finished) != added

    before = jobs(finished)
    path.unlink()
    (figures / "figure-1.pdf").rename(figures / "figure-1-annotated.pdf")
    compute(finished, "yang", smoke=True)
    assert not redone(finished, before)
    assert {"figure-1.pdf", "figure-1-annotated.pdf"} < {file.name for file in figures.iterdir()}
    assert cells(finished) == original
    assert "mine" not in (finished / "results" / "tables" / "yang" / "table-2.md").read_text(encoding="utf-8")


def test_large_pictures_are_tuned_on_a_crop_and_handed_back_whole(tmp_path, page):
    write(tmp_path, {"studies/mine.yaml": STUDY})
    deep = add_image(tmp_path, "deep.png")
    Image.fromarray(data.coins().astype(np.uint16) * 257).save(deep)
    true = np.tile(data.camera(), (2, 2))[:700, :900]
    Image.fromarray(true).save(tmp_path / "data" / "images" / "my photo.png")
    folder = tmp_path / "results" / "images" / "mine" / "my_photo"

    assert "crop" not in compute(tmp_path, "mine", smoke=True)
    assert max(Image.open(folder / "tv" / "disk-3_sigma-2.png").size) < 128

    output = run(*REPRODUCE, "mine", cwd=tmp_path)
    assert "my photo is large: it is tuned on a crop of 512×512" in output
    assert "deep is large" not in output
    assert "of the work is done, about" in output
    found = {key[2]: float(value) for key, value in cells(tmp_path).items() if key[6] == "psnr"}
    assert list(found) == ["camera", "deep", "my photo", "average (yours)"]
    assert found["average (yours)"] == pytest.approx((found["deep"] + found["my photo"]) / 2)
    np.testing.assert_array_equal(Image.open(folder / "true.png"), true)
    before, after = (
        peak_signal_noise_ratio(true, np.asarray(Image.open(folder / name / "disk-3_sigma-2.png")))
        for name in ("degraded", "tv")
    )
    assert before + 2 < after == pytest.approx(found["my photo"], abs=0.1)
    assert json.loads((folder / "tv" / "scores.json").read_bytes())["disk-3_sigma-2"]["cropped"]
    assert np.asarray(Image.open(folder.with_name("deep") / "tv" / "disk-3_sigma-2.png")).dtype == np.uint16

    page.goto((tmp_path / "results" / "report" / "mine" / "index.html").as_uri())
    page.get_by_role("row").filter(has_text="my photo").get_by_role("link").click()
    page.wait_for_function("document.querySelector('#right img').naturalWidth == 900")
    link = url2pathname(urlparse(page.locator("#right-file").evaluate("link => link.href")).path)
    assert Path(link).read_bytes() == (folder / "tv" / "disk-3_sigma-2.png").read_bytes()
    assert "a crop of 512×512" in page.locator("#facts").inner_text()


def test_pictures_that_cannot_be_used_get_a_plain_message(tmp_path):
    write(tmp_path, {"studies/mine.yaml": STUDY, "data/images/a.heic": "?", "data/images/trip/b.png": "?"})
    add_image(tmp_path, "tiny.png", (5, 40))
    Image.new("L", (64, 64)).save(tmp_path / "data" / "images" / "black.png")
    output = smoke(tmp_path, "mine", succeeds=False)
    assert "Passed over data/images/a.heic: its format is not read" in output
    assert "Passed over data/images/trip: sub-folders" in output
    assert "data/images/black.png is all black" in output
    assert "data/images/tiny.png (40×5 pixels) is smaller than the blur disk:3 (7×7)" in output
    assert "Traceback" not in output
    statuses = {row["image"]: row["status"] for row in rows(tmp_path / "results" / "cells.csv")}
    assert statuses == {"camera": "ok", "black": "failed", "tiny": "failed", "average (yours)": "failed"}


@pytest.mark.skipif(os.name != "posix", reason="Windows allows no such names")
def test_awkward_names_stay_text_and_a_corrupt_image_fails_alone(finished, tmp_path, page):
    hostile = "<b>_50%&=1+1"
    for seed, name in enumerate([f"{hostile}.png", "barbara.png", "=é $x$ {image}.png", "$(touch ran).png"]):
        add_image(finished, name, seed=seed)
    (finished / "data" / "images" / "barbara.bmp").write_bytes(b"BM not a picture")
    output = smoke(finished, "yang", succeeds=False)

    assert "FAILED" in output
    assert "yang/barbara.bmp" in output
    log = output.partition("log: ")[2].split()[0]
    assert "barbara.bmp" in (finished / log).read_text(encoding="utf-8")
    found = {key: value for key, value in cells(finished).items() if key[2] != "average (yours)"}
    names = {"barbara", "barbara.png", "barbara.bmp", hostile, "'=é $x$ {image}", "$(touch ran)"}
    assert {key[2] for key in found} == names
    assert {key[2] for key, value in found.items() if value == "failed"} == {"barbara.bmp"}
    assert not (finished / "ran").exists()

    tables = finished / "results" / "tables" / "yang"
    for path in (finished / "results" / "cells.csv", *tables.glob("*.csv")):
        assert not any(text.startswith(("=", "+", "@")) for row in rows(path) for text in row.values())
    markdown = (tables / "table-2.md").read_text(encoding="utf-8")
    assert r"| \<b\>\_50%\&=1+1 |" in markdown
    assert "| failed |" in markdown
    assert r"\ensuremath{<}b\ensuremath{>}\_50\%\&=1+1" in (tables / "table-2.tex").read_text(encoding="ascii")
    compile_latex(sorted(tables.glob("*.tex")), tmp_path)
    page.goto((finished / "results" / "report" / "yang" / "index.html").as_uri())
    page.get_by_role("row").filter(has_text=hostile).last.get_by_role("link").first.click()
    page.wait_for_selector("dialog[open]")
    assert hostile in page.locator("#case-title").inner_text()
