"""The rigorous bounds of the second verifier hold the values that plainer, slower sums give."""

import json
import math

import numpy as np
import pytest
from flint import arb
from samples import frozen, text

from verifier import Rejected, verify
from verifier.balls import total
from verifier.bins import BinCheck
from verifier.certificate import read
from verifier.coupling import coupling
from verifier.link import Link, link_of
from verifier.query import Query
from verifier.score import Score
from verifier.simulation import chances
from verifier.stakes import Stakes


def link(query: str) -> Link:
    return link_of(Query(read(text(json.loads(frozen("3-plan")) | {"query": query}))))


@pytest.mark.parametrize(("size", "alpha"), [(2, 0.5), (4, 0.25), (5, 1.5)])
def test_the_coupling_of_psk_holds_its_closed_form(size: int, alpha: float) -> None:
    """The eigenvalues of τ are the Poisson weights of the photon numbers modulo M, and b steps from one to the next."""
    photons = arb(alpha) ** 2
    weights = [total((-photons).exp() * photons**n / arb.fac_ui(n) for n in range(r, 200, size)) for r in range(size)]
    steps = [(weights[r - 1], weights[r]) for r in range(size)]
    k = total(lower * (lower / upper).sqrt() for lower, upper in steps)
    residual = photons * (total(lower * lower / upper for lower, upper in steps) - k * k)
    found = coupling(link(f"modulation={'b' if size == 2 else size}psk&alpha={alpha}").source)
    assert found.k.contains(k) and found.k.rad() < 1e-17
    assert residual <= found.residual < residual + 1e-17


@pytest.mark.parametrize("share_of_largest", [1e-3, 0.5, 1])
def test_the_mean_earnings_are_just_below_the_sum_over_all_cells(share_of_largest: float) -> None:
    own = link("modulation=16qam&shaping=0.1&alpha=0.9&range=6&bins=14")
    score = Score(own, own.transmittance, arb(0.0625), 10)
    stakes = Stakes(score, BinCheck(score.demand).usual_price())
    theta, rows = stakes.largest_theta() * share_of_largest, chances(own, own.edges(10))

    def earned(gain: arb, offset: arb) -> arb:
        return (1 + 4 * theta / 3 * (gain - stakes.toll(theta))).log() * 3 / (4 * theta) - offset

    exact = arb(0)
    for (j, k, weight), inside, outside in zip(own.source.symbols, stakes.inside, stakes.outside, strict=True):
        exact += weight * (1 - total(rows[j]) * total(rows[k])) * earned(outside, stakes.outside_offset)
        for q, along_q in zip(rows[j], stakes.of_bins[j], strict=True):
            for p, along_p in zip(rows[k], stakes.of_bins[k], strict=True):
                exact += weight * q * p * earned(inside + along_q + along_p, stakes.inside_offset)
    # The score's own error bounds are a few 1e-11 wide here.
    assert exact - 1e-10 < stakes.mean_earnings(theta).lower() < exact


@pytest.mark.parametrize("detector", ["", "&detector=trusted&det_eff=0.6"])
def test_the_least_price_is_what_sampled_positions_need(detector: str) -> None:
    own = link(f"range=6&bins=24{detector}")
    demand = Score(own, arb(0.75), arb(0.0625), 20).demand
    t, width, edge, cap = float(own.t), float(own.width), float(demand.edge), float(demand.cap)
    below, centres = np.vectorize(lambda z: math.erfc(-z / math.sqrt(2)) / 2), np.array(own.centres(20), float)
    nodes, weights = np.polynomial.legendre.leggauss(200)
    needed = 0.0
    for xi in np.linspace(edge - 3, edge + 8, 500):
        bins = np.diff(below((np.array(own.edges(20), float) - math.sqrt(t) * xi) / math.sqrt(1 - t / 2)))
        density = edge * weights * np.exp(-((edge * nodes - xi) ** 2)) / math.sqrt(math.pi)
        for m in (-float(demand.shift), 0, float(demand.shift)):
            paid = bins @ ((centres / math.sqrt(t) - m) ** 2 - (1 - t + width**2 / 12) / t) + float(demand.margin)
            owed = density @ (edge * nodes - m) ** 2 + (1 - density.sum()) * cap
            needed = max(needed, (owed - paid) / (1 - bins.sum()))
    BinCheck(demand).confirm(arb(needed * 1.001))
    with pytest.raises(Rejected, match="do not pay"):
        BinCheck(demand).confirm(arb(needed * (1 - 1e-9)))


def test_a_yes_for_general_allows_no_excess() -> None:
    members = json.loads(frozen("3-plan"))
    proven = verify(text(members)).proven
    assert verify(text(members | {"raw_rate": proven})).is_rigorous
    with pytest.raises(Rejected, match="claims a raw_rate"):
        verify(text(members | {"raw_rate": proven + 1e-15}))
