#!/usr/bin/env python3
"""Times mushnet's LDLT, MKL PARDISO and SciPy's SuperLU on the same systems, in one run.

    pip install numpy scipy pypardiso
    python benches/pardiso.py [--threads 2] [GRAINS ...]

Each solver gets the scaled system of a sealed tension test. A time is the best of several, for one
numeric factorisation and the solves that bring the backward error within ten times mushnet's.
PARDISO runs as symmetric indefinite and keeps its analysis; SciPy cannot keep SuperLU's.
The row "mushnet, checked" adds what a simulation adds: scaling, refinement and residual checks.
"""

import argparse
import ctypes
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse.linalg

MAX_SOLVES = 3


class System:
    """A system that the benchmark exports, with mushnet's answer and times."""

    def __init__(self, grains):
        with tempfile.TemporaryDirectory() as name:
            command = ["cargo", "bench", "--quiet", "--bench", "solvers", "--"]
            command += ["--export", str(grains), name]
            subprocess.run(command, cwd=Path(__file__).parent, check=True)
            folder = Path(name)
            self.lower = scipy.io.mmread(folder / "lower.mtx").tocsc()
            self.rhs = scipy.io.mmread(folder / "rhs.mtx").ravel()
            self.solution = scipy.io.mmread(folder / "solution.mtx").ravel()
            self.times = json.loads((folder / "times.json").read_text())
        self.lower.sort_indices()
        self.full = (self.lower + scipy.sparse.tril(self.lower, -1).T).tocsc()

    def error(self, x):
        """The normwise backward error, in the maximum norm."""
        size = abs(self.full).sum(axis=1).max() * abs(x).max() + abs(self.rhs).max()
        return abs(self.rhs - self.full @ x).max() / size


def pardiso(system):
    """Analyses, and returns a function that factors and returns a function that solves."""
    import pypardiso  # Late, since MKL reads its number of threads as it loads.

    solver = pypardiso.PyPardisoSolver(mtype=-2)
    # Own settings; METIS; no refinement of its own; Bunch-Kaufman pivoting; indices from zero.
    # Pivots are perturbed only below 1e-16: the default of 1e-8 costs it accuracy and solves here.
    for index, value in {1: 1, 2: 2, 8: 0, 10: 16, 21: 1, 35: 1}.items():
        solver.set_iparm(index, value)
    # The columns of the lower triangle are the rows of the upper one.
    starts, indices = (a.astype(np.int32) for a in (system.lower.indptr, system.lower.indices))

    def call(phase, rhs):
        # Straight to MKL: the wrapper would copy the pattern on the clock.
        x, status = np.zeros_like(rhs), np.zeros(1, np.int32)
        number = lambda value: ctypes.byref(ctypes.c_int32(value))
        array = lambda values: np.ctypeslib.as_ctypes(values)
        solver.libmkl.pardiso(
            array(solver.pt), number(1), number(1), number(-2), number(phase), number(len(rhs)),
            array(system.lower.data), array(starts), array(indices), None, number(1),
            array(solver.iparm), number(0), array(rhs), array(x), array(status),
        )
        if status[0] != 0:
            raise RuntimeError(f"PARDISO failed in phase {phase} with error {status[0]}")
        return x

    def factor():
        call(22, system.rhs)
        return lambda rhs: call(33, rhs)

    call(11, system.rhs)
    return factor


def superlu(system):
    """The same for SuperLU, in its mode for symmetric patterns."""
    options = dict(permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    return lambda: scipy.sparse.linalg.splu(system.full, **options).solve


def measure(system, factor, target):
    """Seconds, solves and error. The residuals are computed off the clock."""
    start = time.perf_counter()
    solve = factor()
    seconds, x = time.perf_counter() - start, np.zeros_like(system.rhs)
    for solves in range(1, MAX_SOLVES + 1):
        residual = system.rhs - system.full @ x
        start = time.perf_counter()
        x += solve(residual)
        seconds += time.perf_counter() - start
        if (error := system.error(x)) <= target:
            break
    return seconds, solves, error


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("grains", type=int, nargs="*", default=[2_000, 20_000, 200_000])
    parser.add_argument("--threads", type=int, default=2)
    arguments = parser.parse_args()
    os.environ["MKL_NUM_THREADS"] = os.environ["RAYON_NUM_THREADS"] = str(arguments.threads)

    print("| Grains | Solver | Time (ms) | Over mushnet | Solves | Backward error |")
    print("|---|---|---|---|---|---|")
    for grains in arguments.grains:
        system = System(grains)
        ours, error = system.times["bare"], system.error(system.solution)
        rows = {"mushnet": (ours, 1, error), "mushnet, checked": (system.times["checked"], "", None)}
        for name, prepare in {"PARDISO": pardiso, "SuperLU": superlu}.items():
            factor, repeats = prepare(system), range(system.times["repeats"])
            rows[name] = min(measure(system, factor, 10 * error) for _ in repeats)
        for name, (seconds, solves, left) in rows.items():
            cells = [f"{grains:,}", name, f"{1e3 * seconds:.2f}", f"{seconds / ours:.2f}", str(solves)]
            print("|", " | ".join(cells + ["" if left is None else f"{left:.1e}"]), "|", flush=True)


if __name__ == "__main__":
    main()
