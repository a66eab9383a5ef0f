"""Keyword arguments as a query."""

from collections.abc import Iterable, Mapping

import numpy as np

from . import _native

# Their items make one value, where those of other keys make curves.
_JOINED_BY_TILDE = {"columns", "labels", "legend", "marks", "points"}


def link(query: str, keys: Mapping[str, object]) -> str:
    """`from_` stands for `from`, and None for a key that is not given."""
    given = {key.removesuffix("_"): value for key, value in keys.items() if value is not None}
    pairs = [(key, _spelled(value, "~:" if key in _JOINED_BY_TILDE else ",")) for key, value in given.items()]
    return _native.query(query, pairs)


def _spelled(value: object, separators: str) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, bool):
        return str(int(value))
    if isinstance(value, Iterable) and not isinstance(value, str) and separators:
        return separators[0].join(_spelled(item, separators[1:]) for item in value)
    return str(value)
