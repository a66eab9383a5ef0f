"""The cells, the records and Alice's basis of `proof=entropy`."""

import numpy as np
from flint import arb

from .certificate import require
from .constellation import Constellation
from .fock import Array
from .link import Link


def steps_of_edges(link: Link) -> list[int]:
    """The cells' edges in ascending order, counted in bins from 0."""
    require(link.bins % 2 == 0, "proof=entropy needs an even number of bins")
    run = max(1, int(0.75 / (2 * link.query["range"] / link.bins) + 0.5))
    return sorted({sign * min(j * run, link.bins // 2) for j in range(9) for sign in (1, -1)})


class Cells:
    """Tables over the cells have q down and p across, from the most negative."""

    def __init__(self, link: Link) -> None:
        self.edges: list[arb] = [link.width * step for step in steps_of_edges(link)]
        self.side = len(self.edges) - 1
        half = self.side // 2
        self.levels = levels = min(link.query.whole("levels"), half)
        level = np.minimum(np.arange(half), levels - 1)
        quadrant = np.pad(1 + levels * level[:, None] + level, (half, 0))
        # np.rot90 moves the entry of (q, p) to (−p, q), so it is a turn.
        self.parts = [np.rot90(quadrant, turns) for turns in range(4)]
        """For each Z, the key record of each cell in its quadrant, and 0 elsewhere."""
        self.key_records: Array = np.sum(self.parts, axis=0)
        self.pairs = [(1 + levels * j + k, 1 + levels * k + j) for k in range(levels) for j in range(k + 1)]
        """Each class that has a floor, with its mirror image."""

    def table(self, of_outcomes: Array) -> Array:
        """Lays numbers for the outcomes out over the cells, without that of `outside`."""
        return of_outcomes[..., 1:].reshape(*of_outcomes.shape[:-1], self.side, self.side)


def symmetries(source: Constellation) -> tuple[list[int], list[int]]:
    """The symbol that a turn takes each symbol to, and the same for the mirror."""
    points, weights = [complex(point) for point in source.points], [float(x.weight) for x in source.symbols]
    require(len(points) <= 16 and 0 not in points, "proof=entropy takes at most 16 points, and none at 0")
    symbols = {symbol: x for x, symbol in enumerate(zip(points, weights, strict=True))}
    turn = [symbols.get((1j * point, weight), -1) for point, weight in symbols]
    mirror = [symbols.get((point.conjugate(), weight), -1) for point, weight in symbols]
    require(-1 not in turn + mirror, "proof=entropy needs points that a turn and a mirror leave unchanged")
    return turn, mirror


def alices_basis(turn: list[int], mirror: list[int]) -> Array:
    """Entry (a, x) is c_a(x), so column x is ψ_x."""
    vectors: list[Array] = []
    for residue in range(4):
        used: set[int] = set()
        for first in range(len(turn)):
            if first in used:
                continue
            orbit = [first, turn[first], turn[turn[first]], turn[turn[turn[first]]]]
            o = np.zeros(len(turn), complex)
            o[orbit] = [(1, -1j, -1, 1j)[residue * j % 4] for j in range(4)]
            kept = [v / np.linalg.norm(v) for v in (o + o[mirror].conj(), 1j * (o - o[mirror].conj())) if v.any()]
            vectors += kept[:1] if mirror[first] in orbit else kept
            used |= {*orbit, *(mirror[x] for x in orbit)}
    return np.array(vectors)
