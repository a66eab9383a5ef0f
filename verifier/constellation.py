"""Alice's points and their weights."""

import math
import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from flint import acb, arb

from .balls import total
from .certificate import Rejected, require


class Symbol(NamedTuple):
    """One point: where its real and imaginary parts stand among the levels, and its chance."""

    re: int
    im: int
    weight: arb


@dataclass(frozen=True)
class Constellation:
    """The points share their parts, which are called levels, so that sums over Bob's bins can be shared too."""

    levels: list[arb]
    symbols: list[Symbol]
    is_product: bool = False
    """Whether the real and the imaginary part are independent."""

    @property
    def points(self) -> list[acb]:
        """Each α_x."""
        return [acb(self.levels[symbol.re], self.levels[symbol.im]) for symbol in self.symbols]

    def photons(self, symbol: Symbol) -> arb:
        """|α_x|²."""
        return self.levels[symbol.re] * self.levels[symbol.re] + self.levels[symbol.im] * self.levels[symbol.im]

    @property
    def mean_photons(self) -> arb:
        """n̄."""
        return total(symbol.weight * self.photons(symbol) for symbol in self.symbols)

    def scaled(self, factor: arb) -> "Constellation":
        """The same with every amplitude multiplied by `factor`."""
        return replace(self, levels=[level * factor for level in self.levels])

    def normalised(self, mean_photons: arb) -> "Constellation":
        """The same with weights that sum to 1, and with this n̄."""
        weight = total(symbol.weight for symbol in self.symbols)
        weighted = replace(self, symbols=[Symbol(re, im, own / weight) for re, im, own in self.symbols])
        return weighted.scaled((mean_photons / weighted.mean_photons).sqrt())


def named(modulation: str, shaping: float | None) -> Constellation:
    """The constellation of a `modulation`. A `shaping` of None stands for binomial weights."""
    name = {"bpsk": "2psk", "qpsk": "4psk"}.get(modulation, modulation)
    if name in ("16qam", "32qam", "64qam", "256qam", "1024qam"):
        return _qam(int(name[:-3]), shaping)
    require(re.fullmatch("[0-9]{1,2}psk", name) and 2 <= int(name[:-3]) <= 64, f"{modulation!r} is no modulation")
    return _psk(int(name[:-3]))


def _psk(size: int) -> Constellation:
    """Angles are counted in steps of π/2M, and a sine is the cosine of an angle M steps less."""
    angles = [4 * x + (0 if size == 2 else 2) for x in range(size)]
    folded = [[min(step % (4 * size), -step % (4 * size)) for step in (angle, angle - size)] for angle in angles]
    steps = sorted({step for pair in folded for step in pair})
    symbols = [Symbol(steps.index(re), steps.index(im), arb(1)) for re, im in folded]
    return Constellation([(arb(step) / (2 * size)).cos_pi() for step in steps], symbols, size in (2, 4))


def _qam(size: int, shaping: float | None) -> Constellation:
    """A square, which for 32 points lacks its corners."""
    width = 6 if size == 32 else math.isqrt(size)
    levels = [arb(2 * j + 1 - width) for j in range(width)]
    if shaping is None:
        weights = [arb(math.comb(width - 1, j)) for j in range(width)]
    else:
        weights = [(-level * level * shaping).exp() for level in levels]
    places = [(j, k) for j in range(width) for k in range(width) if size != 32 or not {j, k} <= {0, 5}]
    return Constellation(levels, [Symbol(j, k, weights[j] * weights[k]) for j, k in places], size != 32)


def listed(points: str) -> Constellation:
    """The constellation of the key `points`."""
    try:
        triples = [(float(x), float(y), float(w)) for x, y, w in (point.split(":") for point in points.split("~"))]
    except ValueError as error:
        raise Rejected("points must be a list of re:im:weight") from error
    require(all(math.isfinite(x + y + w) and w > 0 for x, y, w in triples), "points must be finite, with weights")
    require(2 <= len({(x, y) for x, y, _ in triples}) == len(triples) <= 1024, "points must be 2 to 1024 distinct ones")
    parts = sorted({part for x, y, _ in triples for part in (x, y)})
    symbols = [Symbol(parts.index(x), parts.index(y), arb(w)) for x, y, w in triples]
    return Constellation([arb(part) for part in parts], symbols)
