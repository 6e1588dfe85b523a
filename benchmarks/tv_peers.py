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


def lap(entry: Entry, problem: Any, penalty: float, most: int) -> dict[str, Any]:
    """Run until within CLOSE of the optimum. Set-up is on the clock; scoring is not."""
    observed, kernel, optimum = problem["observed"], problem["kernel"], float(problem["optimum"])
    otf = np.fft.rfft2(centred(kernel, observed.shape))
    record: dict[str, Any] = {"penalty": penalty, "seconds": [], "gaps": []}
    started = perf_counter()

    def finished(iterate: Any) -> bool:
        nonlocal started
        image = np.asarray(iterate)  # waits for JAX
        paused = perf_counter()
        record["seconds"].append(paused - started)
        record["gaps"].append(objective(image, observed, otf) / optimum - 1)
        record["image"] = image.copy()
        started += perf_counter() - paused
        return record["gaps"][-1] <= CLOSE or len(record["gaps"]) >= most

    entry(observed, kernel, penalty, finished)
    return record


def race(entry: Entry, problem: Any) -> dict[str, Any]:
    """The quickest of five warm laps at the penalty that needs the fewest iterations."""
    most, best = 300, PENALTIES[0]
    for penalty in sorted(PENALTIES, key=lambda penalty: abs(np.log(penalty / 20))):
        gaps = lap(entry, problem, penalty, most)["gaps"]
        if gaps[-1] <= CLOSE and len(gaps) < most:
            most, best = len(gaps), penalty
    return min((lap(entry, problem, best, 300) for _ in range(5)), key=lambda record: record["seconds"][-1])


def until(finished: Callable[[Any], bool], iterates: Iterator[Any]) -> None:
    while not finished(next(iterates)):
        pass


def scico_entry() -> Entry:
    """A solver is built once for each penalty and reset between laps, which keeps JAX's tracing off the clock."""
    from scico import functional, linop, loss
    from scico import numpy as snp
    from scico.optimize.admm import ADMM, CircularConvolveSolver

    solvers: dict[float, Any] = {}

    def iterates(observed: np.ndarray, kernel: np.ndarray, penalty: float) -> Iterator[Any]:
        start = snp.array(observed)
        if penalty not in solvers:
            centre = [n // 2 for n in kernel.shape]
            blur = linop.CircularConvolve(snp.array(kernel.astype(np.float32)), observed.shape, h_center=centre)
            solvers[penalty] = ADMM(
                f=loss.SquaredL2Loss(y=start, A=blur, scale=MU / 2),
                g_list=[functional.L21Norm()],
                C_list=[linop.FiniteDifference(observed.shape, circular=True)],
                rho_list=[penalty],
                alpha=1.8,  # over-relaxation, which SPORCO has by default
                x0=start,
                subproblem_solver=CircularConvolveSolver(),
            )
        solver = solvers[penalty]
        solver.x = start
        (solver.z_list, solver.z_list_old), solver.u_list = solver.z_init(start), solver.u_init(start)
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
