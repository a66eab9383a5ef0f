"""The source, the channel and the detector that a query describes."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from flint import arb

from . import constellation
from .certificate import require
from .constellation import Constellation
from .query import Query


class Calibration(NamedTuple):
    """The true shot noise and amplitude over the stated ones, s and a."""

    shot_noise: float
    alpha: float


STATED = Calibration(1.0, 1.0)


@dataclass(frozen=True)
class Link:
    """Everything is in the units of the ideal heterodyne that follows the trusted loss."""

    query: Query
    source: Constellation
    transmittance: arb
    noise: arb
    t: arb
    range: arb
    bins: int

    @property
    def width(self) -> arb:
        """Δ."""
        return 2 * self.range / self.bins

    def edges(self, bins: int) -> list[arb]:
        """The edges of so many central bins."""
        return [self.width * (j - bins / 2) for j in range(bins + 1)]

    def centres(self, bins: int) -> list[arb]:
        """Their centres."""
        return [edge + self.width / 2 for edge in self.edges(bins)[:-1]]

    def calibrated(self, calibration: Calibration) -> "Link":
        """The true source and detector. The channel changes so that each bin keeps its chance."""
        s, a = arb(calibration.shot_noise), arb(calibration.alpha)
        return replace(
            self,
            source=self.source.scaled(a),
            range=self.range / s.sqrt(),
            transmittance=self.transmittance / (s * a * a),
            noise=(1 + self.noise) / s - 1,
        )

    @property
    def rounds(self) -> float:
        """The n of a simulation, which may be infinite."""
        query = self.query
        if "seconds" not in query:
            return query["n"]
        if query["seconds"] == math.inf:
            return math.inf
        rounds = math.floor(float(f"{query['seconds'] * (query['clock'] * (1 - query['overhead'])):.11e}"))
        require(rounds >= 1000, "a block needs 1000 rounds")
        return rounds

    @property
    def dropped(self) -> float:
        """The share of the frames that a simulation leaves out."""
        return self.query["fer"] if self.query.word("failed") == "dropped" and not self.query.is_measured else 0

    @property
    def beta(self) -> arb:
        """β, less the frames that are disclosed."""
        return self.query["beta"] * (1 - arb(self.query["fer"] - self.dropped))


def link_of(query: Query) -> Link:
    """Works out the quantities that the keys spell."""
    photons = arb(query["va"]) / 2 if "va" in query else arb(query["alpha"]) ** 2
    if "points" in query:
        source = constellation.listed(query.given["points"])
    else:
        shaping = None if query.given.get("shaping") == "binomial" else query["shaping"]
        source = constellation.named(query.given.get("modulation", "qpsk"), shaping)

    loss = arb(query["km"]) * query["db_per_km"] if "km" in query else arb(query["loss"])
    eta = arb(query["transmittance"]) if "transmittance" in query else arb(10) ** (-loss / 10)
    efficiency, electronic = arb(query["det_eff"]), arb(query["det_noise"])
    units = {"xi_in": eta / 2, "xi_out": arb(0.5), "xi_det": 1 / (2 * efficiency)}
    u = next((query[key] * unit for key, unit in units.items() if key in query), arb(query["noise"]))
    kept = arb(-query["phase_noise"]).exp() / (1 + arb(query["fading"]))
    eta, u = kept * eta, u + (1 - kept) * eta * photons

    bins = min(2 ** query.whole("bits"), 4096) if "bits" in query else query.whole("bins")
    source, reach = source.normalised(photons), arb(query["range"])
    if query.word("detector") == "untrusted":
        return Link(query, source, efficiency * eta, efficiency * u + electronic, arb(1), reach, bins)
    t = efficiency / (1 + electronic)
    return Link(query, source, t * eta, t * u, t, reach / (1 + electronic).sqrt(), bins)
