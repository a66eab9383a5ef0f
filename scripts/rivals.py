"""Times the packages qkd and QICS on the problem of `proof=lin`, for `cargo xtask bench`.

Usage: rivals.py ALPHA TRANSMITTANCE XI_IN FOCK_STATES. Prints one JSON object a line, with H(Z|E) in bits.
"""

import json
import math
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import qics
import qkd
from numpy.typing import NDArray

Operator = NDArray[np.complex128]

# Its quickest answer, and one that comes near the optimum.
QKD_STEPS = (1, 6)
QICS_GAP = 1e-6


class Link(NamedTuple):
    alpha: float
    transmittance: float
    excess_noise: float
    states: int


def by_qkd(link: Link, steps: int) -> float:
    settings = (link.alpha, link.transmittance, link.excess_noise, link.states - 1)
    return float(qkd._core.dm_secure(4, *settings, 0.0, 0.0, 1.0, 1e-10, steps, 1e-8)[1])


def quadrant_root(states: int, turns: int) -> Operator:
    """The square root of the POVM element of the quadrant around the `turns`th symbol."""
    element = np.zeros((states, states), dtype=complex)
    for m, n in np.ndindex(states, states):
        radial = math.gamma((m + n) / 2 + 1) / math.sqrt(math.factorial(m) * math.factorial(n))
        element[m, n] = radial * np.sinc((m - n) / 4) * 1j ** (turns * (m - n)) / 4
    values, vectors = np.linalg.eigh(element)
    root: Operator = (vectors * np.sqrt(values.clip(0))) @ vectors.conj().T
    return root


def constraints(link: Link) -> list[tuple[Operator, float]]:
    """Alice's state, and Bob's first and second moments for each symbol."""
    sent = link.alpha * 1j ** np.arange(4)
    lowering = np.diag(np.sqrt(np.arange(1, link.states)), 1).astype(complex)
    noise = link.transmittance * link.excess_noise / 2
    means: list[tuple[Operator, complex, bool]] = []
    for x, y in zip(*np.triu_indices(4), strict=True):
        overlap = np.exp(sent[x].conjugate() * sent[y] - link.alpha**2) / 4
        means.append(
            (np.kron(np.outer(np.eye(4)[x], np.eye(4)[y]), np.eye(link.states)).astype(complex), overlap, x == y)
        )
    for symbol, mean in enumerate(sent * math.sqrt(link.transmittance)):
        given = np.diag(np.eye(4)[symbol]).astype(complex)
        means.append((np.kron(given, lowering).astype(complex), mean / 4, False))
        means.append((np.kron(given, lowering @ lowering).astype(complex), mean**2 / 4, False))
        means.append((np.kron(given, lowering.T @ lowering).astype(complex), (abs(mean) ** 2 + noise) / 4, True))
    rows = []
    for operator, value, is_hermitian in means:
        for phase in (1,) if is_hermitian else (1, -1j):
            turned = phase * operator
            rows.append(((turned + turned.conj().T) / 2, complex(phase * value).real))
    return rows


def by_qics(link: Link) -> float:
    key_map = np.vstack([np.kron(np.eye(4), quadrant_root(link.states, turns)) for turns in range(4)])
    rows = constraints(link)
    matrix = np.array([[0.0, *qics.vectorize.mat_to_vec(operator).ravel()] for operator, _ in rows])
    objective = np.eye(matrix.shape[1], 1)
    cone = qics.cones.QuantKeyDist([key_map], 4, iscomplex=True)
    model = qics.Model(c=objective, A=matrix, b=np.array([[value] for _, value in rows]), cones=[cone])
    result = qics.Solver(model, verbose=0, tol_gap=QICS_GAP, tol_feas=QICS_GAP).solve()
    return float(result["d_obj"]) / math.log(2)


def report(tool: str, solve: Callable[[], float]) -> None:
    start = time.perf_counter()
    entropy = solve()
    print(json.dumps({"tool": tool, "seconds": time.perf_counter() - start, "entropy": entropy}), flush=True)


def main() -> None:
    alpha, transmittance, excess_noise, states = sys.argv[1:]
    link = Link(float(alpha), float(transmittance), float(excess_noise), int(states))
    # QICS compiles its kernels on first use, which is not timed.
    by_qics(link._replace(states=4))
    report("QICS 1.1.3", lambda: by_qics(link))
    for steps in QKD_STEPS:
        report(f"qkd 0.2.0, steps={steps}", partial(by_qkd, link, steps))


if __name__ == "__main__":
    main()
