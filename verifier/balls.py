"""Ball arithmetic: each `arb` is a midpoint and a radius that is proven to hold the exact value."""

from collections.abc import Iterable
from functools import reduce

from flint import arb, ctx

# The bits of a midpoint. Overlaps of many coherent states lose most of them.
ctx.prec = 512
# The most terms of a power series.
ctx.cap = 2048


def total(terms: Iterable[arb]) -> arb:
    """The sum."""
    return sum(terms, arb(0))


def largest(values: Iterable[arb]) -> arb:
    """A ball that holds the maximum."""
    return reduce(arb.max, values)


def least(values: Iterable[arb]) -> arb:
    """A ball that holds the minimum."""
    return reduce(arb.min, values)


def log2(value: arb) -> arb:
    """The logarithm to base 2."""
    return value.log() / arb.const_log2()


def tail(z: arb) -> arb:
    """The chance that a standard normal variable exceeds `z`."""
    return (z / arb(2).sqrt()).erfc() / 2


def normal_chances(edges: list[arb], mean: arb, variance: arb) -> list[arb]:
    """The chance that a normal variable falls between each edge and the next."""
    scaled = [(edge - mean) / variance.sqrt() for edge in edges]
    # Each chance is a difference of two small tails, so that far bins keep their digits.
    above, below = [tail(z) for z in scaled], [tail(-z) for z in scaled]
    return [above[j] - above[j + 1] if scaled[j] > 0 else below[j + 1] - below[j] for j in range(len(edges) - 1)]


def entropy(chances: Iterable[arb]) -> arb:
    """−Σ p log p in bits. A chance that may be 0 adds at most 2√p."""
    return total(-p * log2(p) if p > 0 else arb(0).union(2 * p.abs_upper().sqrt()) for p in chances)
