"""The whole smoke study: its numbers, its files, and its report in a browser."""

import json
import re
import shlex
import shutil
import sys
from collections import Counter

import pytest
from playwright.sync_api import expect

from restore.noises.mixture import impulses_in
from restore.report.analysis import drift
from restore.report.formats import cells_file
from restore.report.formats.cells_file import reference_file
from restore.study.cases import Case
from restore.study.plan.names import slugs
from tests.computing import plan
from tests.running import ROOT, compile_latex, jobs, redone, rows, run, smoke, tool

FIGURES = {"yang": 8, "lv2015": 10, "wu2016": 10, "wu2022": 9, "zhu2019": 10, "audit": 1, "arena": 1}
FIGURES |= {"levin2009": 2, "zhang2022": 2, "six-scenarios": 2}


@pytest.fixture(scope="module")
def done(tmp_path_factory):
    directory = tmp_path_factory.mktemp("smoke")
    (directory / "output.txt").write_text(smoke(directory), encoding="utf-8")
    return directory


def test_the_numbers_are_those_of_the_reference(done):
    reference = [row for row in rows(reference_file(smoke=True)) if row["value"] and row["kind"] != "seconds"]
    counted = [row for row in reference if not (row["kind"] == "iterations" and impulses_in(row["noise"]))]
    assert len(counted) > 1000
    said = (done / "output.txt").read_text(encoding="utf-8")
    assert f"The regression check passed: all {len(counted)} compared cells are unchanged." in said


def test_stand_ins_are_announced_and_never_scored(done):
    output = (done / "output.txt").read_text(encoding="utf-8")
    assert output.count("stand-in images") == 1
    assert str(done / "results" / "report" / "index.html") in output
    others = [row for row in rows(done / "results" / "cells.csv") if row["image"] not in ("shepp-logan", "large")]
    assert {(row["source"], row["difference"]) for row in others} == {("stand-in", "")}


def test_shepp_logan_is_computed_as_in_the_full_run_and_compared_with_the_paper(done):
    ours, full = (
        drift.repeatable(cells_file.read(path)).query("image == 'shepp-logan'")
        for path in (done / "results" / "cells.csv", reference_file(smoke=False))
    )
    outcomes = drift.compare(full, ours, {})
    assert outcomes.state[outcomes.now.notna()].tolist() == ["same"] * (3 * 10 * 2)
    agree = (ours.difference[ours.kind == "psnr"].abs() <= 0.5).sum()
    output = " ".join((done / "output.txt").read_text(encoding="utf-8").split())
    assert "27 PSNR values that the paper wu2022 prints, on the image shepp-logan" in output
    assert f"variants included: {agree} of ours" in output


def test_every_rule_ran_and_every_figure_is_there(done):
    stages = {name.rpartition("/")[2] for name in jobs(done)}
    assert stages == {"image", "degrade", "detect", "prefilter", "tune", "solve", "score"}
    for suffix in ("png", "pdf"):
        assert {study: len(list((done / "figures" / study).glob(f"*.{suffix}"))) for study in FIGURES} == FIGURES


def test_every_case_of_every_table_has_its_pictures(done):
    cases = [row for row in rows(done / "results" / "cells.csv") if row["case"] and row["paper"] != "audit"]
    cases = [row for row in cases if row["status"] != "not applicable"]
    for row in cases:
        folder, name = (
            done / "results" / "images" / row["paper"] / slugs([row["image"]])[row["image"]],
            Case("", row["blur"], row["noise"]).name,
        )
        for path in (folder / "true.png", folder / "degraded" / f"{name}.png", folder / row["method"] / f"{name}.png"):
            assert path.is_file()
    assert len(cases) > 1000


def test_a_second_run_does_nothing(done):
    before = jobs(done)
    assert "Nothing to be done" in smoke(done)
    assert not redone(done, before)


def test_the_tables_name_their_conventions_and_compile(done, tmp_path):
    tables = done / "results" / "tables"
    for suffix in ("csv", "md", "tex"):
        assert "true image's maximum" in (tables / "yang" / f"table-2.{suffix}").read_text(encoding="utf-8")
        assert "not SOCF itself" in (tables / "wu2022" / f"table-1.{suffix}").read_text(encoding="utf-8")
    compile_latex(sorted(tables.glob("*/*.tex")), tmp_path)


def test_every_file_of_a_smoke_run_says_so_and_judges_nothing(done):
    for path in (done / "results" / "tables").glob("*/*"):
        assert "SMOKE RUN" in path.read_text(encoding="utf-8"), path
    for path in (done / "figures").glob("*/*.pdf"):
        assert "SMOKE RUN" in run(tool("pdftotext"), path, "-", cwd=done), path
    assert {row["Verdict"] for row in rows(done / "results/tables/audit/summary.csv")} == {
        "not tested: no original image"
    }
    assert not any(
        "| DPIR" in path.read_text(encoding="utf-8") for path in (done / "results/tables/zhang2022").glob("*.md")
    )
    assert "Stand-ins take the place" in (done / "results/report/lv2015/index.html").read_text(encoding="utf-8")


def test_no_table_loses_a_cell(done):
    ours = [row for row in rows(done / "results" / "cells.csv") if row["value"] or row["status"] != "ok"]
    studies = plan(smoke=True).studies
    shown = [
        row
        for row in ours
        if row["image"] not in studies[row["paper"]].tables[row["table"]].spec.tables[row["table"]].hidden
    ]
    found = Counter((row["paper"], row["table"]) for row in shown)
    for (paper, table), count in found.items():
        lines = rows(done / "results" / "tables" / paper / f"table-{table}.csv")
        beside = re.compile(
            r" (published|lowest|highest|deviation|calibrated)$|^(Image|Blur|Noise|Method|Metric|Conventions)$"
        )
        assert sum(bool(text) for line in lines for name, text in line.items() if not beside.search(name)) == count
    assert "Fast-TV usual SSIM" in (zhu := rows(done / "results/tables/zhu2019/table-1.csv"))[0]
    assert zhu[0]["HTV PSNR calibrated"] == "*"


def test_titles_show_no_syntax_and_figures_have_their_captions_parameters(done):
    page = (done / "results/report/wu2016/index.html").read_text(encoding="utf-8")
    assert "Table fig6" not in page and "Figure comparison" not in page
    assert "average:9" not in run(tool("pdftotext"), "figures/lv2015/figure-5.pdf", "-", cwd=done)
    assert "untuned" in run(tool("pdftotext"), "figures/lv2015/figure-3.pdf", "-", cwd=done)


def test_a_csv_file_holds_plain_numbers_and_no_entry_twice(done):
    for path in (done / "results" / "tables").glob("*/*.csv"):
        for text in (text for row in rows(path) for text in row.values()):
            assert not re.fullmatch(r"['−+][\d.]+|.*\d \[.*\]|(.+); \1", text), (path, text)


@pytest.mark.parametrize(("study", "paper"), [("zhu2019", "A4"), ("audit", "Letter"), ("wu2022", "A4")])
def test_every_column_prints(done, page, tmp_path, study, paper):
    page.goto((done / "results" / "report" / study / "index.html").as_uri())
    page.evaluate("document.querySelectorAll('.grid tr').forEach(row => row.lastElementChild.append(' END'))")
    page.pdf(path=tmp_path / "page.pdf", format=paper)
    text = run(tool("pdftotext"), "page.pdf", "-", cwd=tmp_path)
    assert text.count("END") >= page.locator(".scroll > .grid tr").count()
    assert all("SMOKE RUN" in sheet for sheet in text.split("\f")[:-1])


def test_the_report_works_from_a_moved_folder(done, tmp_path, page):
    moved = shutil.copytree(done / "results" / "report", tmp_path / "Ann's report #2")
    page.goto((moved / "index.html").as_uri())
    expect(page.locator(".card")).to_have_count(5)
    expect(page.locator(".alert")).to_contain_text("the stored reference run's scorecard")
    page.set_viewport_size({"width": 1280, "height": 800})
    expect(page.locator(".verdicts tbody")).to_have_count(5)
    expect(page.locator(".verdicts")).to_be_in_viewport(ratio=1)
    expect(page.locator(".verdicts")).to_contain_text("Hybrid variational model based on alternating direction method")
    said, readme = (
        " ".join(path.read_text(encoding="utf-8").split()) for path in (done / "output.txt", ROOT / "README.md")
    )
    for answer in page.locator(".verdicts td").all_inner_texts():
        assert answer.endswith("§")
        figure = answer.split("\n")[-1].removesuffix("§").strip()
        assert figure in said and figure in readme.replace("\\", "")
    expect(page.locator("#provenance + dl")).to_contain_text("numba")
    for html in moved.rglob("*.html"):
        for link in re.findall(r'(?:href|src)="([^"#:]+)(?:#[^"]*)?"', html.read_text(encoding="utf-8")):
            assert (target := (html.parent / link).resolve()).is_file() and moved in target.parents
    for study in FIGURES:
        page.goto((moved / "index.html").as_uri())
        page.get_by_role("link", name=study, exact=True).click()
        page.wait_for_url(f"**/{study}/index.html")
        page.evaluate(
            "Promise.all([...document.querySelectorAll('figure img')].map(i => (i.loading = 'eager', i.decode())))"
        )
        expect(page.locator("figure")).to_have_count(FIGURES[study])
        page.locator(".grid td a").filter(has_not_text="not applicable").last.click()
        expect(page.locator("dialog")).to_be_visible()
        width = page.locator("#right img").evaluate("image => image.decode().then(() => image.naturalWidth)")
        assert width in (52, 64, 256)  # a stand-in after a valid convolution, a stand-in, or Shepp-Logan
        expect(page.locator("#curve polyline.chosen")).to_have_count(1)
        expect(page).to_have_title(re.compile("^SMOKE RUN"))
        expect(page.locator("dialog h2")).to_contain_text("SMOKE RUN")
        page.keyboard.press("Escape")
        expect(page.locator("dialog")).to_be_hidden()
        expect(page).not_to_have_url(re.compile("#"))  # closing steps back, which would cancel the next navigation


def test_a_cells_command_recomputes_just_that_case(done, page):
    page.goto((done / "results" / "report" / "wu2022" / "index.html").as_uri())
    cell = page.locator("#table-1 + .scroll tbody tr").first.locator("td a").last
    cell.click()
    expect(page.locator("#parameters")).to_contain_text("mu (tuned")
    output = run(*shlex.split(page.locator("#command").inner_text()), cwd=done)
    record = json.loads(output[output.index("{\n") :])
    assert cell.inner_text().startswith(f"{record['values']['psnr']:.2f}/")
    assert len(list((done / "results" / "work" / "case").rglob("restored.zip"))) == 1


def test_snakemakes_own_report_has_captions(done):
    options = ["-s", ROOT / "Snakefile", "--config", "smoke=1", "studies=yang", "--report", "snakemake.html"]
    run(sys.executable, "-m", "snakemake", *options, cwd=done)
    assert "Barbara under motion blur" in (done / "snakemake.html").read_text(encoding="utf-8")
