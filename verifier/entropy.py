"""The rate that the odds of `proof=entropy` prove, in double precision."""

import math

import numpy as np

from .cells import Cells
from .certificate import Json, require
from .fock import Array
from .link import Calibration, Link
from .odds import confirm_fair, read_odds
from .simulation import chances


def rate(stated: Link, calibration: Calibration, plan: Json, witness: Json, records: Json | None) -> float:
    """The raw rate of a plan's odds, which `witness` shows to be fair under this calibration."""
    link, query = stated.calibrated(calibration), stated.query
    cells = Cells(link)
    odds = read_odds(plan, witness, link, cells)
    confirm_fair(link, cells, odds)

    # `tests` and `keys` are the shares of the records among the rounds of their kind.
    gamma, n, keys = odds.test, link.rounds, None
    if records is None:
        tests = _simulated(link, cells)
    else:
        counts = records.members("test key")
        tests = np.array([row.numbers(cells.side**2 + 1, 0) for row in counts["test"].items(len(odds.of_tests))])
        key_counts = np.array(counts["key"].numbers(len(odds.of_keys), 0))
        is_counted = not (tests % 1).any() and not (key_counts % 1).any()
        require(is_counted and tests.sum() >= 1000, "the records must be whole numbers, with 1000 tests")
        n = tests.sum() + key_counts.sum()
        if key_counts.any():
            gamma, keys = tests.sum() / n, key_counts / key_counts.sum()
        tests = tests / tests.sum()

    # For each class, Z and symbol.
    table, classes = cells.table(tests), range(1, len(odds.of_keys))
    joint = np.array([[table[:, part == record].sum(axis=1) for part in cells.parts] for record in classes])
    if keys is None:
        keys = np.append(tests[:, 0].sum(), joint.sum(axis=(1, 2)))
    unknown = _entropy(joint.sum(axis=2)) - _entropy(joint.sum(axis=(1, 2)))
    known = _entropy(joint) - _entropy(joint.sum(axis=1))
    leak = (1 - gamma) * (2 * (1 - keys[0]) - float(link.beta) * (unknown - known))
    if "leak" in query:
        leak = query["leak"]
        require(leak >= (1 - gamma) * known, "the leak is below H(Z|X, T)")

    norm = odds.theta * np.trace(odds.marginal)
    require(norm > -1, "the marginal's norm is not positive")
    mean = gamma * np.sum(tests * np.log(odds.of_tests)) + (1 - gamma) * keys @ np.log(odds.of_keys)
    earnings = (mean - math.log1p(norm)) / (odds.theta * math.log(2))
    return float(earnings - leak - (query.verification_bits - math.log2(query.epsilon("eps_h")) / odds.theta) / n)


def _simulated(link: Link, cells: Cells) -> Array:
    """The chance of each symbol with each outcome."""
    rows = chances(link, cells.edges)
    along = np.array(rows, float)
    return np.array(
        [
            float(weight) * np.append(float(1 - sum(rows[j]) * sum(rows[k])), np.outer(along[j], along[k]))
            for j, k, weight in link.source.symbols
        ]
    )


def _entropy(shares: Array) -> float:
    """−Σ p log p."""
    return float(-np.sum(shares[shares > 0] * np.log2(shares[shares > 0])))
