"""Each method as a plain NumPy transcription of its paper's equations, with unscaled multipliers where it has them.

An oracle takes the observation g as a vector, the blur H as a matrix, the image's shape and boundary, and yields
its iterates.
"""

import numpy as np
from numpy.linalg import norm, solve

from tests.methods import matrices
from tests.methods.matrices import adjoint, differences, gram


def shrink(v, t):
    length = norm(v, axis=0)
    return v * np.maximum(length - t, 0) / np.where(length > 0, length, 1)


def soft(v, t):
    return np.sign(v) * np.maximum(np.abs(v) - t, 0)


def chambolle(f, theta, steps, p, shape):
    D = differences(shape, "reflexive")
    for _ in range(steps):
        r = D @ (-adjoint(D, p) - f / theta)
        p = (p + r / 8) / (1 + norm(r, axis=0) / 8)
    return f + theta * adjoint(D, p), p


def ftvd(g, H, shape, boundary, mu, beta, gamma):
    D = differences(shape, boundary)
    u, lam = g, np.zeros((2, g.size))
    while True:
        w = shrink(D @ u + lam / beta, 1 / beta)
        u = solve(mu * H.T @ H + beta * gram(D), mu * H.T @ g + adjoint(D, beta * w - lam))
        lam = lam + gamma * beta * (D @ u - w)
        yield u


def fast_tv(g, H, shape, boundary, mu, tau, steps, warm, mask=None):
    P = np.eye(g.size) if mask is None else np.diag(mask)
    u, p = g if mask is None else 0 * g, np.zeros((2, g.size))
    while True:
        f = solve(H.T @ P @ H + mu * np.eye(g.size), H.T @ P @ g + mu * u)
        u, p = chambolle(f, tau / mu, steps, p * warm, shape)
        yield u


def fndtv(g, H, shape, boundary, alpha1, alpha2, alpha3, rho, steps):
    D = differences(shape, boundary)
    u, v, d, b, c, p = g, g, D @ g, 0, 0, np.zeros((2, g.size))
    while True:
        left = 2 * H.T @ H + (2 * alpha1 + rho) * np.eye(g.size) + rho * gram(D)
        f = solve(left, 2 * H.T @ g + 2 * alpha1 * u + rho * adjoint(D, d - b) + rho * (v - c))
        d, v = shrink(D @ f + b, alpha2 / rho), np.maximum(f + c, 0)
        b, c = b + D @ f - d, c + f - v
        u, p = chambolle(f, alpha3 / (2 * alpha1), steps, p, shape)
        yield u


def dca(g, H, shape, boundary, mu, lam, outer, inner):
    D = differences(shape, boundary)
    u, d = 0 * g, np.zeros((2, g.size))
    for _ in range(outer):
        q, b = D @ u / (norm(D @ u, axis=0) + 1e-8), 0
        for _ in range(inner):
            u = solve(mu * H.T @ H + lam * gram(D), mu * H.T @ g + lam * adjoint(D, d - b))
            d = soft(D @ u + b + q / (2 * lam), 1 / lam)
            b = b + D @ u - d
            yield u


def tv_aniso(g, H, shape, boundary, mu, lam):
    return dca(g, H, shape, boundary, mu, lam, outer=1, inner=10**6)


def trl2(g, H, shape, boundary, alpha, beta, tau, anisotropic=False):
    D = differences(shape, boundary)
    u, b = g, 0
    while True:
        v = D @ u + b
        d = np.where(
            (abs(v) if anisotropic else norm(v, axis=0)) <= tau * np.sqrt(1 + 2 / beta), beta * v / (beta + 2), v
        )
        u = solve(alpha * H.T @ H + beta * gram(D), alpha * H.T @ g + beta * adjoint(D, d - b))
        b = b + D @ u - d
        yield u


def frame(g, H, shape, boundary, alpha, rho, levels):
    W = matrices.framelets(shape, levels)
    d, b = W @ g, 0
    while True:
        u = solve(H.T @ H + rho * np.eye(g.size), H.T @ g + rho * adjoint(W, d - b))
        d = W @ u + b
        d[:-1] = soft(d[:-1], alpha / rho)
        b = b + W @ u - d
        yield u


def firm_frame_tv(g, H, shape, boundary, alpha, beta, mu, sigma1, sigma2):
    W, D = matrices.framelets(shape), differences(shape)
    u, v, d1, d2, delta = W @ g, D @ g, 0, 0, alpha / sigma1
    while True:
        left = H.T @ H + sigma1 * gram(W) + sigma2 * gram(D)
        f = solve(left, H.T @ g + sigma1 * adjoint(W, u - d1) + sigma2 * adjoint(D, v - d2))
        u = W @ f + d1
        x = u[:-1]
        u[:-1] = np.where(abs(x) < delta, 0, np.where(abs(x) <= mu, mu / (mu - delta) * (x - delta * np.sign(x)), x))
        v = soft(D @ f + d2, beta / sigma2)
        d1, d2 = d1 + W @ f - u, d2 + D @ f - v
        yield f


def hybrid_tv(g, H, shape, boundary, mu, lam, rho1, rho2, rho3, gamma, **options):
    D = differences(shape)
    omega, b, c, v = np.zeros((4, 2, g.size))
    p, d = np.zeros((2, 2, 2, g.size))
    K = (rho1 + rho2) * np.eye(g.size) + rho3 * gram(D)
    while True:
        u = solve(mu * H.T @ H + rho1 * gram(D), mu * H.T @ g + rho1 * adjoint(D, omega - b))
        right = [rho1 * (D[a] @ u + b[a]) + rho2 * (v[a] - c[a]) + rho3 * adjoint(D, p[a] - d[a]) for a in (0, 1)]
        omega = np.stack([solve(K, r) for r in right])
        slopes = np.stack([D @ w for w in omega])
        if options["shrink"] == "rows":
            p = np.stack([shrink(row, (1 - lam) / rho3) for row in slopes + d])
        else:
            p = shrink((slopes + d).reshape(4, -1), (1 - lam) / rho3).reshape(2, 2, -1)
        v = shrink(omega + c, lam / rho2)
        b, c, d = b + gamma * (D @ u - omega), c + gamma * (omega - v), d + gamma * (slopes - p)
        yield u


def adm2(g, H, shape, boundary, tau, mu, beta, steps, warm, mask=None):
    P = np.eye(g.size) if mask is None else np.diag(mask)
    y, v, lam, p = 0 * g, 0, 0, np.zeros((2, g.size))
    while True:
        x, p = chambolle(y + v + lam / beta, tau / beta, steps, p * warm, shape)
        left = (mu + beta) * H.T @ P @ H + mu * beta * np.eye(g.size)
        y = solve(left, (mu + beta) * H.T @ P @ g + mu * (beta * x - lam))
        v = H.T @ P @ (H @ y - g) / mu
        lam = lam - beta * (x - y - v)
        yield x


def adm3(g, H, shape, boundary, tau, mu, p, beta1, beta2, beta3, mask=None, alpha=None):
    D, eye, trusted = differences(shape, boundary), np.eye(g.size), True if mask is None else mask
    y, v, w, l2, l3 = np.zeros((5, g.size))
    u, l1 = np.zeros((2, 2, g.size))
    while True:
        x = solve(beta1 * gram(D) + beta2 * eye, l2 + beta2 * (y + v) + adjoint(D, l1 + beta1 * u))
        y_ = solve(beta2 * eye + beta3 * H.T @ H, H.T @ (l3 + beta3 * (w + g)) - l2 + beta2 * (x - v))
        u_ = shrink(D @ x - l1 / beta1, tau / beta1)
        v_ = (beta2 * (x - y_) - l2) / (mu + beta2)
        free = H @ y_ - g - l3 / beta3
        w_ = np.where(trusted, beta3 * free / (1 + beta3) if p == 2 else soft(free, 1 / beta3), free)
        new = [y_, u_, v_, w_, l1 - beta1 * (D @ x - u_), l2 - beta2 * (x - y_ - v_), l3 - beta3 * (H @ y_ - w_ - g)]
        if alpha:  # He, Tao and Yuan's correction of y: (BᵀΛB)⁻¹BᵀΛC(z̃ − z), with C = −I
            B, weights = np.vstack([-eye, H]), np.repeat([beta2, beta3], g.size)
            new[0] = y_ - solve(B.T @ (weights[:, None] * B), -B.T @ (weights * np.concatenate([v_ - v, w_ - w])))
        old = y, u, v, w, l1, l2, l3
        y, u, v, w, l1, l2, l3 = (a + (alpha or 1) * (b - a) for a, b in zip(old, new, strict=True))
        yield x


admgb = adm3


def sp_admm(g, H, shape, boundary, mu, beta, phi, mu1, eta, rho1, rho2):
    D, c = differences(shape, boundary), 1 + beta + rho2
    u, (k, lam) = 0 * g, np.zeros((2, 2, g.size))
    while True:
        left = mu * H.T @ H + beta * gram(D) + rho1 * np.eye(g.size)
        u = solve(left, mu * H.T @ g + adjoint(D, beta * k - lam) + rho1 * u)
        r, size = rho2 * k + beta * D @ u + lam, norm(k, axis=0)
        outside, P = size / (1 + c * size) * r, np.sqrt(size**2 + 4 * mu1**2)
        k = {
            0: shrink(r / c, 1 / c),
            1: np.where(size >= mu1 / 2, outside, mu1 / (2 + c * mu1) * r),  # (15), (16)
            2: P / (1 + c * P) * r,  # (18)
            3: np.where(size > mu1, outside, mu1 / (1 + c * mu1) * r),  # (19), (20)
            4: np.where(size > mu1, outside, 2 * mu1**3 * r / ((3 + 2 * c * mu1) * mu1**2 - size**2)),  # (21), (22)
        }[phi]
        lam = lam + eta * beta * (D @ u - k)
        yield u


def htv(g, H, shape, boundary, alpha1, alpha2, alpha3, beta1, beta2, eta):
    D, D2, eye = differences(shape), matrices.hessian(shape), np.eye(g.size)
    u, omega, v, l1, l2 = g, D2 @ g, D @ g, 0, 0
    while True:
        left = 2 * H.T @ H + beta1 * gram(D2) + 2 * alpha1 * eye
        f = solve(left, 2 * H.T @ g + 2 * alpha1 * u + beta1 * adjoint(D2, omega + l1 / beta1))
        omega = shrink(D2 @ f - l1 / beta1, alpha2 / beta1)
        l1 = l1 + eta * beta1 * (omega - D2 @ f)
        u = solve(2 * alpha1 * eye + beta2 * gram(D), 2 * alpha1 * f + adjoint(D, beta2 * v + l2))
        v = shrink(D @ u - l2 / beta2, alpha3 / beta2)
        l2 = l2 + eta * beta2 * (v - D @ u)
        yield u
