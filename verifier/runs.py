"""The statistics that a measured certificate holds."""

import math
from typing import NamedTuple

from .certificate import Json
from .link import Link


class Statistics(NamedTuple):
    """The summary of a run. The entropies are in bits."""

    n: float
    v: float
    c: float
    p0: float
    v_variance: float
    c_variance: float
    entropy: float
    mutual_information: float


def read_statistics(statistics: Json, link: Link) -> Statistics:
    """Statistics within the ranges that their definitions allow."""
    members = statistics.members(" ".join(Statistics._fields))
    entropy = members["entropy"].number(0, math.log2(link.bins**2 + 1) + 1e-9)
    return Statistics(
        n=members["n"].number(1000, 1e20),
        v=members["v"].number(0),
        c=members["c"].number(),
        p0=members["p0"].number(0, 1),
        v_variance=members["v_variance"].number(0),
        c_variance=members["c_variance"].number(0),
        entropy=entropy,
        mutual_information=members["mutual_information"].number(
            0, min(entropy, math.log2(len(link.source.symbols))) + 1e-9
        ),
    )
