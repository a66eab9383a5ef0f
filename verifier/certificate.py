"""Reads a certificate's members, and refuses any that has the wrong form."""

import json
import math
from dataclasses import dataclass

MAX_BYTES = 1 << 20
MEMBERS = "format version query rate raw_rate"
OPTIONAL_MEMBERS = "chosen duals statistics records run ends cell_edges note warning run_note remarks"


class Rejected(Exception):
    """The certificate does not prove its claim."""


class Undecided(Exception):
    """The certificate is beyond what this verifier covers."""


def require(condition: object, reason: str) -> None:
    """Rejects unless `condition` holds. A comparison of balls holds only if it is certain."""
    if not condition:
        raise Rejected(reason)


@dataclass(frozen=True)
class Json:
    """A part of the file, with its place for messages."""

    value: object
    place: str

    def members(self, needed: str, optional: str = "") -> dict[str, "Json"]:
        """An object with all the `needed` names, and no others but `optional` ones."""
        if not isinstance(self.value, dict):
            raise Rejected(f"{self.place} must be an object")
        for name in needed.split():
            require(name in self.value, f"{self.place} lacks {name}")
        for name in self.value:
            require(name in f"{needed} {optional}".split(), f"{self.place} may not have {name!r}")
        return {name: Json(value, f"{self.place}.{name}") for name, value in self.value.items()}

    def items(self, length: int | None = None) -> list["Json"]:
        """A list, of this `length` if one is given."""
        if not isinstance(self.value, list):
            raise Rejected(f"{self.place} must be a list")
        require(length in (None, len(self.value)), f"{self.place} must have {length} items")
        return [Json(item, f"{self.place}[{index}]") for index, item in enumerate(self.value)]

    def number(self, least: float = -math.inf, most: float = math.inf) -> float:
        """A finite number within these limits."""
        if not isinstance(self.value, float) or not math.isfinite(self.value):
            raise Rejected(f"{self.place} must be a finite number")
        require(least <= self.value <= most, f"{self.place} must be from {least:g} to {most:g}")
        return self.value

    def numbers(self, length: int | None = None, least: float = -math.inf, most: float = math.inf) -> list[float]:
        """A list of such numbers."""
        return [item.number(least, most) for item in self.items(length)]

    def text(self) -> str:
        """A string."""
        if not isinstance(self.value, str):
            raise Rejected(f"{self.place} must be a string")
        return self.value


def read(data: bytes) -> dict[str, Json]:
    """The members of a certificate of any version."""
    require(len(data) <= MAX_BYTES, "the file is larger than 1 MiB")
    try:
        parsed = json.loads(data, parse_int=float, object_pairs_hook=_without_repeats)
    except (ValueError, RecursionError) as error:
        raise Rejected(f"the file is not JSON: {error}") from error
    members = Json(parsed, "certificate").members(MEMBERS, OPTIONAL_MEMBERS)
    require(members["format"].text() == "cvrate-certificate", "its format is not cvrate-certificate")
    require(members["version"].number() in (1, 2, 3), "its version is not 1, 2 or 3")
    return members


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """Refuses a name that comes twice, since two readers might take different values for it."""
    require(len(dict(pairs)) == len(pairs), "an object has the same member twice")
    return dict(pairs)
