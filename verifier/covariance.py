"""The rate that dual points prove for `proof=paper` and `proof=tight`, in double precision."""

import math
from typing import NamedTuple

import numpy as np

from .certificate import Json, require
from .coupling import coupling
from .fock import ROUNDING, Array, Detector, chances_within, coherent_states, first_cutoff, is_positive
from .link import Calibration, Link
from .runs import Statistics, read_statistics
from .simulation import chances, entropy_and_information


class Limits(NamedTuple):
    """Limits on v, c and P₀, and the penalty in bits that goes with them."""

    v: float
    c: float
    p0: float
    penalty: float


def rate(stated: Link, calibration: Calibration, duals: Json, measured: Json | None, is_tight: bool) -> float:
    """The raw rate under one calibration."""
    link, query = stated.calibrated(calibration), stated.query
    require(is_tight or query.word("detector") == "untrusted", "proof=paper takes no trusted detector")
    seen = read_statistics(measured, stated) if measured else _simulated(stated)
    of_v, of_c = 1 / calibration.shot_noise, calibration.alpha / math.sqrt(calibration.shot_noise)
    seen = seen._replace(
        v=seen.v * of_v, c=seen.c * of_c, v_variance=seen.v_variance * of_v**2, c_variance=seen.c_variance * of_c**2
    )
    shared = seen.entropy - query["leak"] if "leak" in query else float(link.beta) * seen.mutual_information
    require(shared <= seen.mutual_information + 1e-12, "the leak is below H(Y|X)")

    block = Limits(seen.v, seen.c, seen.p0, 0)
    if seen.n < math.inf:
        block = _tight_block(link, seen) if is_tight else _paper_block(link, seen)
    if block.p0 >= 0.5:
        duals.items(0)
        return shared - math.log2(link.bins**2 + 1) - block.penalty
    cutoff, limits = _tight_cutoff(link, block) if is_tight else _paper_cutoff(link, block)
    photons, correlation = _bounds(link, cutoff + 1, limits, duals)
    return shared - _holevo(link, photons, correlation) - limits.penalty - block.penalty


def _simulated(link: Link) -> Statistics:
    """The statistics of the simulated channel."""
    beta = np.array(link.centres(link.bins), float) / math.sqrt(2)
    moments = np.array(chances(link, link.edges(link.bins)), float) @ beta[:, None] ** np.arange(5)
    outside = [float(1 - sum(row)) for row in chances(link, [-link.range, link.range])]
    v = c = p0 = vv = cc = 0.0
    for j, k, chance in link.source.symbols:
        q, p, x, y, w = (
            moments[j],
            moments[k],
            float(link.source.levels[j]),
            float(link.source.levels[k]),
            float(chance),
        )
        v += w * (q[2] * p[0] + q[0] * p[2])
        c += w * (x * q[1] * p[0] + y * q[0] * p[1])
        vv += w * (q[4] * p[0] + 2 * q[2] * p[2] + q[0] * p[4])
        cc += w * (x * x * q[2] * p[0] + 2 * x * y * q[1] * p[1] + y * y * q[0] * p[2])
        p0 += w * (outside[j] + outside[k] - outside[j] * outside[k])
    entropy, information = map(float, entropy_and_information(link))
    return Statistics(link.rounds, v, c, p0, max(vv - v * v, 0), max(cc - c * c, 0), entropy, information)


def _reach(link: Link) -> float:
    """A."""
    return max(float(abs(point.real) + abs(point.imag)) for point in link.source.points) / math.sqrt(2)


def _g(x: float) -> float:
    """The entropy of a thermal state."""
    return ((1 + x) * math.log1p(x) - x * math.log(x)) / math.log(2) if x > 0 else 0


def _paper_block(link: Link, seen: Statistics) -> Limits:
    r, n, epsilon = float(link.range), seen.n, link.query.epsilon
    lam = math.log(3 / epsilon("eps_pe")) / n
    smoothing = 4 * (1 + math.log2(link.bins)) * math.sqrt(math.log2(2 / epsilon("eps_s") ** 2) / n)
    return Limits(
        seen.v + r * math.sqrt(2 * seen.v * lam + r * r * lam * lam) + r * r * lam,
        seen.c - _reach(link) * r * math.sqrt(lam / 2),
        seen.p0 + math.sqrt(2 * seen.p0 * lam + lam * lam) + lam,
        smoothing - 2 * math.log2(math.sqrt(2) * epsilon("eps_h")) / n,
    )


def _tight_block(link: Link, seen: Statistics) -> Limits:
    r, n, epsilon, outcomes = float(link.range), seen.n, link.query.epsilon, link.bins**2 + 1
    lam = math.log(8 / epsilon("eps_pe")) / (n - 1)
    return Limits(
        seen.v + math.sqrt(2 * lam * seen.v_variance) + 7 * r * r * lam / 3,
        seen.c - math.sqrt(2 * lam * seen.c_variance) - 14 * _reach(link) * r * lam / 3,
        _largest_chance(seen.p0, math.log(4 / epsilon("eps_pe")) / n),
        4 * math.log2(math.sqrt(outcomes) + 2) * math.sqrt(math.log2(2 / epsilon("eps_s") ** 2) / n)
        + math.log2(outcomes + 3) * math.sqrt(2 * math.log2(4 / epsilon("eps_pe")) / n)
        + (link.query.verification_bits - 2 * math.log2(math.sqrt(2) * epsilon("eps_h"))) / n,
    )


def _largest_chance(seen: float, divergence: float) -> float:
    """The largest p with KL(seen ‖ p) ≤ divergence, by bisection of p − seen."""
    low, high = 0.0, 1 - seen
    for _ in range(128):
        x = (low + high) / 2
        if x >= 1 - seen:
            break
        own = -(1 - seen) * math.log1p(-x / (1 - seen)) - (seen * math.log1p(x / seen) if seen > 1e-290 else 0)
        low, high = (x, high) if own <= divergence else (low, x)
    return seen + high


def _paper_cutoff(link: Link, block: Limits) -> tuple[int, Limits]:
    """N, and v′, c′ and p′ with δ."""
    r, kept, distance = float(link.range), 1 - 2 * block.p0, 2 * math.sqrt(2 * block.p0)
    penalty = 2 * distance * math.log2(link.bins) + 2 * _g(distance)
    return int(r * r), Limits(block.v / kept, block.c - distance * _reach(link) * r, block.p0 / kept, penalty)


def _tight_cutoff(link: Link, block: Limits) -> tuple[int, Limits]:
    """The same for `tight`."""
    r, z, mu = float(link.range), 1e-9, chances_within(float(link.range), float(link.t))
    cutoff = first_cutoff(
        n >= int(r * r) and own <= 0.5 and own * block.p0 / (1 - own) <= z * z for n, own in enumerate(mu)
    )
    vacuum_power = _operators(link, 1)[0][0, 0].real
    v = (math.sqrt(block.v) + r * z) ** 2 + vacuum_power * block.p0 / (1 - mu[cutoff])
    p = block.p0 + 2 * z
    penalty = 2 * p * math.log2(link.bins**2 + 1) + 2 * _g(p)
    return cutoff, Limits(v, block.c - _reach(link) * r * (2 * z + z * z), p, penalty)


def _operators(link: Link, states: int) -> tuple[Array, Array, Array]:
    """𝒱, ℬ and 𝒪."""
    detector = Detector([float(edge) for edge in link.edges(link.bins)], float(link.t), states)
    beta = np.pad(np.array(link.centres(link.bins), float), 1) / math.sqrt(2)
    inside = np.pad(np.ones(link.bins), 1)
    return (
        detector.operator([(beta**2, inside), (inside, beta**2)]),
        detector.operator([(beta, inside)]) + 1j * detector.operator([(inside, beta)]),
        detector.operator([(1 - inside, np.ones_like(inside)), (inside, 1 - inside)]),
    )


def _bounds(link: Link, states: int, limits: Limits, duals: Json) -> tuple[float, float]:
    """Checks the dual points, and returns γ_B − ½ and γ_AB."""
    listed = [point.members("program inequalities marginal value") for point in duals.items(2 if limits.c > 0 else 1)]
    points = {point["program"].text(): point for point in listed}
    allowed = {"sdp": ["gamma_ab"], "moments": ["mismatch"], "auto": ["gamma_ab", "mismatch"]}[link.query.word("bound")]
    has_second = limits.c <= 0 or any(name in points for name in allowed)
    require("gamma_b" in points and has_second, "the dual points are not those of this bound's programs")

    power, amplitude, outside = _operators(link, states)
    b, one, root = np.diag(np.sqrt(np.arange(1, states)), 1), np.eye(1), math.sqrt(float(link.t))
    energy = b.T @ b + np.eye(states) / 2
    photons = -_value(points["gamma_b"], -energy, [(power, limits.v), (outside, limits.p0)], one) - 0.5
    require(photons >= -1e-12, "no state has so little power")
    if "gamma_ab" in points:
        require(len(link.source.symbols) <= 16, "bound=sdp takes at most 16 points")
        # σ = basis·S²·basis†. In its eigenbasis, the small eigenvalues keep their digits.
        _, s, adjoint = np.linalg.svd(coherent_states(link.source).conj(), full_matrices=False)
        basis, sigma = adjoint.conj().T, np.diag(s * s)
        sent = adjoint @ np.diag([complex(point).conjugate() for point in link.source.points]) @ basis
        constraints = [
            (np.kron(sigma, power), limits.v),
            (-np.kron(np.outer(s, s) * sent, amplitude), -limits.c),
            (np.kron(sigma, outside), limits.p0),
        ]
        return photons, max(_value(points["gamma_ab"], np.kron(sigma @ sent, b), constraints, basis), 0)
    if "mismatch" in points:
        mismatch = _value(points["mismatch"], amplitude / root - b, [(outside, limits.p0)], one)
        c0 = limits.c / root + math.sqrt(2) * _reach(link) * mismatch
        if c0 > 0:
            (k, residual), unexplained = coupling(link.source), photons - c0 * c0 / float(link.source.mean_photons)
            require(unexplained >= -1e-13 * (1 + photons), "no state is so strongly correlated")
            return photons, max(float(k) * c0 - math.sqrt(float(residual) * max(unexplained, 0)), 0)
    return photons, 0


def _value(point: dict[str, Json], objective: Array, constraints: list[tuple[Array, float]], basis: Array) -> float:
    """Checks one dual point, and returns the value that it proves. `basis` is that of Alice's side of the operators."""
    name, size = point["program"].text(), len(basis)
    multipliers = point["inequalities"].numbers(len(constraints), 0)
    entries = [complex(*entry.numbers(2)) for entry in point["marginal"].items(size * size)]
    marginal = np.array(entries).reshape(size, size).T
    require(np.allclose(marginal, marginal.conj().T, 0, 1e-12 * np.linalg.norm(marginal)), "Λ is not Hermitian")

    slack = objective + np.kron(basis.conj().T @ marginal @ basis, np.eye(len(objective) // size))
    terms = list(np.diag(marginal).real)
    for y, (operator, limit) in zip(multipliers, constraints, strict=True):
        slack = slack + y * operator
        terms.append(y * limit)
    # Near zero noise even this shift costs visible key, so it is made only if it is needed.
    shift = 0 if is_positive(slack) else ROUNDING
    require(is_positive(slack + shift * np.eye(len(slack))), f"the operator Z of {name} is not positive")
    is_recorded = abs(point["value"].number() + sum(terms)) <= 1e-9 * sum(map(abs, terms))
    require(is_recorded, f"the point of {name} does not have its recorded value")
    return float(-sum(terms) - shift * size)


def _holevo(link: Link, m: float, c: float) -> float:
    """χ, for Bob's photons `m` and the correlation `c`."""

    def entropy(a: float, b: float, c: float) -> float:
        d = math.sqrt((a + b + 1) ** 2 - 4 * c * c)
        return _g((d + a - b - 1) / 2) + _g((d - a + b - 1) / 2)

    a, t = float(link.source.mean_photons), float(link.t)
    require(c * c <= (a * m + min(a, m)) * (1 + 1e-13) + 1e-15, "no state has this correlation")
    v = t * m + 1
    return entropy(a, m, c) - entropy(a - t * c * c / v, (1 - t) * m / v, math.sqrt(1 - t) * c / v)
