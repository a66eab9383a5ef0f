"""Proves that the bins of `proof=general` pay for the true square, at every position ξ of Bob's mode."""

import math
from itertools import pairwise
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly, arb_series

from .balls import largest, tail
from .certificate import require
from .link import Link

TERMS = 18
# Half the length of a piece of the line.
RADIUS = 0.25
# The n-th derivative of a normal average of variance ½ or more is at most √(2ⁿn!), for a function of size 1.
REMAINDER = (arb(2).sqrt() * RADIUS) ** TERMS / arb(math.factorial(TERMS)).sqrt()
# The deviations past the window from which one bound covers the rest of the line.
TAIL = arb(5)


class Demand(NamedTuple):
    """What the bins must pay for, in units of λ/2."""

    link: Link
    window: int
    edge: arb
    """X."""
    shift: arb
    """S."""
    cap: arb
    """2K/λ."""
    margin: arb


class Bound(NamedTuple):
    """One Bernstein coefficient of the difference, at the worst m. It is `rest` + price·`outside`."""

    rest: arb
    outside: arb


def blur(link: Link) -> arb:
    """B."""
    return (1 - link.t + link.width * link.width / 12) / link.t


def room(demand: Demand) -> arb:
    """E: the room that cvrate leaves for its own rounding. It enters the margin and the least price."""
    y = demand.edge + 6 / demand.link.t.sqrt() + demand.shift
    steps = 4 * y * y + blur(demand.link) + 5 * demand.cap
    return (arb("1e-16") + 2.0**-44) * steps + 2.0**-52 * demand.window * y * y


class BinCheck:
    """Finitely many bounds, of which the least is below the difference for every ξ and m."""

    def __init__(self, demand: Demand) -> None:
        self.demand, t = demand, demand.link.t
        self.dearest_bin = (demand.edge + demand.shift) * (demand.edge + demand.shift)
        self.bounds = [Bound(demand.margin - demand.cap - blur(demand.link) * tail(TAIL), 1 - tail(TAIL))]
        start, end = 0.0, demand.edge + TAIL * ((1 - t / 2) / t).sqrt()
        while not end < start:
            self.bounds += _piece(demand, start + RADIUS)
            start += 2 * RADIUS

    def confirm(self, price: arb) -> None:
        """Rejects a price that is not proven to be enough."""
        demand = self.demand
        require(price >= self.dearest_bin, "the plan's price is below the cost of a bin")
        require(demand.cap >= self.dearest_bin, "the plan's cap is below the cost of a bin")
        # Without the margin, a bin costs −B to the price, and the ideal outcome 0 to the cap.
        error = REMAINDER * (price + blur(demand.link) + demand.cap)
        is_paid = all(rest + price * outside >= error for rest, outside in self.bounds)
        require(is_paid, "the plan's bins and price do not pay for every position of Bob's mode")

    def usual_price(self) -> arb:
        """The price that a plan takes under another calibration. It is only a proposal."""
        wanted = room(self.demand)
        needs = [(wanted - rest) / outside for rest, outside in self.bounds if outside > 1e-13]
        return (largest([self.dearest_bin, *needs]) * 1.001).mid()


def _piece(demand: Demand, middle: float) -> list[Bound]:
    """The bounds for one piece. Each mean is a power series in (ξ − middle)/RADIUS."""
    link, root = demand.link, demand.link.t.sqrt()
    xi = arb_series([middle, RADIUS], prec=TERMS)

    # The detector: the chance of `outside`, and the means of q_j/√t and of its square less B.
    below = [_below((edge - xi * root) / (1 - link.t / 2).sqrt()) for edge in link.edges(demand.window)]
    inside = below[-1] - below[0]
    first, second = xi * 0, -inside * blur(link)
    for (low, high), q in zip(pairwise(below), link.centres(demand.window), strict=True):
        first += (high - low) * (q / root)
        second += (high - low) * (q * q / link.t)

    # The ideal outcome, of variance ½: the same chance, and the means of q₀ and q₀² within ±X.
    ideal = _below((demand.edge - xi) * arb(2).sqrt()) - _below((-demand.edge - xi) * arb(2).sqrt())
    upper, lower = ((-(xi - edge) * (xi - edge)).exp() / (2 * arb.pi().sqrt()) for edge in (demand.edge, -demand.edge))
    ideal_first = xi * ideal - upper + lower
    ideal_second = xi * ideal_first + ideal / 2 - (upper + lower) * demand.edge

    # The difference is constant − 2m·linear + m²·square + price·outside.
    constant = second - ideal_second - (1 - ideal) * demand.cap + demand.margin
    series = (constant, first - ideal_first, inside - ideal, 1 - inside)
    coefficients = BERNSTEIN * arb_mat([[own[n] for own in series] for n in range(TERMS)])
    return [Bound(c + _least_over_m(b, a, demand.shift), outside) for c, b, a, outside in coefficients.tolist()]


def _below(z: arb_series) -> arb_series:
    """Φ(z)."""
    return (1 + (z / arb(2).sqrt()).erf()) / 2


def _least_over_m(linear: arb, square: arb, shift: arb) -> arb:
    """A lower bound on m²·square − 2m·linear for |m| ≤ shift."""
    a, b, s = square.lower(), linear.abs_upper(), shift.upper()
    return s * (a * s - 2 * b) if a * s <= b else -b * b / a


def _bernstein() -> arb_mat:
    """Turns a polynomial's coefficients into its Bernstein coefficients on [−1, 1]."""
    degree = TERMS - 1
    rows = [arb_poly([1, 1]) ** k * arb_poly([1, -1]) ** (degree - k) for k in range(TERMS)]
    return arb_mat([[row[n] / math.comb(degree, n) for n in range(TERMS)] for row in rows])


BERNSTEIN = _bernstein()
