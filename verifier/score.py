"""The score of `proof=general`, as balls. Entropies are in nats."""

from typing import NamedTuple

from flint import arb, arb_mat

from .balls import largest, normal_chances, total
from .bins import Demand, blur, room
from .certificate import require
from .coupling import coupling
from .link import Link

DETECTOR_PHOTONS = arb("1e-9")
RAMP = arb(1.5)


class Mode(NamedTuple):
    """A thermal mode of the reference state: its vector on (a†, b, g, b″†), and its photons."""

    vector: arb_mat
    photons: arb


def pair(a: arb, b: arb, c: arb, f: arb_mat, g: arb_mat) -> list[Mode]:
    """The two modes of a squeezed thermal state."""
    d = ((a + b + 1) * (a + b + 1) - 4 * c * c).sqrt()
    cosh = (0.5 + (a + b + 1) / (2 * d)).sqrt()
    sinh = c / (d * cosh)
    return [Mode(f * cosh - g * sinh, (d + a - b - 1) / 2), Mode(g * cosh - f * sinh, (d - a + b - 1) / 2)]


def tangent(a: arb, m: arb, c: arb, t: arb) -> tuple[arb_mat, arb, arb]:
    """G, h and V, for the reference state with Alice's photons `a`, Bob's photons `m` and the correlation `c`."""
    delta, passed, lost = DETECTOR_PHOTONS, t.sqrt(), (1 - t).sqrt()
    variance = t * m + (2 - t) * delta + 1
    e = [arb_mat([[int(i == j) for j in range(4)]]) for i in range(4)]
    y, shared = e[1] * passed + e[2] * lost + e[3], passed * lost * (delta - m)
    whole = pair(a, m, c, e[0], e[1]) + pair(delta, delta, arb(0), e[2], e[3])
    left = pair(
        a - t * c * c / variance,
        t * delta + (1 - t) * m - shared * shared / variance,
        -lost * c * (1 + 2 * delta) / variance,
        e[0] - y * (passed * c / variance),
        e[2] * passed - e[1] * lost - y * (shared / variance),
    )
    matrix, h = arb_mat(4, 4), arb(0)
    for sign, modes in ((1, whole), (-1, left)):
        for vector, photons in modes:
            require(photons > 0, "the plan's reference state does not exist")
            steepness = (1 + 1 / photons).log()
            matrix += vector.transpose() * vector * (sign * steepness)
            h += sign * ((1 + photons).log() - steepness / 2)
    return matrix, h + (matrix[2, 2] + (1 - t) * matrix[3, 3]) / 2, variance


class Score:
    """The score for a plan's η₀, u₀ and window. Its price is given where it is needed."""

    def __init__(self, link: Link, eta: arb, u: arb, window: int) -> None:
        source, t = link.source, link.t
        require(t > 0.000999, "a trusted detector must pass at least 0.001 of the light")
        (k, residual), photons = coupling(source), source.mean_photons
        w, direct = residual + arb("1e-14"), eta.sqrt() * photons
        g, h, variance = tangent(photons, eta * photons + u, largest([k * direct - (w * u).sqrt(), direct / 100]), t)
        aa, ab, bb, av, bv, vv = g[0, 0], g[0, 1], g[1, 1], t.sqrt() * g[0, 3], t.sqrt() * g[1, 3], t * g[3, 3]

        c = -ab
        zeta = abs(c) * (u / w).sqrt()
        epsilon, kappa = zeta / 1000, c * c / zeta
        self.steepness = lam = bb + kappa
        require(lam > 0, "the plan's score does not fall away from the expected outcome")
        self.gain = mu = (c * k + kappa * eta.sqrt()) / lam
        f = aa * photons + (zeta + epsilon) * w
        e, e_slope = h + (aa - bb + vv) / 2 - kappa, kappa * eta - lam * mu * mu
        self.symbol_cost = f + e, e_slope

        chances = normal_chances(link.edges(window), arb(0), variance)
        self.surprisals = [-chance.log() for chance in chances]
        self.outside_surprisal = -(1 - total(chances) * total(chances)).log()
        most_surprising = largest([self.outside_surprisal, 2 * self.surprisals[0]])

        edge, reach = window * link.width / (2 * t.sqrt()), arb(2).sqrt() * largest(map(abs, source.levels))
        far, shift = edge + RAMP, abs(mu) * reach
        filtered = (
            (c * c * eta / (zeta + epsilon) - e_slope) * source.photons(x) + most_surprising - e for x in source.symbols
        )
        cap = (
            lam * (far + shift) * (far + shift) / 2
            + largest([arb(0), *filtered])
            + (abs(bv - bb - kappa) * far + abs((av - ab) * k + kappa * eta.sqrt()) * reach) / RAMP
            + (largest([arb(0), bb - 2 * bv + vv]) + kappa + av * av / epsilon) / (2 * RAMP * RAMP)
        )

        demand = Demand(link, window, edge, shift, 2 * cap / lam, arb(0))
        omega, spread = 2 * arb.pi() / link.width, 1 - t / 2
        lever = t.sqrt() * (edge + shift) + omega * spread + 1 / omega
        ripple = 6 * (-omega * omega * spread / 2).exp() * lever / (omega * t)
        self.demand = demand._replace(margin=largest([arb("1e-8"), 4 * room(demand)]) + ripple)
        self.link = link

    def of_symbol(self, photons: arb) -> arb:
        """−f − e_x, for a symbol with so many photons."""
        return -self.symbol_cost[0] - self.symbol_cost[1] * photons

    def of_bins(self, level: arb) -> list[arb]:
        """−ln Q_j − λD_j/2 for each bin of the window, if this is the real or the imaginary part of α_x."""
        link, extra = self.link, self.demand.margin - blur(self.link)
        m, root = self.gain * arb(2).sqrt() * level, link.t.sqrt()
        distances = [q / root - m for q in link.centres(self.demand.window)]
        return [own - self.steepness * (d * d + extra) / 2 for own, d in zip(self.surprisals, distances, strict=True)]

    def of_outside(self, price: arb) -> arb:
        """The score of a round outside, without the part of its symbol."""
        return self.outside_surprisal - self.steepness * (price + self.demand.margin)

    def of_terms(self) -> list[arb]:
        """The score of a round inside, without −ln Q, as multiples of its four terms."""
        lam, mu, t = self.steepness, self.gain, self.link.t
        constant = lam * (blur(self.link) - self.demand.margin) - self.symbol_cost[0]
        return [constant, -self.symbol_cost[1] - lam * mu * mu, -lam / (2 * t), lam * mu / t.sqrt()]
