"""The chances and entropies of the simulated channel, as balls."""

from flint import arb, arb_mat

from .balls import entropy, normal_chances, total
from .link import Link


def chances(link: Link, edges: list[arb]) -> list[list[arb]]:
    """For each of Alice's levels, the chance that Bob's quadrature falls between each two `edges`."""
    gain = (2 * link.transmittance).sqrt()
    return [normal_chances(edges, gain * level, 1 + link.noise) for level in link.source.levels]


def entropy_and_information(link: Link) -> tuple[arb, arb]:
    """H(Y) and I(X;Y), in bits."""
    rows, symbols = chances(link, link.edges(link.bins)), link.source.symbols
    inside, own = [total(row) for row in rows], [entropy(row) for row in rows]
    outside = [1 - inside[j] * inside[k] for j, k, _ in symbols]
    given_symbol = total(
        weight * (own[j] * inside[k] + inside[j] * own[k] + entropy([beyond]))
        for (j, k, weight), beyond in zip(symbols, outside, strict=True)
    )

    weights, by_level = arb_mat(len(rows), len(rows)), arb_mat(rows)
    for j, k, weight in symbols:
        weights[j, k] = weight
    if link.source.is_product:
        ones = arb_mat([[1] * len(rows)])
        q, p = (ones * weights.transpose() * by_level).entries(), (ones * weights * by_level).entries()
        in_range = entropy(q) * total(p) + total(q) * entropy(p)
    else:
        mixed = by_level.transpose() * weights
        in_range = total(entropy((arb_mat([row]) * by_level).entries()) for row in mixed.tolist())
    whole = in_range + entropy([total(x.weight * beyond for x, beyond in zip(symbols, outside, strict=True))])
    return whole, whole - given_symbol
