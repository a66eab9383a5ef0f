"""From a certificate's bytes to the rate that it proves."""

import math
from dataclasses import dataclass

from flint import arb

from . import covariance, entropy, general
from .balls import largest, least
from .cells import steps_of_edges
from .certificate import Json, Rejected, Undecided, read, require
from .link import STATED, Calibration, Link, link_of
from .query import Query

# Each proof, with the member that holds what it takes from a run.
DATA = {"paper": "statistics", "tight": "statistics", "entropy": "records", "general": "run"}
# What a claim may exceed a rate by that was computed in double precision. A rigorous bound allows nothing.
TOLERANCE = 1e-9
# A run also has witnesses for this share of each shot noise.
LOW_SHOT_NOISE = 1 - 0.001


@dataclass(frozen=True)
class Verdict:
    """What a certificate that holds has proven."""

    query: str
    claimed: float
    proven: float
    """The raw rate in bits a round, rounded down."""
    is_rigorous: bool
    remarks: list[str]

    def __str__(self) -> str:
        arithmetic = (
            "This bound is rigorous: it comes from ball arithmetic, which includes all rounding."
            if self.is_rigorous
            else "This was computed with NumPy in double precision. Its rounding is not bounded."
        )
        rates = f"The raw rate is at least {self.proven!r} bit a round. The certificate claims {self.claimed!r}."
        return "\n".join([f"Verified: {self.query}", rates, arithmetic, *self.remarks])


def verify(data: bytes) -> Verdict:
    """Returns the verdict on a certificate that holds, or raises `Rejected` or `Undecided`."""
    certificate = read(data)
    proof = dict(pair.partition("=")[::2] for pair in certificate["query"].text().split("&")).get("proof", "paper")
    if proof not in DATA:
        raise Undecided(f"this verifier covers {', '.join(DATA)}, and not proof={proof!r}")
    for name in set(DATA.values()) - {DATA[proof]}:
        require(name not in certificate, f"proof={proof} takes no {name}")
    link = link_of(Query(certificate))
    _confirm_cell_edges(certificate, link, proof)

    witnesses, remarks = _witnesses(certificate, link, proof)
    raw_rate = least(_rate(certificate, link, proof, calibration, own) for calibration, own in witnesses.items())
    if "run" in certificate:
        general.confirm_possible(link, certificate["run"], raw_rate)
    raw_rate -= link.dropped * largest([raw_rate, arb(0)])
    tolerance = 0 if proof == "general" else TOLERANCE
    for name, proven in (("rate", largest([raw_rate, arb(0)])), ("raw_rate", raw_rate)):
        claim = certificate[name].number()
        require(claim <= proven + tolerance, f"it claims a {name} of {claim!r}, but proves only {float(proven)!r}")

    if link.query.is_measured:
        remarks.append("What it says of the run is taken as given, and most tests for impossible data are left out.")
    if link.dropped:
        remarks.append("No proof covers failed=dropped, so this rate is an estimate.")
    if "abort" in link.query:
        remarks.append("The margin for abort is not checked.")
    proven_rate = math.nextafter(float(raw_rate.lower()), -math.inf)
    return Verdict(
        certificate["query"].text(), certificate["raw_rate"].number(), proven_rate, proof == "general", remarks
    )


def _rate(certificate: dict[str, Json], link: Link, proof: str, calibration: Calibration, witness: Json) -> arb:
    """The raw rate that one witness proves."""
    data = certificate.get(DATA[proof])
    if proof == "general":
        if data is None:
            return general.simulated_rate(link, calibration, witness)
        return general.measured_rate(link, calibration, witness, data)
    if proof == "entropy":
        return arb(entropy.rate(link, calibration, certificate["duals"], witness, data))
    return arb(covariance.rate(link, calibration, witness, data, proof == "tight"))


def _witnesses(certificate: dict[str, Json], link: Link, proof: str) -> tuple[dict[Calibration, Json], list[str]]:
    """The witness of each calibration that the claim rests on, and a remark on each that is left out."""
    e, f, is_measured = link.query["shot_noise_error"], link.query["alpha_error"], link.query.is_measured
    wanted = {STATED} | {Calibration(s, a) for s in (1 - e, 1 + e) for a in (1 - f, 1 + f)}
    require(is_measured or proof in ("entropy", "general") or e == f == 0, f"proof={proof} makes no plan")
    allowed = wanted if is_measured or proof == "entropy" else set()
    if is_measured:
        allowed = allowed | {Calibration(LOW_SHOT_NOISE * s, a) for s, a in wanted}

    stored: dict[Calibration, Json] = {}
    for item in certificate["ends"].items() if "ends" in certificate else []:
        end = item.members("calibration duals")
        factors = end["calibration"].members("shot_noise alpha")
        calibration = Calibration(factors["shot_noise"].number(), factors["alpha"].number())
        require(calibration in allowed - {STATED}, f"{item.place} is for a calibration that the query does not have")
        require(
            stored.setdefault(calibration, end["duals"]).value == end["duals"].value,
            f"{item.place} contradicts its twin",
        )
    if "duals" in certificate:
        stored[STATED] = certificate["duals"]
    elif proof == "entropy" or not is_measured:
        raise Rejected("it has no duals")
    if proof == "general" and not is_measured:
        stored = dict.fromkeys(wanted, stored[STATED])

    missing = sorted(wanted - set(stored))
    require(is_measured or not missing, "the witness for an end of the calibration is missing")
    if any(s == 1 - e for s, _ in missing):
        raise Undecided("an end with the least shot noise has no witness, which is right only if the run rules it out")
    remarks = [f"There is no witness for {s:g} times the shot noise and {a:g} times alpha." for s, a in missing]
    return {calibration: stored[calibration] for calibration in sorted(wanted & set(stored))}, remarks


def _confirm_cell_edges(certificate: dict[str, Json], link: Link, proof: str) -> None:
    """A laboratory builds its cells from these, so they must be right."""
    if listed := certificate["cell_edges"].numbers() if "cell_edges" in certificate else []:
        own = [step * 2 * link.query["range"] / link.bins for step in steps_of_edges(link)]
        are_own = len(listed) == len(own) and all(abs(a - b) < 1e-9 for a, b in zip(listed, own, strict=True))
        require(proof == "entropy" and are_own, "its cell_edges are not those of its range and bins")
