"""A study's page in a browser: its viewer, its history, its headings and its themes."""

import io
import re

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.computing import compute
from tests.running import rows, run, tool, write

STUDY = """
version: 1
title: T
introduction: They claim much.
conventions: {boundary: valid}
images:
  camera: {picture: camera, size: 96}
  moon: {picture: moon, size: 64, source: substitute}
methods:
  tv: {label: TV, method: ftvd, proposed: true, where: [{parameters: {mu: 300}, calibrated: true}]}
  wiener: {label: Wiener, method: wiener}
  twin: {label: Wiener, method: wiener, parameters: {balance: 0.1}}
labels: {"disk:2": Disc, "disk:3": Disc}
tables:
  1:
    cases: [{images: [camera, moon], blurs: ["disk:2", "disk:3"], noises: NOISES}]
    metrics: [psnr, ssim, snr]
    rows: [image, blur]
    columns: [metric, method]
figures:
  1: {kind: panels, caption: C, cases: [{images: [moon], blurs: ["disk:2"], noises: [sigma=0.01]}],
      methods: [degraded, tv]}
  2: {kind: panels, caption: C, cases: [{images: [camera, moon], blurs: ["disk:2"], noises: [sigma=0.01]}],
      methods: [degraded, tv], views: [whole, error]}
""".replace("NOISES", str([f"sigma=0.0{n}" for n in range(1, 10)]))


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    directory = tmp_path_factory.mktemp("browser")
    published = "image,blur,noise,method,metric,published\nmoon,disk:3,sigma=0.09,tv,psnr,12.34"
    write(directory, {"studies/t.yaml": STUDY, "data/published/t.csv": published})
    compute(directory, "t")
    return directory


@pytest.fixture
def opened(done, page):
    page.goto((done / "results" / "report" / "index.html").as_uri())
    page.get_by_role("link", name="t", exact=True).click()
    page.wait_for_url("**/t/index.html")  # a click returns before the page that it opens has loaded
    return page


def cell(page, row):
    return page.locator("#table-1 + .scroll tbody tr").nth(row).locator("td a").first


def pixels(page, side):
    page.evaluate("Promise.all([...document.querySelectorAll('.pane img')].map(image => image.decode()))")
    box = page.locator(f"#{side} .sheet").bounding_box()
    shot = page.screenshot(clip={key: int(value + 0.5) for key, value in box.items()})  # as the browser paints it
    return np.asarray(Image.open(io.BytesIO(shot)).convert("L"), float)


def test_no_two_cases_share_a_place_whatever_their_labels(done):
    lines = rows(done / "results" / "tables" / "t" / "table-1.csv")
    assert len(lines) == 2 * 2 * 9
    assert [lines[0]["Blur"], lines[0]["Noise"]] == ["Disc (disk:2)", "σ = 0.01"]
    assert lines[0]["PSNR Wiener (wiener)"] != lines[0]["PSNR Wiener (twin)"]


def test_the_pages_say_what_they_are_about_and_link_their_tables(done, opened):
    expect(opened.locator(".lead")).to_contain_text(re.compile(r"They claim much.*“TV”.*We find that TV", re.DOTALL))
    link = opened.get_by_role("link", name="LaTeX").last.get_attribute("href")
    assert (done / "results/report/t" / link).read_bytes() == (done / "results/tables/t/table-1.tex").read_bytes()
    opened.go_back()
    expect(opened.locator("body")).to_contain_text("leaves out the papers lv2015, wu2016")
    opened.get_by_role("link", name="On the field's benchmarks").click()
    expect(opened.locator("code")).to_contain_text("restore reproduce six-scenarios")
    assert "moon (substitute)" in run(tool("pdftotext"), "figures/t/figure-1.pdf", "-", cwd=done)


def test_the_viewer_shows_the_chosen_pictures_and_their_error(done, opened):
    cell(opened, 0).click()
    expect(opened.locator("#curve polyline")).to_have_count(3)
    opened.select_option("#mode", "beside")
    opened.select_option("#zoom", "1")
    folder = done / "results" / "images" / "t" / "camera"
    true, result = (np.asarray(Image.open(folder / name), float) for name in ("true.png", "tv/disk-2_sigma-0.01.png"))
    opened.select_option("#left-choice", label="True")
    assert np.abs(pixels(opened, "left")[:92, :92] - true[2:-2, 2:-2]).mean() < 1
    assert np.abs(pixels(opened, "right")[:92, :92] - result).mean() < 1
    opened.select_option("#right-choice", label="Error of TV")
    opened.wait_for_selector("canvas.drawn")
    gain = 2 ** round(np.log2(255 / int(opened.locator("#largest").inner_text().split()[0])))
    error = np.minimum(gain * abs(result - true[2:-2, 2:-2]), 255)
    assert np.abs(pixels(opened, "right")[:92, :92] - error).mean() < 2 < error.mean() / 10
    expect(opened.locator("#bar")).to_be_visible()


def test_the_scores_follow_the_pictures_and_the_menus_are_right_after_back(opened):
    cell(opened, 0).click()
    before = opened.locator("#facts").inner_text()
    opened.select_option("#right-choice", label="Degraded")
    assert opened.locator("#facts").inner_text() != before
    assert opened.locator("#left-scores").inner_text() == opened.locator("#right-scores").inner_text() != ""
    expect(opened.locator("#case-title")).to_contain_text("Degraded: camera, defocus of radius 2, σ = 0.01")
    assert opened.locator("#right-file").get_attribute("href").startswith("views/")
    opened.go_back()
    opened.go_forward()
    opened.wait_for_timeout(100)
    expect(opened.locator("#right-choice option:checked")).to_have_text("TV")
    assert opened.locator("#facts").inner_text() == before


def test_a_curve_is_clipped_at_the_axes_and_not_bent(opened):
    cell(opened, 0).click()
    opened.evaluate("(run => { run.curve = {label: '', x: [1, 2, 3], y: [-90, -80, 30]}; plot(run) })(CASES[named()])")
    points = opened.locator("#curve svg polyline.chosen").get_attribute("points").split()
    assert float(points[0].split(",")[1]) > float(points[1].split(",")[1]) > 140


@pytest.mark.parametrize("is_open", [False, True])
def test_nothing_prints_under_7_points_and_an_open_case_prints_alone(opened, tmp_path, is_open):
    if is_open:
        cell(opened, 0).click()
    opened.pdf(path=tmp_path / "page.pdf", format="A4")
    run(tool("pdftohtml"), "-xml", "-zoom", "3", "-i", "page.pdf", cwd=tmp_path)
    text = (tmp_path / "page.xml").read_text(encoding="utf-8")
    assert min(map(float, re.findall(r'<fontspec id="\d+" size="([\d.]+)"', text))) >= 3 * 7
    assert ("They claim much" in text, "Seed" in text) == (not is_open, is_open)


def test_on_a_phone_the_dialog_can_be_closed_from_anywhere_and_no_word_is_broken(opened):
    opened.set_viewport_size({"width": 360, "height": 640})
    cell(opened, 0).click()
    opened.locator("#command").scroll_into_view_if_needed()
    expect(button := opened.get_by_role("button", name="Close")).to_be_in_viewport(ratio=1)
    assert button.bounding_box()["width"] >= 44
    broken = """elements => elements.flatMap(each => [...each.textContent.matchAll(/[A-Za-z]{4,}/g)].filter(word => {
      const range = new Range();
      range.setStart(each.firstChild, word.index);
      range.setEnd(each.firstChild, word.index + word[0].length);
      return range.getClientRects().length > 1;
    }))"""
    assert opened.locator("tbody th, #facts dt, #facts dd").evaluate_all(broken) == []


def test_an_image_is_called_a_substitute_above_a_figure_only_if_no_panel_says_so(done):
    assert "substitute" not in run(tool("pdftotext"), "figures/t/figure-2.pdf", "-", cwd=done).partition("Degraded")[0]


def test_zoom_opens_at_the_centre_is_shared_and_fit_fits(opened):
    cell(opened, 0).click()
    for mode in ("overlaid", "beside"):
        opened.select_option("#mode", mode)
        opened.select_option("#zoom", "fit")
        pane, sheet = (opened.locator(name).bounding_box() for name in ("#right", "#right .sheet"))
        assert sheet["width"] == pytest.approx(min(pane["width"], pane["height"]), abs=1)
        opened.select_option("#zoom", "16")
        pane, sheet = (opened.locator(name).bounding_box() for name in ("#right", "#right .sheet"))
        assert sheet["x"] + sheet["width"] / 2 == pytest.approx(pane["x"] + pane["width"] / 2, abs=2)
    opened.locator("#right").evaluate("pane => pane.scrollTo(11, 22)")
    opened.wait_for_function("byId('left').scrollLeft == 11 && byId('left').scrollTop == 22")
    opened.select_option("#mode", "overlaid")
    opened.locator("#slider").fill("20")
    expect(opened.locator("#left")).to_have_css("clip-path", "inset(0px 80% 0px 0px)")


def test_no_old_picture_stays_and_the_dialog_marks_its_case(opened):
    cell(opened, 0).click()
    old = opened.locator("#right img").element_handle()
    opened.keyboard.press("Escape")
    expect(opened).not_to_have_url(re.compile("#"))
    cell(opened, -1).click()
    expect(opened.locator("#facts")).to_contain_text(re.compile(r"Published PSNR12.34.*substitute.*Calibrated"))
    assert not old.evaluate("image => image.isConnected")


def test_back_goes_back_and_a_case_opened_by_address_closes_onto_its_cell(opened):
    address = opened.url
    for row in range(3):
        cell(opened, row).click()
        opened.keyboard.press("Escape") if row else opened.go_back()
        expect(opened).to_have_url(address)
        expect(opened.locator("dialog")).to_be_hidden()
    target = cell(opened, -1).get_attribute("href")
    opened.go_back()
    expect(opened.locator("h1")).to_have_text("What replicated")
    opened.goto(address + target)
    opened.get_by_role("button", name="Close").click()
    expect(cell(opened, -1)).to_be_focused()
    expect(cell(opened, -1)).to_be_in_viewport()


def test_headings_stay_in_view_on_a_phone(opened):
    opened.set_viewport_size({"width": 390, "height": 700})
    box = opened.locator("#table-1 + .scroll")
    box.evaluate("box => (box.scrollIntoView(), box.scrollTo(9999, 9999))")
    assert box.evaluate("box => Math.min(box.scrollLeft, box.scrollTop)") > 100
    assert opened.evaluate("document.documentElement.scrollWidth") <= 390
    on_top = """element => {
      const box = element.getBoundingClientRect();
      return element.contains(document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2));
    }"""
    last = box.locator("tbody tr").last
    for each in (*last.locator("th").all(), last.locator("td").last, box.locator("thead th").last):
        assert each.evaluate(on_top)


def test_there_is_a_dark_theme(opened):
    def brightness():
        return np.median(Image.open(io.BytesIO(opened.screenshot())).convert("L"))

    light = brightness()
    opened.emulate_media(color_scheme="dark")
    assert brightness() < 50 < 200 < light
