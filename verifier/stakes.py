"""The stakes of `proof=general`, and a rigorous lower bound on what they earn on the simulated channel."""

from flint import arb, arb_series

from .balls import largest, least, total
from .certificate import require
from .score import Score
from .simulation import chances

LEAST_STAKE = 0.000999


class Stakes:
    """A score with its price. A round's gain is s + ln(a/r), and its stake is 1 + (4θ/3)(gain − toll)."""

    def __init__(self, score: Score, price: arb) -> None:
        self.link, self.window = link, window = score.link, score.demand.window
        cell = least([link.width * link.width / (2 * arb.pi()), arb(1)])
        self.r = (1 + window * window * cell).sqrt()
        self.inside_offset, self.outside_offset = (cell / self.r).log(), -self.r.log()
        self.of_bins = [score.of_bins(level) for level in link.source.levels]
        of_symbols = [score.of_symbol(link.source.photons(x)) for x in link.source.symbols]
        self.inside = [own + self.inside_offset for own in of_symbols]
        self.outside = [own + score.of_outside(price) + self.outside_offset for own in of_symbols]
        self.least_inside = least(self._with_bins([least(row) for row in self.of_bins]))
        self.least_gain = least([self.least_inside, *self.outside])

    def _with_bins(self, of_levels: list[arb]) -> list[arb]:
        """Each symbol's gain inside, if each level's bin adds this."""
        symbols = zip(self.inside, self.link.source.symbols, strict=True)
        return [own + of_levels[j] + of_levels[k] for own, (j, k, _) in symbols]

    def toll(self, theta: arb) -> arb:
        """What every round pays for the step to Rényi's entropy."""
        if theta.is_zero():
            return arb(0)
        order = theta / (0.25 - theta)
        return ((order * self.r.acosh()).cosh() - 1) / order + order * order * self.r

    def largest_theta(self) -> arb:
        """The θ that a plan falls back to under another calibration."""
        loss, z = largest([-self.least_gain, arb(1)]), arb("0.999") * 0.75 * (1 - 1e-9)
        first = least([z / loss, arb("0.1")])
        return least([first, z / (loss + self.toll(first))]).mid()

    def confirm(self, theta: arb) -> None:
        """Rejects a θ at which some stake is too small."""
        require(1 + 4 * theta / 3 * (self.least_gain - self.toll(theta)) >= LEAST_STAKE, "a stake is below 0.001")

    def mean_earnings(self, theta: arb) -> arb:
        """A ball whose lower end is below the mean earnings on the simulated channel, in nats."""
        rows, symbols = chances(self.link, self.link.edges(self.window)), self.link.source.symbols
        inside, share, toll = [total(row) for row in rows], 4 * theta / 3, self.toll(theta)
        mean = arb(0)
        for (j, k, weight), gain in zip(symbols, self.outside, strict=True):
            earned = gain if theta.is_zero() else (share * (gain - toll)).log1p() / share
            mean += weight * (1 - inside[j] * inside[k]) * (earned - self.outside_offset)
            mean -= weight * inside[j] * inside[k] * self.inside_offset

        # Inside, each gain is `top` less a drop that is never negative. Its moments give the mean of the logarithm.
        tops = [largest(row) for row in self.of_bins]
        top = largest(self._with_bins(tops))
        if theta.is_zero():
            chance, drop = self._moments_of_drop(rows, tops, top, 1)
            return mean + chance * top - drop
        stake = 1 + share * (top - toll)
        # For x ≤ x₁ < 1, ln(1 − x) ≥ −x − x²/2 − … − xⁿ/(n(1 − x₁)). Here x is the stake's share that the drop takes.
        scale, order = share / stake, 16
        while True:
            chance, *moments = self._moments_of_drop(rows, tops, top, order)
            terms = [moment * scale**n / n for n, moment in enumerate(moments, 1)]
            terms[-1] /= 1 - scale * (top - self.least_inside)
            if terms[-1] / share < 1e-12 or order == 1024:
                return mean + (chance * stake.log() - total(terms)) / share
            order *= 4

    def _moments_of_drop(self, rows: list[list[arb]], tops: list[arb], top: arb, order: int) -> list[arb]:
        """The means of the drop's powers 0 to `order`, with 0 for a round outside.

        Given the symbol, the drop is a sum of three independent parts. So their generating functions multiply.
        """

        def generating(drop: arb) -> arb_series:
            return arb_series([0, drop], prec=order + 1).exp()

        whole = zero = arb_series([], prec=order + 1)
        of_levels = [
            sum((generating(own_top - gain) * chance for gain, chance in zip(gains, row, strict=True)), zero)
            for own_top, gains, row in zip(tops, self.of_bins, rows, strict=True)
        ]
        for (j, k, weight), own_top in zip(self.link.source.symbols, self._with_bins(tops), strict=True):
            whole += generating(top - own_top) * of_levels[j] * of_levels[k] * weight
        return [whole[n] * arb.fac_ui(n) for n in range(order + 1)]
