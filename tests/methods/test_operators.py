"""The methods under operators that are no blurs, against dense matrices and a general optimiser."""

import cvxpy as cp
import numpy as np
import pytest

import restore
from restore.methods import registry
from restore.operators import linear_step
from restore.study.data.built_in import built_in


class Mosaic(restore.Operator):
    """One colour at each pixel, in a grey picture."""

    def forward(self, image):
        return (image * self.filters(image.shape)).sum(axis=2)

    def adjoint(self, observed):
        return observed[..., None] * self.filters(observed.shape)

    def filters(self, shape):
        return np.eye(3)[(np.indices(shape[:2]) % 2).sum(axis=0)]


CROSS = "mix:0.7 each:average:3/disk:1/gaussian:5,1"
CLOSED = ["gaussian:5,1 down:3", "down:3", CROSS]
OPERATORS = [*CLOSED, "gaussian:5,1 down:2", "bicubic:2", "missing:0.6", "disk:2 missing:0.5", Mosaic()]
NEED_A_PSF = ("adm3", "admgb", "auto", "best", "bm3d", "richardson-lucy", "wiener")


def dense(action, shape):
    return np.array([action(unit.reshape(shape)).ravel() for unit in np.eye(np.prod(shape))]).T


def differences(shape, boundary):
    def along(u, axis):
        return np.diff(u, axis=axis, append=u.take([0 if boundary == "periodic" else -1], axis))

    return [dense(lambda u, axis=axis: along(u, axis), shape) for axis in (0, 1)]


class OneStep(restore.Method):
    name = "one-step"
    laplacian: float
    identity: float

    def iterate(self, problem):
        prior = self.laplacian * problem.laplacian + self.identity if self.laplacian else self.identity
        yield problem.linear_step(300, prior, 2)(problem.zeros() + np.arange(12))


@pytest.mark.parametrize("boundary", ["periodic", "reflexive"])
@pytest.mark.parametrize("spec", OPERATORS)
@pytest.mark.parametrize(("laplacian", "identity"), [(5, 0), (0, 0.5)])
def test_the_linear_step_solves_its_system(spec, boundary, laplacian, identity, monkeypatch):
    if spec in CLOSED:
        monkeypatch.delattr(linear_step, "cg")
    operator, shape = restore.operator(spec, boundary), (6, 12, 3)
    A, g = dense(operator.forward, shape), operator.forward(np.random.default_rng(0).random(shape))
    matrix = 300 * A.T @ A + laplacian * sum(D.T @ D for D in differences(shape, boundary)) + identity * np.eye(216)
    expected = np.linalg.solve(matrix, 300 * A.T @ g.ravel() + 2 * np.indices(shape)[1].ravel())
    found = restore.solve(OneStep, g, spec, boundary=boundary, laplacian=laplacian, identity=identity).image
    np.testing.assert_allclose(found.ravel(), expected, atol=1e-6 * abs(expected).max())


@pytest.mark.parametrize("spec", [CROSS, "bicubic:2", "missing:0.6", Mosaic()])
def test_tv_reaches_the_optimum_that_cvxpy_finds(spec):
    operator, true = restore.operator(spec), built_in("coffee", shape := (8, 10, 3))
    A, g, u = dense(operator.forward, shape), operator.forward(true), cp.Variable(true.size)
    tv = cp.sum(cp.norm(cp.vstack([D @ u for D in differences(shape, "periodic")]), axis=0))
    model = cp.Problem(cp.Minimize(tv + 100 * cp.sum_squares(A @ u - g.ravel())))
    least = model.solve()
    u.value = restore.solve("ftvd", g, spec, mu=200, beta=20, tol=0, max_iter=1000).image.ravel()
    assert model.objective.value == pytest.approx(least, rel=1e-4)


@pytest.mark.parametrize("name", sorted(set(registry.BUILT_IN) - {"bicubic"}))
@pytest.mark.parametrize("spec", ["gaussian:7,1.6 down:2", CROSS])
def test_a_method_improves_on_the_observation_or_says_why_it_cannot(name, spec):
    true = built_in("astronaut", (36, 40, 3))
    seen = restore.operator(spec).forward(true).astype(np.float32)
    parameters = registry.find(name).for_noise(0.003) | {"max_iter": 60}
    if name in NEED_A_PSF:
        with pytest.raises(restore.NotApplicableError, match=f"{name} is not applicable: it needs a PSF"):
            restore.solve(name, seen, spec, **parameters)
        return
    result = restore.solve(name, seen, spec, record="objective", **parameters).image
    plain = seen if spec == CROSS else seen.repeat(2, 0).repeat(2, 1)
    assert result.dtype == np.float32 and np.mean((result - true) ** 2) < 0.7 * np.mean((plain - true) ** 2)


class Smooth(restore.Method):
    name = "smooth"

    def iterate(self, problem):
        u, solve = problem.guess, problem.linear_step(1, 0.01, 0.01)
        while True:
            yield (u := solve(u))


class Landweber(restore.Method):
    name = "landweber"

    def iterate(self, problem):
        u = problem.guess
        while True:
            yield (u := u + problem.adjoint(problem.observed - problem.forward(u)))


@pytest.mark.parametrize("method", [Smooth, Landweber])
@pytest.mark.parametrize("spec", ["bicubic:2", "missing:0.5", "gaussian:3,0.6"])
def test_a_users_method_fits_the_data_under_any_operator(method, spec):
    seen = (operator := restore.operator(spec)).forward(built_in("coffee", (20, 24, 3)))
    np.testing.assert_allclose(operator.forward(restore.solve(method, seen, spec, tol=0).image), seen, atol=1e-3)


def test_forward_on_one_channel_is_not_applicable_where_channels_mix():
    with pytest.raises(restore.NotApplicableError, match="needs all the channels together"):
        restore.solve(Landweber, np.ones((8, 8, 3)), "mix:0.8")


def test_a_wrong_adjoint_is_refused():
    class Shift(restore.Operator):
        def forward(self, image):
            return np.roll(image, 1, 0)

        adjoint = forward

    with pytest.raises(restore.RestoreError, match="adjoint is not the transpose"):
        restore.solve("ftvd", np.ones((8, 8)), Shift())
