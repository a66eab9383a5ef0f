"""Checked secret-key rates for discrete-modulation CV-QKD with a real heterodyne detector.

Each call takes a query (`"km=10&n=1e8"`, or a whole link), keyword arguments with the same keys, or both. A keyword
replaces the query's value. Bad input raises `ValueError`, and Ctrl+C stops a long call.
"""

import json
import warnings
from typing import Any

from . import _native
from ._figure import Figure
from ._query import link
from ._sources import Path, Values, sources

__all__ = ["Figure", "certify", "figure", "key_length", "limits", "rate", "sweep", "verify"]
__version__ = _native.VERSION


def rate(query: str = "", /, **keys: object) -> dict[str, Any]:
    """The result of one point, with the fields of `cvrate rate --json`.

    >>> round(rate("loss=2", n=1e11)["rate"], 4)
    0.0333
    """
    return _result(_native.rate(link(query, keys)))


def sweep(query: str = "", /, **keys: object) -> list[dict[str, Any]]:
    """A row for each point of a figure, ready for a data frame. A list gives a curve for each of its values.

    `from_` stands for the key `from`. A point that fails has an `error`, and there is a warning.

    >>> [row["km"] for row in sweep(x="km", from_=0, to=20, steps=3)]
    [0.0, 10.0, 20.0]
    """
    return _swept(link(query, keys), is_drawn=False).rows


def figure(query: str = "", /, **keys: object) -> Figure:
    """The chart of the same sweep, with keys such as `title`, `legend=["a", "b"]` and `marks=[(x, y)]`."""
    return _swept(link(query, keys), is_drawn=True)


def limits(query: str = "", /, **keys: object) -> dict[str, Any]:
    """The largest loss, the most noise, the smallest block and the fewest converter bits that give key."""
    return _result(_native.limits(link(query, keys)))


def certify(query: str = "", /, **keys: object) -> str:
    """A certificate for one point, as JSON text."""
    return _native.certify(link(query, keys))


def verify(certificate: str | bytes, /) -> dict[str, Any]:
    """The result that a certificate's text proves, found with no solver. A false one raises `ValueError`."""
    return _result(_native.verify(certificate.encode() if isinstance(certificate, str) else certificate))


def key_length(
    alice: Values | None = None,
    bob: Values | None = None,
    query: str = "",
    *,
    vacuum: Values | None = None,
    dark: Values | None = None,
    data: Path | None = None,
    plan: Path | None = None,
    **keys: object,
) -> dict[str, Any]:
    """The result of a measured run. Give `alpha`, since no data can show it.

    `alice` holds symbol numbers or values, and `bob` values: complex, in two columns or rows, or as a pair (q, p).
    `vacuum` and `dark` are Bob's records for the calibration. Each may be an array, an HDF5 dataset or a path, and is
    read a slice at a time. `data` is a file with both parties, and `plan` the file of an entropy certificate.
    """
    if data is None and (alice is None or bob is None):
        raise ValueError("give both alice and bob, or data")
    roles = {"alice": alice, "bob": bob, "vacuum": vacuum, "dark": dark, "data": data, "plan": plan}
    files = [source for role, values in roles.items() for source in sources(role, values)]
    return _result(_native.key_length(link(query, keys), files))


def _result(text: str) -> dict[str, Any]:
    result: dict[str, Any] = json.loads(text)
    if "warning" in result:
        warnings.warn(result["warning"], stacklevel=3)
    return result


def _swept(query: str, *, is_drawn: bool) -> Figure:
    rows, notes, svg = _native.sweep(query, is_drawn)
    for note in notes:
        warnings.warn(note, stacklevel=3)
    return Figure(query, json.loads(rows), svg)
