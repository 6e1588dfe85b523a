"""The race's problem and stopwatch, and SCICO's and SPORCO's entries. This file also runs in the peers' environment:
`python tv_peers.py PEER PROBLEM.npz RESULT.npz`."""

import os
import sys
from collections.abc import Callable, Iterator
from time import perf_counter
from typing import Any

import numpy as np

MU, CLOSE = 1200.0, 1e-3
PENALTIES = (5.0, 10.0, 14.0, 20.0, 28.0, 40.0, 80.0)  # β in TV(u) + (μ/2)‖Hu − g‖² + (β/2)‖Du − w + b‖²
Entry = Callable[[np.ndarray, np.ndarray, float, Callable[[Any], bool]], None]


def one_core() -> None:
    """Pin this process and its children, since JAX takes no other limit on its threads."""
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


def centred(kernel: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    padded = np.pad(kernel, [(0, size - n) for size, n in zip(shape, kernel.shape, strict=True)])
    return np.roll(padded, [-(n // 2) for n in kernel.shape], (0, 1))


def objective(u: np.ndarray, observed: np.ndarray, otf: np.ndarray) -> float:
    u = np.asarray(u, np.float64)
    misfit = np.fft.irfft2(otf * np.fft.rfft2(u), u.shape) - observed
    return float(np.hypot(np.roll(u, -1, 0) - u, np.roll(u, -1, 1) - u).sum() + MU / 2 * np.sum(misfit**2))


def gaps(entry: Entry, problem: Any, penalty: float, most: int) -> list[float]:
    """Each iterate's relative distance from the optimal objective, until it is within CLOSE."""
    observed, kernel, found = problem["observed"], problem["kernel"], []
    otf = np.fft.rfft2(centred(kernel, observed.shape))

    def finished(iterate: Any) -> bool:
        found.append(objective(iterate, observed, otf) / float(problem["optimum"]) - 1)
        return found[-1] <= CLOSE or len(found) >= most

    entry(observed, kernel, penalty, finished)
    return found


def lap(entry: Entry, problem: Any, penalty: float, iterations: int) -> dict[str, Any]:
    """Time that many iterations, set-up included. Scoring between them would empty the processor's caches."""
    record: dict[str, Any] = {"seconds": []}
    started = perf_counter()

    def finished(iterate: Any) -> bool:
        record["image"] = np.asarray(iterate)  # waits for JAX
        record["seconds"].append(perf_counter() - started)
        return len(record["seconds"]) == iterations

    entry(problem["observed"], problem["kernel"], penalty, finished)
    return record


def iterating(record: Any) -> float:
    """The seconds after the first iterate, which leaves out every side's set-up and JAX's tracing."""
    return float(record["seconds"][-1] - record["seconds"][0])


def race(entry: Entry, problem: Any) -> dict[str, Any]:
    """The quickest of ten warm laps at the penalty that needs the fewest iterations."""
    curves: dict[float, list[float]] = {}
    for penalty in sorted(PENALTIES, key=lambda penalty: abs(np.log(penalty / 20))):
        curves[penalty] = gaps(entry, problem, penalty, min(map(len, curves.values()), default=300))
    best = min(curves, key=lambda penalty: (len(curves[penalty]), curves[penalty][-1]))
    laps = (lap(entry, problem, best, len(curves[best])) for _ in range(10))
    return min(laps, key=iterating) | {"penalty": best, "gaps": curves[best]}


def until(finished: Callable[[Any], bool], iterates: Iterator[Any]) -> None:
    while not finished(next(iterates)):
        pass


def scico_entry() -> Entry:
    from scico import functional, linop, loss
    from scico import numpy as snp
    from scico.optimize.admm import ADMM, CircularConvolveSolver

    def iterates(observed: np.ndarray, kernel: np.ndarray, penalty: float) -> Iterator[Any]:
        start, centre = snp.array(observed), [n // 2 for n in kernel.shape]
        blur = linop.CircularConvolve(snp.array(kernel.astype(np.float32)), observed.shape, h_center=centre)
        solver = ADMM(
            f=loss.SquaredL2Loss(y=start, A=blur, scale=MU / 2),
            g_list=[functional.L21Norm()],
            C_list=[linop.FiniteDifference(observed.shape, circular=True)],
            rho_list=[penalty],
            alpha=1.8,  # over-relaxation, which SPORCO has by default
            x0=start,
            subproblem_solver=CircularConvolveSolver(),
        )
        while True:
            solver.step()
            yield solver.x

    return lambda observed, kernel, penalty, finished: until(finished, iterates(observed, kernel, penalty))


def sporco_entry() -> Entry:
    """SPORCO's differences point backwards, so it gets the problem turned by 180°."""
    import sporco.fft
    from sporco.admm.tvl2 import TVL2Deconv

    sporco.fft.pyfftw_threads = 1

    def entry(observed: np.ndarray, kernel: np.ndarray, penalty: float, finished: Callable[[Any], bool]) -> None:
        options = {"rho": penalty / MU, "AutoRho": {"Enabled": False}, "FastSolve": True, "MaxMainIter": 1000}
        options["Callback"] = lambda solver: finished(solver.X[::-1, ::-1])
        turned = centred(kernel[::-1, ::-1], observed.shape)
        TVL2Deconv(turned, observed[::-1, ::-1].copy(), 1 / MU, TVL2Deconv.Options(options)).solve()

    return entry


if __name__ == "__main__":
    one_core()
    peer, source, target = sys.argv[1:]
    np.savez(target, **race({"SCICO": scico_entry, "SPORCO": sporco_entry}[peer](), dict(np.load(source))))
