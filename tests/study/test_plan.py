"""The plan of the full study, without running it."""

import dataclasses

import pytest

from restore.errors import RestoreError
from restore.report.results import KEYS, _rows
from restore.study import catalogue, experiments, loading, schema, stages
from restore.study.job import with_ancestors
from restore.study.plan import Plan, Request
from tests.running import ROOT, rows

EVERYTHING = tuple(loading.spec_files())


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(catalogue, "cache_directory", lambda: tmp_path / "cache")


def computing(plan):
    return {str(job): job for job in with_ancestors([plan.goal]) if job.suffix == ".zip"}


def test_every_published_value_has_a_cell():
    keys = {
        (study.name, name, *row[:3], method, metric)
        for study in Plan(Request()).studies
        for name, table in study.stages[0].spec.tables.items()
        for row in _rows(table)
        for method in table.methods
        for metric in table.metrics
    }
    published = [
        tuple(row[key] for key in KEYS) for path in (ROOT / "data" / "published").iterdir() for row in rows(path)
    ]
    assert len(published) == 1950 + 32 + 54  # the results, yang's parameters and wu2022's times
    assert set(published) <= keys


def test_every_search_is_stored_and_no_computing_job_sees_a_published_value():
    jobs = computing(Plan(Request(EVERYTHING))).values()
    searches = [case for job in jobs if job.stage == "tune" for case in job.task["cases"].values()]
    assert len(searches) > 500
    assert all("known" in case for case in searches)
    assert not any("published" in str(job.task | job.aside) for job in jobs)


def test_the_audit_scores_other_draws_than_it_tunes_on():
    (audit,) = Plan(Request(("audit",))).searches
    tuned = {case["key"][-2:] for job in audit.inputs for case in job.task["cases"].values()}
    jobs = computing(Plan(Request(("audit",)))).values()
    scored = {key[-2:] for job in jobs if job.stage == "score" for key in job.task["cases"]}
    assert (tuned, scored) == ({"#0"}, {"#1", "#2", "#3", "#4", "#5"})
    assert len({job.task["budget"] for job in audit.inputs if experiments.FAIR in str(job)}) == 1


def test_an_original_replaces_just_its_stand_in(tmp_path, monkeypatch):
    before = computing(Plan(Request(("lv2015",))))
    (tmp_path / "zelda512.pgm").write_bytes(b"the original")
    listing = dataclasses.replace(catalogue.catalogue()["zelda512"], sha256=catalogue.sha256(tmp_path / "zelda512.pgm"))
    monkeypatch.setattr(stages, "catalogue", lambda: catalogue.catalogue() | {"zelda512": listing})
    after = computing(Plan(Request(("lv2015",), images=str(tmp_path))))
    assert {job.stem.name for name, job in before.items() if name not in after} == {"zelda.stand-in"}
    assert {job.stem.name for name, job in after.items() if name not in before} == {"zelda"}


def test_a_users_image_joins_every_table_and_no_average(tmp_path):
    before = computing(Plan(Request()))
    (tmp_path / "data" / "images").mkdir(parents=True)
    (tmp_path / "data" / "images" / "average.png").write_bytes(b"not read until its job runs")
    plan = Plan(Request())
    assert before.keys() < computing(plan).keys()
    assert {job.stem.name for name, job in computing(plan).items() if name not in before} == {"average.png"}
    for study in plan.studies:
        for name, table in study.stages[0].spec.tables.items():
            laid_out = _rows(table)
            assert any(row.image == "average.png" for row in laid_out) or name in ("fig6", "fig9", "7")
            assert all(
                case.image != "average.png" for row in laid_out if row.image == "average" for case in laid_out[row]
            )


def test_the_schema_file_is_current():
    assert schema.FILE.read_text(encoding="utf-8") == schema.schema(), "run python -m restore.study.schema"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("conventions:", "convention:", "unknown key 'convention': did you mean 'conventions'"),
        (
            "method: hybrid-tv",
            "method: hybird-tv",
            "methods.proposed: unknown method 'hybird-tv': did you mean 'hybrid-tv'",
        ),
        ("beta: 0.01", "bta: 0.01", "methods.ftvd: unknown ftvd parameter 'bta': did you mean 'beta'"),
        ("lam: 0.3", "lam: 3", "methods.proposed: hybrid-tv parameter lam=3"),
        ("picture: house256", "picture: house265", "images.house.picture: .* did you mean 'house256'"),
        ("[barbara, elaine]", "[barbara, elain]", "tables.1: .* did you mean 'elaine'"),
        ("[psnr, ssim, reerr]", "[pnsr]", "tables.2: .* did you mean 'psnr'"),
        ("precision: float64", "precision: float46", "conventions.precision: .* did you mean 'float64'"),
        ("kind: panels", "kind: panel", "figures.1: .* did you mean 'panels'"),
        ("[sigma=0.1]", "[sigam=0.1]", r"tables.1.cases.1.noises.0: .* did you mean 'sigma'"),
        ('"motion:40,10"', "motion:40,10", "tables.1.cases.0.blurs.1: cannot read the PSF spec 'motion:40'"),
        ("against: fast-tv", "against: fasttv", "claims.2: .* did you mean 'fast-tv'"),
        ("  elaine: {picture", "  barbara: {picture", "line 20: the key 'barbara' stands twice"),
        ("version: 1", "version: 2", "later release"),
        (
            "title: First",
            "title: !!python/object/apply:os.mkdir [ran]\nx: First",
            "line 3: could not determine a constructor",
        ),
    ],
)
def test_a_mistake_is_reported_with_its_file_and_key(tmp_path, old, new, message):
    text = (ROOT / "workflow" / "papers" / "yang.yaml").read_text(encoding="utf-8")
    assert old in text
    (tmp_path / "mine.yaml").write_text(text.replace(old, new), encoding="utf-8")
    with pytest.raises(RestoreError, match=rf"mine\.yaml.*{message}"):
        loading.load(tmp_path / "mine.yaml")
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_spec_saved_on_windows_reads_the_same(tmp_path, encoding):
    shipped = ROOT / "workflow" / "papers" / "yang.yaml"
    (tmp_path / "mine.yaml").write_text(shipped.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    assert loading.load(tmp_path / "mine.yaml") == loading.load(shipped)
