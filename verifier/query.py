"""The keys of a certificate's query, with their defaults and limits."""

import math
from typing import NamedTuple

from .certificate import Json, Rejected, require


class Limits(NamedTuple):
    """What a numeric key may be."""

    default: float | None
    least: float
    most: float


ABOVE_0 = 1e-300
NUMBERS = {
    "shaping": Limits(0, 0, 1),
    "alpha": Limits(0.5, 0.01, 5),
    "va": Limits(None, 0.0002, 50),
    "loss": Limits(1, 0, 80),
    "km": Limits(None, 0, 1e6),
    "transmittance": Limits(None, 1e-8, 1),
    "db_per_km": Limits(0.2, 1e-6, 1000),
    "noise": Limits(0.001, 0, 10),
    "xi_in": Limits(None, 0, 2e9),
    "xi_out": Limits(None, 0, 20),
    "xi_det": Limits(None, 0, 20),
    "phase_noise": Limits(0, 0, 1),
    "fading": Limits(0, 0, 10),
    "range": Limits(7, 2, 20),
    "bins": Limits(16, 2, 4096),
    "bits": Limits(None, 1, 16),
    "det_eff": Limits(1, ABOVE_0, 1),
    "det_noise": Limits(0, 0, 10),
    "n": Limits(math.inf, 1000, math.inf),
    "seconds": Limits(None, ABOVE_0, math.inf),
    "clock": Limits(None, ABOVE_0, 1e30),
    "overhead": Limits(0, 0, 0.99),
    "beta": Limits(0.97, ABOVE_0, 1),
    "fer": Limits(0, 0, 0.99),
    "levels": Limits(3, 1, 8),
    "test": Limits(None, 0.001, 0.9),
    "renyi": Limits(None, 1e-8, 1),
    "eps": Limits(1e-10, 1e-40, 0.01),
    **{key: Limits(None, 1e-40, 0.01) for key in ("eps_s", "eps_h", "eps_pe", "eps_cor")},
    "leak": Limits(None, 0, 64),
    "shot_noise_error": Limits(0, 0, 0.3),
    "alpha_error": Limits(0, 0, 0.5),
}
# The first word of each is its default.
WORDS = {"detector": ("untrusted", "trusted"), "failed": ("disclosed", "dropped"), "bound": ("auto", "sdp", "moments")}
TEXTS = {"proof", "modulation", "points"}
UNCHECKED = set("abort dim cut shot_noise align offset phase mirror delay columns labels dtype".split())  # noqa: SIM905
# Each of these lists spells one quantity.
LOSS, NOISE, BLOCK = ["loss", "km", "transmittance"], ["noise", "xi_in", "xi_out", "xi_det"], ["n", "seconds"]
SPELLINGS = [["modulation", "points"], ["alpha", "va"], ["bins", "bits"], LOSS, NOISE, BLOCK]
SIMULATED = [*LOSS, *NOISE, *BLOCK, "db_per_km", "phase_noise", "fading"]


class Query:
    """A query, with the chosen values in place of `opt`."""

    def __init__(self, certificate: dict[str, Json]) -> None:
        self.is_measured = any(name in certificate for name in ("statistics", "records", "run"))
        pairs = [pair.partition("=")[::2] for pair in certificate["query"].text().split("&") if pair]
        self.given = dict(pairs)
        require(len(self.given) == len(pairs), "the query gives a key twice")
        for key in self.given:
            require(key in {*NUMBERS, *WORDS, *TEXTS, *UNCHECKED}, f"the query has the unknown key {key!r}")
        for keys in SPELLINGS:
            require(sum(key in self for key in keys) <= 1, f"the query gives more than one of {', '.join(keys)}")
        require(self.is_measured or "leak" not in self, "leak needs a measured run")

        note = certificate["note"].text() if "note" in certificate and certificate["version"].number() == 1 else ""
        for key in SIMULATED:
            if self.is_measured and self.given.pop(key, None) is not None:
                require(f"{key} has no effect" in note, f"a measured run cannot confirm {key}")

        free = [key for key in ("alpha", "va", "range", "shaping") if self.given.get(key) == "opt"]
        chosen = certificate.get("chosen", Json({}, "chosen")).members(" ".join(free).replace("va", "alpha"))
        self.given = {key: text for key, text in self.given.items() if text != "opt"}
        self.given |= {key: repr(value.number()) for key, value in chosen.items()}

    def __contains__(self, key: str) -> bool:
        return key in self.given

    def __getitem__(self, key: str) -> float:
        """The number that a key has, or else its default."""
        default, least, most = NUMBERS[key]
        try:
            number = float(self.given[key]) if key in self else default
        except ValueError as error:
            raise Rejected(f"{key} must be a number") from error
        if number is None:
            raise Rejected(f"the query needs {key}")
        require(least <= number <= most, f"{key} must be from {least:g} to {most:g}")
        return number

    def whole(self, key: str) -> int:
        """The same for a whole number."""
        require(self[key] % 1 == 0, f"{key} must be a whole number")
        return int(self[key])

    def word(self, key: str) -> str:
        """The word that a key has, or else its default."""
        word = self.given.get(key, WORDS[key][0])
        require(word in WORDS[key], f"{key} must be one of {', '.join(WORDS[key])}")
        return word

    def epsilon(self, key: str) -> float:
        """A failure probability, which `eps` sets unless it is given."""
        return self[key if key in self else "eps"]

    @property
    def verification_bits(self) -> int:
        """⌈log(1/ε_cor)⌉, exactly."""
        return 1 - math.frexp(self.epsilon("eps_cor"))[1]
