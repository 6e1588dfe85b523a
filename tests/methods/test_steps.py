"""Each fast method takes the same steps as the plain transcription of its paper."""

from itertools import islice

import numpy as np
import pytest

import restore
from restore.methods import registry
from tests.methods import matrices, oracles

SHAPE = (9, 12)
THREE_BLOCKS = {"tau": 0.01, "mu": 0.8, "beta1": 0.2, "beta2": 0.07, "beta3": 9.0}
SMOOTHED = {"mu": 300, "beta": 4.0, "mu1": 0.03, "eta": 1.1, "rho1": 0.02, "rho2": 0.05}
HYBRID = {"mu": 200, "lam": 0.4, "rho1": 5, "rho2": 7, "rho3": 9, "gamma": 1.618}
SETTINGS = [
    ("ftvd", {"mu": 100, "beta": 12, "gamma": 1.618}),
    *(("fast-tv", {"mu": 0.2, "tau": 0.01, "steps": 4, "warm": warm}) for warm in (True, False)),
    ("fndtv", {"alpha1": 0.2, "alpha2": 0.01, "alpha3": 0.02, "rho": 0.1, "steps": 11}),
    ("tv-aniso", {"mu": 100, "lam": 12}),
    ("dca", {"mu": 100, "lam": 12, "outer": 4, "inner": 3}),
    ("trl2", {"alpha": 80, "beta": 20, "tau": 0.1}),
    ("trl2", {"alpha": 80, "beta": 20, "tau": 0.1, "anisotropic": True}),
    *(("frame", {"alpha": 0.004, "rho": 0.1, "levels": levels}) for levels in (1, 2, 3)),
    ("firm-frame-tv", {"alpha": 0.004, "beta": 0.006, "mu": 0.1, "sigma1": 0.1, "sigma2": 0.07}),
    *(("hybrid-tv", HYBRID | {"shrink": shrink}) for shrink in ("rows", "joint")),
    *(("adm2", {"tau": 0.01, "mu": 0.8, "beta": 0.1, "steps": 5, "warm": warm}) for warm in (True, False)),
    *(("adm3", THREE_BLOCKS | {"p": p}) for p in (1, 2)),
    *(("admgb", THREE_BLOCKS | {"p": p, "alpha": 0.8}) for p in (1, 2)),
    *(("sp-admm", SMOOTHED | {"phi": phi}) for phi in range(5)),
    ("htv", {"alpha1": 0.1, "alpha2": 0.01, "alpha3": 0.02, "beta1": 0.06, "beta2": 0.2, "eta": 1.3}),
]


def variants():
    for name, parameters in SETTINGS:
        kind = registry.find(name)
        for boundary in kind.boundaries:
            for masked in (False, True)[: 1 + kind.takes_mask]:
                yield name, parameters, boundary, masked


@pytest.mark.parametrize(("name", "parameters", "boundary", "masked"), list(variants()))
def test_iterates_equal_the_transcription(name, parameters, boundary, masked):
    rng = np.random.default_rng(0)
    kernel = restore.psf(rng.random((3, 4)) if boundary == "periodic" else "gaussian:3,1")
    H = matrices.blur(kernel, SHAPE, boundary)
    g = H @ np.kron(rng.random((3, 3)) - 0.2, np.ones((3, 4))).ravel() + 0.05 * rng.standard_normal(H.shape[0])
    mask = rng.random(SHAPE) > 0.3 if masked else None
    oracle = getattr(oracles, name.replace("-", "_"))
    expected = list(
        islice(oracle(g, H, SHAPE, boundary, **parameters, **({"mask": mask.ravel()} if masked else {})), 12)
    )

    seen = []
    exact = {"cg_tol": 1e-13} if "cg_tol" in registry.find(name).model_fields else {}
    options = {"boundary": boundary, "mask": mask, "tol": 0, "max_iter": 12, **parameters, **exact}
    restore.solve(name, g.reshape(SHAPE), kernel, callback=lambda _, u: seen.append(u.flatten()), **options)
    np.testing.assert_allclose(seen, expected, atol=1e-9)


def test_dca_ends_each_channels_inner_loop_on_its_own_change():
    g = np.random.default_rng(0).random((*SHAPE, 2)) * [1, 0.2]
    H, options = np.eye(g[..., 0].size), {"mu": 1e5, "lam": 12, "outer": 1, "inner": 200}
    result = restore.solve("dca", g, "none", tol=1e-3, **options)
    for channel in range(2):
        previous = 0  # not g, from which the first iterate hardly differs
        for u in oracles.dca(g[..., channel].ravel(), H, SHAPE, "periodic", **options):
            if np.linalg.norm(u - previous) <= 1e-3 * np.linalg.norm(u):
                break
            previous = u
        np.testing.assert_allclose(result.image[..., channel].ravel(), u, atol=1e-9)


def test_sp_admm_begins_with_bm3d():
    from restore.bm3d.denoising import denoise

    g = np.random.default_rng(0).random((24, 24), np.float32)
    whole = restore.solve("sp-admm", g, "average:3", sigma=0.1, max_iter=5).image
    np.testing.assert_array_equal(whole, restore.solve("sp-admm", denoise(g, 0.1), "average:3", max_iter=5).image)
    assert not np.allclose(whole, restore.solve("sp-admm", g, "average:3", max_iter=5).image, atol=0.01)
