"""Operators on Fock states, in double precision and with no error bounds."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .certificate import Undecided
from .constellation import Constellation

Array = NDArray[Any]
MAX_STATES = 600
# What is added to a diagonal for rounding. The rate is charged for it.
ROUNDING = 1e-12
NODES, WEIGHTS = np.polynomial.legendre.leggauss(24)


def binomial(t: float, size: int) -> Array:
    """Entry (n, k) is the chance that k of n photons pass a loss t."""
    table = np.zeros((size, size))
    table[0, 0] = 1
    for n in range(1, size):
        table[n] = (1 - t) * table[n - 1] + t * np.roll(table[n - 1], 1)
    return table


def chances_within(edge: float, t: float) -> Array:
    """μ(N, edge) for each N that this verifier takes."""
    counts = np.arange(1, 3 * MAX_STATES)
    poisson = np.exp(np.cumsum(np.log(edge**2 / counts)) - edge**2)
    exceeds = np.cumsum(poisson[::-1])[::-1]
    return np.asarray(binomial(t, MAX_STATES + 1)[1:] @ exceeds[: MAX_STATES + 1])


def first_cutoff(is_enough: Iterable[bool]) -> int:
    """The first N that is enough."""
    for photons, found in enumerate(is_enough):
        if found:
            return photons
    raise Undecided(f"Bob's mode needs more than {MAX_STATES} Fock states")


def coherent_states(source: Constellation) -> Array:
    """The matrix whose column x is √P_x|α_x⟩."""
    points = np.array([complex(point) for point in source.points])
    brightest = float(np.max(abs(points))) ** 2
    steps = points / np.sqrt(np.arange(1, brightest + 14 * math.sqrt(brightest) + 40))[:, None]
    first = np.sqrt([float(x.weight) for x in source.symbols]) * np.exp(-(abs(points) ** 2) / 2)
    return np.cumprod(np.vstack([first, steps]), axis=0)


def is_positive(matrix: Array) -> bool:
    """Whether Cholesky's algorithm completes on the Hermitian part."""
    try:
        return bool(np.isfinite(np.linalg.cholesky((matrix + matrix.conj().T) / 2)).all())
    except np.linalg.LinAlgError:
        return False


class Detector:
    """A heterodyne behind a loss t. Each quadrature falls below, between or above the `edges`."""

    def __init__(self, edges: list[float], t: float, states: int) -> None:
        self.states, self.t = states, t
        far = max(edges[-1], 2 * math.sqrt(states)) + 14
        self.intervals = [self._hermite(low, high) for low, high in pairwise([-far, *edges, far])]

    def _hermite(self, low: float, high: float) -> tuple[Array, Array]:
        """The ψ_k at the nodes of Gauss's rule on an interval, and the nodes' weights."""
        panels = math.ceil(2 * (high - low))
        half = (high - low) / panels / 2
        q = (low + half * (2 * np.arange(panels)[:, None] + 1 + NODES)).ravel()
        psi = [0 * q, np.exp(-q * q / 4) / (2 * math.pi) ** 0.25]
        for k in range(self.states - 1):
            psi.append((q * psi[-1] - math.sqrt(k) * psi[-2]) / math.sqrt(k + 1))
        return np.array(psi[1:]), np.tile(half * WEIGHTS, panels)

    def _quadrature(self, values: Array) -> Array:
        """F_kl, for the function with these values on the intervals."""
        matrix = np.zeros((self.states, self.states))
        for value, (psi, weights) in zip(values, self.intervals, strict=True):
            if value:
                matrix += (psi * (value * weights)) @ psi.T
        return matrix

    def operator(self, products: Iterable[tuple[Array, Array]]) -> Array:
        """The operator of a sum of products F(q)·G(p), each given by its values on the intervals."""
        pairs = [(self._quadrature(f), self._quadrature(g)) for f, g in products]
        along_q, along_p = (np.stack(side, axis=1) for side in zip(*pairs, strict=True))
        size, splits = self.states, np.sqrt(binomial(0.5, self.states))
        phases = np.array([1, 1j, -1, -1j])[np.arange(size + 1) % 4]
        matrix = np.zeros((size, size), complex)
        for m in range(size):
            # Only n ≤ m is computed. The columns of `left` are l, and those of `right` are n − l.
            own, (n, index) = slice(m + 1), np.tril_indices(m + 1)
            for parity in (0, 1):
                k = np.arange(m - parity, -1, -2)
                signs = (phases[m - k] / phases[parity]).real * splits[m, k]
                left = (along_q[k, :, own] * signs[:, None, None]).reshape(-1, m + 1)
                right = along_p[m - k, :, own].reshape(-1, m + 1)
                terms = (left.T @ right)[index, n - index] * splits[n, index] * phases[n - index].conj()
                matrix[m, own] += phases[parity] * np.add.reduceat(terms, np.flatnonzero(index == 0))
        return self._before_loss(matrix + np.tril(matrix, -1).conj().T)

    def _before_loss(self, matrix: Array) -> Array:
        """Pulls an operator back through the trusted loss."""
        if self.t == 1:
            return matrix
        lost, size = np.sqrt(binomial(1 - self.t, self.states)), self.states
        before = np.zeros_like(matrix)
        for k in range(size):
            before[k:, k:] += np.outer(lost[k:, k], lost[k:, k]) * matrix[: size - k, : size - k]
        return before
