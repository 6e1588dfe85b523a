"""The specs, and what the full study asks of its jobs, without running it."""

import shutil

import pytest
from pydantic import TypeAdapter

from restore.catalogue import catalogue
from restore.errors import RestoreError, unknown
from restore.study import schema, tuned
from restore.study.cases import CELL, FAIR, YOUR_AVERAGE, Case
from restore.study.config import Config
from restore.study.data.built_in import built_in
from restore.study.plan import identities
from restore.study.plan.names import slugs
from restore.study.plan.studies import Studies
from restore.study.spec import loading
from restore.study.spec.model import Convergence, Panels, Spec, Where
from restore.study.spec.yaml_files import read_yaml
from tests.computing import plan
from tests.running import ROOT, rows, write

PAPERS = ("lv2015", "wu2016", "wu2022", "yang", "zhu2019")


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def experiments_of(*names):
    studies = Studies(Config())
    return [experiment for name in names or studies.files for experiment in studies[name].experiments]


def stored_searches(experiments):
    stored = tuned.StoredSearches()
    return [
        stored.get(each.study, identities.search_digest(each, method, case))
        for each in experiments
        for image, method in each.searches
        for case in each.tuned_cases(image, method)
    ]


def test_every_published_value_has_a_cell():
    keys = {
        (experiment.name, name, *row[:3], method, metric)
        for experiment in experiments_of(*PAPERS)
        for name, table in experiment.spec.tables.items()
        for row in table.lines()
        for method in table.methods
        for metric in table.metrics
    }
    published = [
        tuple(row[key] for key in CELL) for name in PAPERS for row in rows(ROOT / f"data/published/{name}.csv")
    ]
    assert len(published) == 1950 + 32 + 54 + 8  # the results, yang's parameters, wu2022's times, lv2015's captions
    assert set(published) <= keys


@pytest.mark.parametrize(
    ("name", "count"),
    [("levin2009", 46), ("set12", 201), ("set5", 43), ("half-missing", 22), ("zhang2022", 144), ("six-scenarios", 48)],
)
def test_every_quoted_value_finds_its_cell_even_in_a_smoke_run(name, count):
    found = (planned := plan(smoke=True)).published(planned.studies[name])
    assert (len(found.values), found.unmatched) == (count, [])


def test_a_key_is_suggested_only_when_it_is_close():
    assert "did you mean" not in str(unknown("key", "draws", ["images", "blurs", "noises", "yours"]))
    assert "did you mean 'blurs'" in str(unknown("key", "Blur", ["images", "blurs", "noises", "yours"]))


def test_every_search_is_stored():
    found = stored_searches(experiments_of())
    assert len(found) > 500
    assert all(found)


def test_the_released_formats_still_open(tmp_path, monkeypatch):
    released = ROOT / "tests" / "released"
    monkeypatch.setattr(loading, "shipped_specs", dict)
    monkeypatch.setattr(tuned, "_SHIPPED", tmp_path)
    for folder, name in (("studies", "study-1.yaml"), ("parameters", "parameters-1.yaml")):
        (tmp_path / folder).mkdir()
        shutil.copy(released / name, tmp_path / folder / "yang.yaml")
    stored = stored_searches(experiments_of("yang"))
    assert sorted(map(str, stored)) == sorted(map(str, tuned.read(released / "parameters-1.yaml").values()))
    assert len(stored) == 24


def test_a_spec_with_the_later_keys_of_format_1_opens_whole():
    spec = loading.load(path := ROOT / "tests" / "released" / "study-1-more-keys.yaml")
    written = read_yaml(path)
    assert (len(spec.departures), spec.diagnoses.keys()) == (len(written["departures"]), written["diagnoses"].keys())
    assert spec.methods["socf"].replacement == written["methods"]["socf"]["stand_in"]
    assert spec.smoke_exact.images == written["smoke_exact"]["images"]


def test_the_audit_scores_other_draws_than_it_tunes_on():
    audit = (planned := plan()).studies["audit"].experiments
    assert {case.draw for each in audit for job in each.searches for case in each.tuned_cases(*job)} == {0}
    assert {run.case.draw for each in audit for runs in each.runs.values() for run in runs} == {1, 2, 3, 4, 5}
    fair = [(each, job) for each in audit for job in each.searches if job[1].endswith(FAIR)]
    assert {planned.computing.tune(each, *job, True).budget for each, job in fair} == {24}


def test_users_images_join_every_paper_with_figures_and_an_average_of_their_own(tmp_path):
    write(tmp_path, {"data/images/average.png": "not read until its job runs", "data/images/b.png": ""})
    for experiment in experiments_of(*PAPERS):
        for name, table in experiment.spec.tables.items():
            laid_out = table.lines()
            assert any(row.image == "average.png" for row in laid_out) or name in (
                "fig6",
                "fig9",
                "7",
                "captions",
                "p1",
            )
            for row, members in laid_out.items():
                yours = {case.image for case in members} & {"average.png", "b"}
                assert yours == ({"average.png", "b"} if row.image == YOUR_AVERAGE else yours & {row.image})
        assert any(YOUR_AVERAGE in table.averages for table in experiment.spec.tables.values())
        kinds = [type(figure) for name, figure in experiment.spec.figures.items() if name.endswith("-b")]
        assert sorted(kinds, key=str) == [Convergence, Panels]


def test_every_image_has_a_stand_in_of_its_shape():
    for listing in (listing for name, listing in catalogue().items() if not name.startswith("FFDNet")):
        image = built_in(listing.stand_in, listing.shape)
        assert image.shape == listing.shape
        assert 0 <= image.min() < image.max() <= 1


def test_folders_are_readable_and_distinct_on_any_file_system():
    found = slugs(["my photo", "Straße", "a b", "a_b", "A_B", "..", "$$", "nul", "_shared", "x/../y"])
    assert (found["my photo"], found["Straße"], found["x/../y"]) == ("my_photo", "Straße", "x_.._y")
    assert len({slug.casefold() for slug in found.values()} - {"", ".", "..", "nul", "_shared"}) == 10


def test_the_config_file_lists_every_setting_with_its_default():
    listed = read_yaml(ROOT / "config" / "config.yaml")
    assert list(listed) == list(Config.model_fields)
    assert Config.checked(listed) == Config()


@pytest.mark.parametrize("given", ["yang, audit", ["yang", "audit"], ("yang", "audit")])
def test_studies_are_listed_in_any_form(given):
    assert Config(studies=given).studies == ("yang", "audit")


def test_every_key_is_explained_in_the_manual():
    blocks = TypeAdapter(Spec).json_schema()
    for name, block in (blocks["$defs"] | {"Spec": blocks}).items():
        assert name in {each.__name__ for each in schema.PLACES.values()}
        for key, about in block["properties"].items():
            assert "description" in about or "const" in about, f"{name}.{key}"


def test_the_schemas_and_the_list_of_keys_are_current():
    for path, text in schema.generated().items():
        assert path.read_text(encoding="utf-8") == text, "run python -m restore.study.schema"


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
        ('"motion:40,10"', "motion:40,10", "tables.1: cannot read the PSF spec 'motion:40'"),
        ("against: fast-tv", "against: fasttv", "claims.3: .* did you mean 'fast-tv'"),
        ("  elaine: {picture", "  barbara: {picture", "line \\d+: the key 'barbara' stands twice"),
        ("version: 1", "version: 2", "later release"),
        ('"motion:40,10"', "shake", "tables.1: unknown blur 'shake'"),
        ('"motion:40,10"', "own", "barbara has no kernel of its own"),
        ("picture: house256", "file: nowhere/*.png", r"images.house: .*nowhere/\*.png holds or matches no image"),
        (
            "method: hybrid-tv",
            "command: [run, '{inptu}', '{output}']",
            "unknown placeholder 'inptu': did you mean 'input'",
        ),
        ("method: hybrid-tv", "quoted: true", "a column that runs nothing has no parameters"),
        ("conventions: {scale: 255,", "scoring: {shift: 2}\nconventions: {scale: 255,", "a shift needs a border"),
        ("{shrink: joint}", "{shrink: both}", "departures.1: hybrid-tv parameter shrink='both'"),
        ("{peak: 255}", "{paek: 255}", "departures.0: .* did you mean 'peak'"),
        ("[sigma=0.1]", "[poisson=0.0]", "cannot use the noise 'poisson=0.0'"),
        ("[sigma=0.1]", "[sigma=1 sigma=5]", "cannot use the noise 'sigma=1 sigma=5'"),
        ("[sigma=0.1]", "[sigma=1 bsnr=40]", "bsnr is of one kind with sigma"),
        ("[sigma=0.1]", "[random=1.5]", "write it like random=0.3"),
        ("parameter: max_iter", "parameter: maxiter", "diagnoses.stopped early: .* did you mean 'max_iter'"),
        ("17], images: [barbara]", "17], images: [barbara, elaine]", "no original image to be tested on"),
        ("17], images: [barbara]", "17], images: [house]", "unknown original image 'house'"),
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


def test_names_stay_as_they_were_typed(tmp_path):
    names = ["010", "1_2", "12", "1.10", "1e3", "no", "2024-01-02"]
    spec = f"""
    version: 1
    title: 1.50
    images: {{set: {{file: set}}, 007: {{picture: camera}}}}
    methods:
      01: {{method: ftvd, label: 1.0, parameters: {{mu: 1_000}}, where: [{{image: 010, parameters: {{mu: 5}}}}]}}
    tables:
      1.10:
        {{cases: [{{images: [007, {", ".join(names)}], blurs: [none]}}], methods: [01], averages: {{02: [010, 12]}}}}
    ranking: 1.10
    """
    write(tmp_path, {"mine.yaml": spec} | {f"set/{name}.png": "" for name in names})
    loaded = loading.load(tmp_path / "mine.yaml")
    table, entry = loaded.tables["1.10"], loaded.methods["01"]
    assert (table.cases[0].images, table.averages) == (["007", *names], {"02": ["010", "12"]})
    assert (loaded.title, entry.label, entry.where[0].image, entry.parameters) == ("1.50", "1.0", "010", {"mu": 1000})


@pytest.mark.parametrize(
    ("start", "text", "matches"),
    [
        ("sigma=1", "sigma=1", True),
        ("sigma=1", "sigma=1 random=0.2", True),
        ("sigma=1", "sigma=15", False),
        ("sigma=1", "sigma=1.5", False),
        ("sigma=1", "sigma=1e-3", False),
        ("sigma=", "sigma=15", True),
        ("sigma=1 salt", "sigma=1 salt-pepper=0.2", True),
        ("motion", "motion:20,60", True),
        ("gaussian:7", "gaussian:7,2", True),
        ("gaussian:7", "gaussian:71,2", False),
        ("k1", "k10", False),
        ("shake", "shake-long", False),
    ],
)
def test_where_matches_whole_values(start, text, matches):
    assert Where(blur=start, noise=start, parameters={}).matches(Case("any", text, text)) == matches
