"""How closely Alice's mode follows her symbol: k and w′, with rigorous error bounds."""

import math
from typing import NamedTuple

from flint import acb, acb_mat, arb, ctx

from .balls import total
from .certificate import Undecided
from .constellation import Constellation

# The weight of Alice's mean state that may lie beyond the Fock states that are kept.
NEGLECTED_WEIGHT = 1e-44
MAX_STATES = 600


class Coupling(NamedTuple):
    """A ball that holds k, and an exact number that is not below w′."""

    k: arb
    residual: arb


def coupling(source: Constellation) -> Coupling:
    """Encloses k·n̄ = Tr(√τ b √τ b†), by way of a positive matrix that is proven to be near √τ."""
    amplitudes, missing = _fock_amplitudes(source)
    states, photons = amplitudes.nrows(), source.mean_photons
    tau = amplitudes * _adjoint(amplitudes)
    root = _approximate_root(tau)
    # In the Hilbert–Schmidt norm, by the inequalities of Powers and Størmer, and of Araki and Yamagami.
    distance = total(entry.abs_upper() for entry in (tau - root * root).entries()).sqrt() + (2 * missing).sqrt()

    pairs = ((m, n) for m in range(1, states) for n in range(1, states))
    trace = total((root[m - 1, n - 1] * root[n, m]).real * arb(m * n).sqrt() for m, n in pairs)
    # Replacing one √τ at a time errs by the distance times the norm of b√τb†, and then of b†·root·b.
    second_moment = total(x.weight * source.photons(x) * (source.photons(x) + 1) for x in source.symbols)
    error = distance * (second_moment.sqrt() + states * (1 + distance))
    k = (trace + error.union(-error)) / photons

    raised = (photons + 1).upper()
    if len(source.symbols) <= states:
        within_span = _raised_within_span(source)
        raised = within_span.upper() if within_span < raised else raised
    return Coupling(k, (raised - k * k * photons).upper())


def _adjoint(matrix: acb_mat) -> acb_mat:
    return matrix.conjugate().transpose()


def _fock_amplitudes(source: Constellation) -> tuple[acb_mat, arb]:
    """The matrix whose column x is √P_x|α_x⟩, and a bound on the weight that its rows leave out."""
    row = [acb((x.weight * (-source.photons(x)).exp()).sqrt()) for x in source.symbols]
    rows: list[list[acb]] = []
    missing, points = arb(1), source.points
    while not missing < NEGLECTED_WEIGHT:
        if len(rows) == MAX_STATES:
            raise Undecided(f"Alice's states need more than {MAX_STATES} Fock states")
        rows.append(row)
        missing -= total((entry * entry.conjugate()).real for entry in row)
        scale = 1 / arb(len(rows)).sqrt()
        row = [entry * point * scale for entry, point in zip(row, points, strict=True)]
    return acb_mat(rows), missing.abs_upper()


def _approximate_root(tau: acb_mat) -> acb_mat:
    """Returns BB†, which is positive whatever B is. So nothing rests on the eigenvectors that B is made of."""
    states = tau.nrows()
    # A symmetric constellation couples only photon numbers that differ by a multiple of this.
    period = math.gcd(*(m - n for m in range(states) for n in range(m) if abs(tau[m, n]) > 1e-100)) or 1
    factor = acb_mat(states, states)
    for first in range(period):
        rows = range(first, states, period)
        with ctx.workprec(256):
            block = acb_mat([[tau[m, n].mid() for n in rows] for m in rows])
            values, vectors = block.eig(right=True, algorithm="approx")
        for j, (n, value) in enumerate(zip(rows, values, strict=True)):
            column = [vectors[i, j].mid() for i in range(len(rows))]
            length = total((entry * entry.conjugate()).real for entry in column).sqrt()
            scale = abs(value.real.mid()).sqrt().sqrt() / length
            for m, entry in zip(rows, column, strict=True):
                factor[m, n] = (entry * scale).mid()
    return factor * _adjoint(factor)


def _raised_within_span(source: Constellation) -> arb:
    """Tr(τ b Π b†), from the overlaps of the states. It is not a number if they are too nearly parallel."""
    points = source.points
    halves = [point * point.conjugate() / 2 for point in points]
    size = range(len(points))
    overlaps = [[(points[y].conjugate() * points[x] - halves[x] - halves[y]).exp() for x in size] for y in size]
    raised = acb_mat([[points[y].conjugate() * overlaps[y][x] for x in size] for y in size])
    projected = _adjoint(raised) * acb_mat(overlaps).solve(raised, nonstop=True, algorithm="precond")
    return total(source.symbols[x].weight * projected[x, x].real for x in size)
