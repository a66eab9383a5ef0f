"""Decides whether the odds of `proof=entropy` are fair, in double precision."""

import math
from typing import NamedTuple

import numpy as np

from .cells import Cells, alices_basis, symmetries
from .certificate import Json, require
from .fock import ROUNDING, Array, Detector, chances_within, coherent_states, first_cutoff, is_positive
from .link import Link

MEMBERS = "renyi test test_records key_records marginal floors factors"
LARGEST = 1e12


class Odds(NamedTuple):
    """The odds of a plan, with what shows that they are fair under one calibration."""

    renyi: float
    test: float
    of_tests: Array
    of_keys: Array
    marginal: Array
    floors: list[float]
    factors: list[Array]
    """The columns of each L_k, as rows."""

    @property
    def theta(self) -> float:
        """θ."""
        return self.renyi / (1 + self.renyi)


def read_odds(plan: Json, witness: Json, link: Link, cells: Cells) -> Odds:
    """The odds of `plan` with the rest of `witness`, if they have the right shapes and symmetries."""
    planned, own, size = plan.members(MEMBERS), witness.members(MEMBERS), len(link.source.symbols)
    (turn, mirror), width = symmetries(link.source), size // 4
    renyi, test = planned["renyi"].number(1e-8, 1), planned["test"].number(0.001, 0.9)
    for key, number in (("renyi", renyi), ("test", test)):
        is_typed = key not in link.query or link.query[key] == number
        require(is_typed and own[key].number() == number, f"the odds are for another {key}")
    if witness is not plan:
        require(own["test_records"].value == own["key_records"].value == [], "an end may not have odds of its own")

    tests = np.array([row.numbers(cells.side**2 + 1, 0.001, LARGEST) for row in planned["test_records"].items(size)])
    keys = np.array(planned["key_records"].numbers(cells.levels**2 + 1, 0.001, LARGEST))
    table = cells.table(tests)
    require(
        np.array_equal(table[turn], np.rot90(table, axes=(1, 2)))
        and np.array_equal(table[mirror], table[:, :, ::-1])
        and all(np.array_equal(tests[image, 0], tests[:, 0]) for image in (turn, mirror))
        and all(keys[record] == keys[image] for record, image in cells.pairs),
        "records that a turn or a mirror exchanges must have equal odds",
    )

    marginal = np.array([column.numbers(size, -LARGEST, LARGEST) for column in own["marginal"].items(size)])
    within_residues = np.kron(np.eye(4), np.ones((width, width)))
    require(np.array_equal(marginal, marginal.T * within_residues), "the marginal must be symmetric, in four blocks")

    factors = [[column.numbers(None, -LARGEST, LARGEST) for column in own.items()] for own in own["factors"].items(4)]
    rows, *others = {len(column) for factor in factors for column in factor} or {0}
    has_shape = not others and rows % width == 0 and rows <= 192 and all(len(own) <= rows + width for own in factors)
    require(has_shape, "the factors do not have the shape of a block")
    floors = own["floors"].numbers(len(cells.pairs), 1e-30, LARGEST)
    as_arrays: list[Array] = [np.array(factor).reshape(len(factor), rows) for factor in factors]
    return Odds(renyi, test, tests, keys, marginal + ROUNDING * np.eye(size), floors, as_arrays)


def confirm_fair(link: Link, cells: Cells, odds: Odds) -> None:
    """Rejects the odds unless the five matrices are positive."""
    (turn, mirror), theta, gamma = symmetries(link.source), odds.theta, odds.test
    psi, width = alices_basis(turn, mirror), len(turn) // 4
    # The four residues are orthogonal, so each has its own part of √σ.
    root, states_of_basis = np.zeros((4 * width, 4 * width)), (coherent_states(link.source) @ psi.T).real
    for part in (slice(residue * width, (residue + 1) * width) for residue in range(4)):
        _, s, vectors = np.linalg.svd(states_of_basis[:, part], full_matrices=False)
        root[part, part] = vectors.T * s @ vectors

    mu = chances_within(float(cells.edges[-1]), float(link.t))
    cutoff = first_cutoff((n + 1) % 8 == 0 and own <= (1e-8 * theta / 2) ** 2 for n, own in enumerate(mu))
    states = max(cutoff + 1, odds.factors[0].shape[1] // width)
    detector = Detector([float(edge) for edge in cells.edges], float(link.t), states)

    def operator(table: Array) -> Array:
        """Σ table[y]·M_y over the cells. Equal rows share one product."""
        padded = np.pad(table.astype(float), 1)
        rows = [row for row in np.unique(padded, axis=0) if row.any()] or [padded[0]]
        return detector.operator(((padded == row).all(axis=1), row) for row in rows)

    # E is E_∞ ⊗ I and what the cells add to it. Within a block, the four turns of a symbol add the same.
    tests, keys = (odds.of_tests - 1) / theta, (odds.of_keys - 1) / theta
    keys[1:] += 3 * odds.renyi * odds.of_keys[1:]
    at_infinity = gamma * (psi * tests[:, 0] @ psi.conj().T).real + (1 - gamma) * keys[0] * np.eye(4 * width)
    products = [((1 - gamma) * np.eye(4 * width), operator(keys[cells.key_records] - keys[0]))]
    for x in range(4 * width):
        if x < min(turn[x], turn[turn[x]], turn[turn[turn[x]]]):
            added = operator(cells.table(tests[x] - tests[x, 0]))
            products.append((4 * gamma * np.outer(psi[:, x], psi[:, x].conj()), added))

    # Each row of a block pairs one of Alice's vectors with one of Bob's Fock states.
    bob = np.arange(width * states) // width
    alice = [width * ((bob - k) % 4) + np.arange(width * states) % width for k in range(4)]
    payouts = [
        np.sum([(left[np.ix_(own, own)] * right[np.ix_(bob, bob)]).real for left, right in products], axis=0)
        for own in alice
    ]

    blocks = np.concatenate([np.full(len(factor), k) for k, factor in enumerate(odds.factors)])
    columns = np.zeros((len(blocks), 4 * width, states))
    for k, factor in enumerate(odds.factors):
        rows = factor.shape[1]
        columns[np.flatnonzero(blocks == k)[:, None], alice[k][:rows], bob[:rows]] = factor
    key_spread = 0.0
    for (record, image), floor in zip(cells.pairs, odds.floors, strict=True):
        images = columns @ ((4 if record == image else 8) * operator(cells.parts[0] == record)).T
        gram, w = np.einsum("ian,jan->ij", columns, images), odds.of_keys[record]
        for k in range(4):
            on_rows, is_own = images[:, alice[k], bob].T, blocks == k
            whole = _logarithm(on_rows, gram, 4 * floor)
            payouts[k] += (1 - gamma) * w * (whole - _logarithm(on_rows[:, is_own], gram[is_own][:, is_own], floor))
        norm = math.log(16 + 4 * np.trace(gram).real / floor)
        key_spread = max(key_spread, abs(keys[record] - keys[0]) + w * norm)

    b = gamma * np.max(abs(tests - tests[:, :1])) + (1 - gamma) * key_spread
    spare = (
        odds.marginal - root @ (at_infinity + b * (2 * math.sqrt(mu[cutoff]) + mu[cutoff]) * np.eye(4 * width)) @ root
    )
    require(is_positive(spare), "the odds are not fair against a signal that always lands outside")
    same_state = bob[:, None] == bob
    for k, (own, payout) in enumerate(zip(alice, payouts, strict=True)):
        on_block = root[np.ix_(own, own)] * same_state
        slack = spare[np.ix_(own, own)] * same_state - on_block @ payout @ on_block
        require(is_positive(slack), f"the odds are not fair: block {k} is not positive")


def _logarithm(images: Array, gram: Array, floor: float) -> Array:
    """The real part of images·φ(gram)·images†."""
    values, vectors = np.linalg.eigh(gram)
    require(np.all(values > -floor / 2), "a floor is below the rounding of its tangent")
    values = np.where(values == 0, 1e-200, values)
    turned = images @ vectors
    return np.asarray((turned * (np.log1p(values / floor) / values) @ turned.conj().T).real)
