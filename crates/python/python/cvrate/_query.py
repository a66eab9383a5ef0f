"""Keyword arguments as a query."""

from collections.abc import Iterable, Mapping
from numbers import Complex, Real

import numpy as np

from . import _native

# Their items make one value, where those of other keys make curves.
_JOINED_BY_TILDE = {"columns", "labels", "legend", "marks", "points"}


def link(query: str, keys: Mapping[str, object], *, is_of_run: bool = False) -> str:
    """A query with `keys` in the place of its own values. `from_` stands for `from`, and None for no key."""
    given = {key.removesuffix("_"): value for key, value in keys.items() if value is not None}
    points = given.get("points")
    if isinstance(points, Iterable) and not isinstance(points, str):
        given["points"] = [_point(point) for point in points]
    pairs = [(key, _spelled(value, "~:" if key in _JOINED_BY_TILDE else ",")) for key, value in given.items()]
    return _native.query(query, pairs, is_of_run)


def _point(point: object) -> object:
    """A point as (re, im, weight). It may be a complex number, alone or with its weight."""
    if isinstance(point, Complex):
        return point.real, point.imag, 1
    parts = list(point) if isinstance(point, Iterable) and not isinstance(point, str) else []
    if len(parts) == 2 and isinstance(parts[0], Complex) and not isinstance(parts[0], Real):
        # In an array of pairs, the weight is complex too.
        return parts[0].real, parts[0].imag, np.real_if_close(parts[1])
    return parts or point


def _spelled(value: object, separators: str) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, bool):
        return str(int(value))
    if isinstance(value, Iterable) and not isinstance(value, str) and separators:
        return separators[0].join(_spelled(item, separators[1:]) for item in value)
    return str(value)
