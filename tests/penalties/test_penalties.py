"""Each proximal map against a brute-force minimisation of its penalty."""

import numpy as np
import pytest

from restore.penalties import absolute, firm, smoothed, total_variation, truncated

GRID = np.linspace(-4, 4, 80001)
POINTS = [-3.1, -1.2, -0.4, 0.0, 0.3, 0.8, 1.7, 2.6]


def minimiser(penalty, x):
    return GRID[np.argmin(penalty + (GRID - x) ** 2 / 2)]


@pytest.mark.parametrize("x", POINTS)
def test_proximal_maps(x):
    assert absolute.soft(x, 0.5) == pytest.approx(minimiser(0.5 * absolute.value(GRID), x), abs=1e-3)
    direction = np.reshape([0.6, -0.8], (2, 1, 1))
    expected = minimiser(0.5 * absolute.value(GRID), x)
    assert absolute.shrink(x * direction, 0.5) == pytest.approx(expected * direction, abs=1e-3)
    assert absolute.shrink(x * direction, 0.0) == pytest.approx(x * direction)
    assert firm.firm(x, 0.5, 2) == pytest.approx(minimiser(0.5 * firm.value(GRID, 2), x), abs=1e-3)
    expected = minimiser(truncated.value(GRID, 1) / 3, x)
    assert truncated.prox(x * direction, 1.0, 3.0) == pytest.approx(expected * direction, abs=1e-3)


@pytest.mark.parametrize("phi", [1, 2, 3, 4])
@pytest.mark.parametrize("t", [0.1, 0.4, 0.7, 2.0])
def test_radius_is_t_over_the_slope(phi, t):
    below, above = smoothed.value(np.array([t - 1e-6, t + 1e-6]), phi, 1.0)
    assert smoothed.radius(t, phi, 1.0) == pytest.approx(t * 2e-6 / (above - below), rel=1e-6)


@pytest.mark.parametrize(("theta", "expected"), [(0.2, [0.2, 0.8]), (0.7, [0.5, 0.5])])
@pytest.mark.parametrize("shape", [(1, 2), (2, 1)])
def test_chambolle_on_two_pixels(theta, expected, shape):
    f = np.reshape([0.0, 1.0], shape)
    np.testing.assert_allclose(total_variation.denoiser(f, theta, 400)(f).ravel(), expected, atol=1e-6)


def test_total_variation_of_one_bright_pixel():
    image = np.zeros((3, 3))
    image[2, 2] = 1
    assert total_variation.value(image, wraps=True) == pytest.approx(2 + 2**0.5)
    assert total_variation.value(image, wraps=False) == pytest.approx(2)
