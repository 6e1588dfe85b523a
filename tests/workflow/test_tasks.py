"""No stale number, no failure without its cause, and no damage that lasts. These call the tasks without Snakemake."""

import json
import os
import sys
from contextlib import chdir

import numpy as np
import pytest
from scipy import stats
from skimage.io import imread
from skimage.metrics import peak_signal_noise_ratio, structural_similarity

import restore
from restore.study.data.built_in import built_in
from restore.study.tasks.stamps import Stamp
from tests.computing import compute, plan
from tests.running import cells, jobs, redone, rows, write

HEAD = "version: 1\ntitle: T\nimages: {camera: {picture: camera, size: 48}}\n"
PROTOCOLS = "Paper's protocol", "Fair"
CASES = "[{images: [camera], blurs: ['disk:2'], noises: [sigma=0.02]}]"


def method(name, body, top=""):
    head = f"import os, sys, time, restore\n{top}\nclass M(restore.Method):\n    name = {name!r}\n"
    return {f"methods/{name}.py": f"{head}    def iterate(self, problem):\n        {body}\n"}


def study(columns, rest=""):
    return {
        "studies/t.yaml": f"{HEAD}methods: {{{columns}}}\ntables: {{1: {{cases: {CASES}, metrics: [psnr]}}}}\n{rest}"
    }


def table(planned):
    return planned.product("t", "table", "table-1")


def psnr(directory, **options):
    compute(directory, "t", target=table, **options)
    return rows(directory / "results" / "tables" / "t" / "table-1.csv")[0]


def scores(directory, column):
    return list(json.loads((directory / "results/images/t/camera" / column / "scores.json").read_bytes()).values())


@pytest.mark.parametrize(
    "statement",
    [
        "from models.net import GAIN",
        "import importlib; GAIN = importlib.import_module('models' + '.net').GAIN",
        "import runpy; GAIN = runpy.run_path('methods/models/net.py')['GAIN']",
    ],
)
def test_a_helper_is_watched_however_it_is_loaded(tmp_path, statement):
    helper = {"methods/models/net.py": "GAIN = 0.9", "methods/unused.py": ""}
    write(tmp_path, study("m: {method: m}") | method("m", f"{statement}; yield GAIN * problem.observed") | helper)
    before, started = psnr(tmp_path), jobs(tmp_path)
    write(tmp_path, {"methods/unused.py": "x = 1", "methods/models/net.py": "GAIN = 0.9  # a comment"})
    assert (psnr(tmp_path), redone(tmp_path, started)) == (before, set())
    write(tmp_path, {"methods/models/net.py": "GAIN = 0.5"})
    assert float(psnr(tmp_path)["m psnr"]) < float(before["m psnr"]) - 5


def test_two_helpers_that_swap_their_contents_are_noticed(tmp_path):
    write(tmp_path, study("m: {method: m}") | method("m", "yield problem.observed * _a.X + _b.X", "import _a, _b"))
    found = []
    for a, b in ((1, 0), (0, 1)):
        write(tmp_path, {"methods/_a.py": f"X = {a}", "methods/_b.py": f"X = {b}"})
        found.append(float(psnr(tmp_path)["m psnr"]))
    assert found[1] < found[0] - 10


def test_a_job_records_the_methods_and_libraries_that_a_helper_calls(tmp_path):
    helper = "import restore\ndef go(p):\n import pywt\n return restore.solve('FTVD'.lower(), p.observed, p.psf).image"
    files = method("m", "import _help; yield _help.go(problem)") | {"methods/_help.py": helper}
    write(tmp_path, study("m: {method: m}") | files)
    psnr(tmp_path)
    with chdir(tmp_path):
        planned = plan()
        solve = planned.computing.solve(planned.studies["t"].experiments[0], "camera", "m")
        code = Stamp.read(solve.output).code
    assert {"restore:methods/ftvd.py", "methods/_help.py", "methods/m.py"} < set(code.files)
    assert "restore:methods/htv.py" not in code.files
    assert {"numpy", "scipy", "pywt"} < set(code.libraries)
    assert "matplotlib" not in code.libraries


def test_a_new_version_of_a_library_outdates_the_tasks_that_use_it(tmp_path, monkeypatch):
    from restore.study.tasks import stamps

    write(tmp_path, study("tv: {method: ftvd}"))
    psnr(tmp_path)
    version, started = stamps._version, jobs(tmp_path)
    monkeypatch.setattr(stamps, "_version", lambda name: "next" if name == "numba" else version(name))
    psnr(tmp_path)
    assert redone(tmp_path, started) == {"t/camera/tv/solve", "t/camera/tv/score", "t/camera/degraded/score"}


def test_asking_for_a_built_in_method_runs_no_other_file_and_never_hides_one_of_that_name(tmp_path, monkeypatch):
    write(tmp_path, {"methods/noisy.py": "open('ran', 'w')"})
    monkeypatch.chdir(tmp_path)
    restore.solve("wiener", np.ones((8, 8)), "none")
    assert not (tmp_path / "ran").exists()
    write(replaced := tmp_path / "other", method("wiener", "yield 3 * problem.observed"))
    monkeypatch.chdir(replaced)
    monkeypatch.setattr(sys, "path", list(sys.path))
    with pytest.raises(restore.RestoreError, match=r"wiener\.py: the method name 'wiener' is taken"):
        restore.solve("wiener", np.ones((8, 8)), "none")


def test_kernels_whose_names_would_give_one_file_keep_their_own_numbers_and_pictures(tmp_path):
    tables = ", ".join(
        f"{n}: {{cases: [{{images: [camera], blurs: [{name}]}}], methods: [degraded], metrics: [psnr]}}"
        for n, name in enumerate(["k 1", "k_1"])
    )
    write(tmp_path, {"studies/t.yaml": f"{HEAD}kernels: {{k 1: 'disk:1', k_1: 'disk:4'}}\ntables: {{{tables}}}"})
    compute(tmp_path, "t")
    mild, strong = map(float, cells(tmp_path).values())
    assert mild > strong + 5
    assert len(list((tmp_path / "results/images/t/camera/degraded").glob("k_1_none-*.png"))) == 2


@pytest.mark.parametrize(
    ("scoring", "border"), [("{}", 0), ("{border: 9}", 9), ("{border: 9, shift: 1, shift_step: 1}", 9)]
)
def test_a_convergence_curve_has_each_iterates_true_score(tmp_path, scoring, border):
    """The iterates are the true image plus a known error. Only the last has its borders spoiled."""
    body = """true = built_in("camera", (48, 48))
        for n in range(1, 41):
            image = true + 0.2 / n * np.cos(np.arange(48 * 48).reshape(48, 48))
            image[0] += n == 40
            np.save(f"iterate-{n}.npy", image)
            yield image"""
    top = "import numpy as np\nfrom restore.study.data.built_in import built_in"
    figures = f"figures: {{1: {{kind: convergence, caption: C, cases: {CASES}, methods: [m], metric: ssim}}}}"
    write(tmp_path, study("m: {method: m}", f"scoring: {scoring}\n{figures}") | method("m", body, top))
    psnr(tmp_path)
    (found,) = scores(tmp_path, "m")
    inner = np.s_[border : 48 - border, border : 48 - border]
    true = built_in("camera", (48, 48))[inner]
    iterates = [np.load(tmp_path / f"iterate-{n}.npy")[inner] for n in found["curves"]["iteration"]]
    expected = [peak_signal_noise_ratio(true, image, data_range=1) for image in iterates]
    wang = {"data_range": 1, "gaussian_weights": True, "use_sample_covariance": False}
    late = slice(8 if "shift" in scoring else 0, None)  # a large error may be smaller at another shift
    assert found["curves"]["psnr"][late] == pytest.approx(expected[late], abs=1e-3)
    assert found["curves"]["ssim"][late] == pytest.approx(
        [structural_similarity(true, x, **wang) for x in iterates][late], abs=1e-4
    )
    assert found["curves"]["psnr"][-1] == pytest.approx(found["values"]["psnr"], abs=1e-3)
    assert (len(iterates) < 20) == ("shift" in scoring), "slow scoring follows fewer iterates"


def test_the_audit_samples_original_images_and_never_takes_a_missing_value_for_zero(tmp_path):
    spec = f"""
    version: 1
    title: T
    images:
      camera: {{picture: camera, size: 48}}
      coins: {{picture: coins, size: 48}}
      large: {{picture: astronaut, size: 80}}
      moon: {{picture: moon, size: 48, source: substitute}}
    methods:
      good: {{method: wiener, parameters: {{balance: 0.1}}, fair: {{balance: [0.1]}}}}
      bad: {{method: wiener, parameters: {{balance: 1e-6}}, fair: {{balance: [1e-6, 0.1]}}}}
      program: {{command: [cp, "{{input}}", "{{output}}"]}}
    tables:
      1: {{cases: [{{images: [camera, coins, large, moon], blurs: ["disk:2", "disk:3"], noises: [sigma=0.02]}}]}}
      2: {{cases: {CASES}}}
    claims:
      - {{text: On one image, method: good, against: bad, tables: [2]}}
      - {{text: Better, method: good, against: bad, tables: [1]}}
      - {{text: Smaller error, method: bad, against: good, metric: reerr, tables: [1]}}
      - {{text: Fewer steps, method: program, against: good, metric: iterations, tables: [1]}}
    """
    audit = "version: 1\ntitle: A\naudit: {side: 48, seeds: 2, budget: 2, margins: {psnr: 0.05}}"
    write(tmp_path, {"studies/t.yaml": spec, "studies/a.yaml": audit})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("restore.study.spec.loading.shipped_specs", dict)
        compute(tmp_path, "a", target=lambda planned: planned.product("a", "table", "summary"))
    lone, better, smaller, fewer = rows(tmp_path / "results/tables/a/summary.csv")

    def mean(image, method):
        records = json.loads((tmp_path / "results/images/a/t" / image / method / "scores.json").read_bytes())
        return np.mean([each["values"]["psnr"] for each in records.values()])

    good, bad = ([mean(image, name) for image in ("camera", "coins", "large")] for name in ("good", "bad"))
    assert imread(tmp_path / "results/images/a/t/large/good/disk-2_sigma-0.02_draw-1.png").shape == (48, 48)
    assert (lone["Verdict"], lone["Cases as claimed"]) == ("too few images", "1 and 0 of 1")
    low, high = stats.ttest_rel(good, bad).confidence_interval()
    stated, fair = ([float(better[name + end]) for end in ("", " lowest", " highest")] for name in PROTOCOLS)
    assert stated == pytest.approx([np.mean(good) - np.mean(bad), low, high], abs=1e-4)
    assert (fair, better["Verdict"]) == ([0, 0, 0], "holds only under the paper's protocol")
    assert smaller["Verdict"] == "reversed under the paper's protocol, not shown with fair tuning"
    assert fewer["Verdict"] == "not tested: program has no iterations"


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_each_failure_names_its_cause_and_every_method(tmp_path):
    bodies = {
        "segfault": "os.kill(os.getpid(), 11); yield",
        "twin": "os.kill(os.getpid(), 11); yield",
        "killed": "os.kill(os.getpid(), 9); yield",
        "exits": "sys.exit('weights not found'); yield",
        "full": "open('/dev/full', 'wb', 0).write(b'x'); yield",
        "returns": "return problem.observed",
        "hangs": "time.sleep(60); yield",
        "fine": "yield problem.observed",
    }
    for name, body in bodies.items():
        write(tmp_path, method(name, body))
    write(tmp_path, study(", ".join(f"{name}: {{method: {name}, time_limit: 0.5}}" for name in bodies)))
    said = compute(tmp_path, "t", succeeds=False)
    for line in (
        "t/camera/segfault, t/camera/twin: the job's process was ended by SIGSEGV",
        "t/camera/killed: the job's process was ended by SIGKILL, perhaps for lack of memory",
        "t/camera/exits: the method called sys.exit('weights not found')",
        "t/camera/full: OSError: [Errno 28] No space left on device",
        "t/camera/returns: returns's iterate returned its result: write `yield`",
        "t/camera/hangs: hangs was stopped at its time_limit of 0.5 s",
    ):
        assert line in said
    assert [key[5] for key, value in cells(tmp_path).items() if value != "failed"] == ["fine"]


def test_a_method_that_cannot_be_interrupted_is_killed(tmp_path):
    body = "import signal; signal.signal(getattr(signal, 'SIGALRM', 2), signal.SIG_IGN); time.sleep(60); yield"
    write(tmp_path, study("m: {method: m, time_limit: 0.1}") | method("m", body))
    assert "killed after its time_limit" in compute(tmp_path, "t", target=table, succeeds=False)
    assert "in iterate" in (tmp_path / "results/work/full/_logs/t/camera/m/solve.log").read_text()
