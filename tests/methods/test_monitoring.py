"""Objectives, residuals and the conditions of theorems, against matrix algebra."""

import time

import numpy as np
import pytest

import restore
from restore.methods import registry
from restore.methods.recording import USUAL
from restore.operators.blurring import blur
from restore.penalties import total_variation
from restore.study.data.built_in import built_in
from tests.methods import matrices
from tests.methods.listing import DEBLURRING

SHAPE, KERNEL = (7, 8), restore.psf("gaussian:3,0.7")
H, D = matrices.blur(KERNEL, SHAPE), np.concatenate(matrices.differences(SHAPE))
G = H @ built_in("camera", SHAPE).ravel() + 0.05 * np.random.default_rng(1).standard_normal(56)
WITHOUT_SPLITTING = ("idbp", "pnp", "fast-tv", "wiener", "richardson-lucy", "bm3d", "best")


def history(name, names=USUAL, observed=None, **parameters):
    observed = G.reshape(SHAPE) if observed is None else observed
    return restore.solve(name, observed, KERNEL, record=names, **parameters).history


def test_the_residuals_are_boyds():
    mu, lam, d, b, expected = 60, 10, np.zeros(112), np.zeros(112), []
    for _ in range(9):
        u = np.linalg.solve(mu * H.T @ H + lam * D.T @ D, mu * H.T @ G + lam * D.T @ (d - b))
        v = D @ u + b
        d = np.sign(v) * np.maximum(abs(v) - 1 / lam, 0)
        b = v - d
        # The dual residual is the gradient of the Lagrangian in u.
        expected.append([np.linalg.norm(D @ u - d), np.linalg.norm(mu * H.T @ (H @ u - G) + lam * D.T @ b)])
    found = history("tv-aniso", mu=mu, lam=lam, tol=0, max_iter=10)
    np.testing.assert_allclose(found[["primal", "dual"]][1:], expected, rtol=1e-7)


@pytest.mark.parametrize("name", [name for name in DEBLURRING if name not in WITHOUT_SPLITTING])
def test_every_admm_method_has_residuals_that_fall_and_recording_changes_no_iterate(name):
    observed = blur(built_in("camera", (20, 24)), KERNEL) + 0.02 * np.random.default_rng(0).standard_normal((20, 24))
    parameters = registry.find(name).for_noise(0.02) | {"tol": 1e-4 if name == "auto" else 0, "max_iter": 400}
    parameters |= {"sigma": 0} if name == "sp-admm" else {}
    found = history(name, observed=observed, **parameters)
    assert found["change"].equals(history(name, (), observed, **parameters)["change"])
    for column in ("primal", "dual"):
        assert 0 <= found[column].dropna().iloc[-1] < 0.1 * found[column].max()
    assert found["objective"].notna().sum() > 20


def test_values_are_computed_only_when_asked_for_and_off_the_clock():
    calls = []

    class Mine(restore.Method):
        name = "mine"

        def objective(self, problem, u):
            return u.size

        def iterate(self, problem):
            for n in range(3):
                problem.record(number=-3, slow=lambda: calls.append(time.sleep(0.2)) or 4, border=len(problem.boundary))
                yield problem.observed + n

    assert (list(history(Mine, ())), calls) == (["iteration", "seconds", "change"], [])
    grey = history(Mine, ["number", "slow", "objective", "border"], boundary="reflexive")
    assert grey.iloc[-1][["number", "slow", "objective", "border"]].tolist() == [-3, 4, 56, len("reflexive")]
    assert grey["seconds"].iloc[-1] < 0.2 * len(calls)
    colour = history(Mine, ["number", "objective"], np.ones((7, 8, 4)))
    assert colour.iloc[-1][["number", "objective"]].tolist() == [6, 4 * 56]


@pytest.mark.parametrize(("sigma1", "is_convex"), [(0.3, False), (1e-3, True)])
def test_the_condition_of_the_firm_penalty_has_the_sign_of_the_least_eigenvalue(sigma1, is_convex):
    options = {"alpha": 0.005, "sigma1": sigma1, "ratio": 3}
    result = restore.solve("firm-frame-tv", G.reshape(SHAPE), KERNEL, record=["convexity"], **options)
    W, mu = np.concatenate(matrices.framelets(SHAPE)[:-1]), 3 * 0.005 / sigma1
    small = W[abs(W @ result.image.ravel()) < mu]
    least, found = np.linalg.eigvalsh(H.T @ H - 0.005 / mu * small.T @ small)[0], result.history["convexity"].iloc[-1]
    assert found == pytest.approx(least, rel=0.01) if is_convex else least <= found < 0
    assert (least > 0) == is_convex


def test_the_condition_ends_for_a_blur_that_all_but_erases_some_frequencies():
    picture = np.random.default_rng(0).random((64, 64))

    def convexity(**options):
        result = restore.solve("firm-frame-tv", picture, "gaussian:9,2", record=["convexity"], max_iter=1, **options)
        return result.history["convexity"].iloc[-1]

    assert 0 < convexity(thresholding="soft") < 1e-9
    assert np.isnan(convexity(alpha=1e-30, sigma1=1e-3, mu=1e3))


def test_the_error_of_an_inner_step_vanishes_only_if_that_is_exact():
    def last(name, value, **parameters):
        return history(name, [value], tol=0, max_iter=5, **parameters)[value].iloc[-1]

    assert last("sp-admm", "k_error", phi=0, mu=100) < 1e-12 < 1e-3 < last("sp-admm", "k_error", phi=3, mu=100)
    assert abs(last("adm2", "x_error", tau=0.01, steps=5000)) < 1e-4 < 1e-2 < last("adm2", "x_error", tau=0.01, steps=1)


def test_the_duality_gap_bounds_what_more_steps_gain():
    f = G.reshape(SHAPE)
    rough, fine = (total_variation.denoiser(f, 0.1, steps)(f) for steps in (5, 5000))
    values = [np.sum((u - f) ** 2) / 2 + 0.1 * total_variation.value(u, False) for u in (rough, fine)]
    assert (
        0
        < values[0] - values[1]
        <= total_variation.duality_gap(f, rough, 0.1) * 0.1 * total_variation.value(rough, False)
    )


def test_the_papers_own_stopping_rules():
    options = {"alpha1": 0.01, "alpha2": 0.01, "alpha3": 0.002, "beta1": 0.2, "beta2": 0.3}
    on_f, on_u = (history("htv", (), stop_on=variable, **options) for variable in "fu")
    assert len(on_f) < len(on_u) and on_f["change"].iloc[-1] < 1e-4 <= on_f["change"].iloc[1:-1].min()
    primal = history("sp-admm", mu=100, beta=10, phi=0, step4=True, tol=1e-3)["primal"]
    assert primal.iloc[-1] == pytest.approx(1e-3 * np.linalg.norm(D @ G), rel=0.3)
