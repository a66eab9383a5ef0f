"""Checked secret-key rates for discrete-modulation CV-QKD with a real heterodyne detector.

Each call takes a query (`"km=10&n=1e8"`, or a whole link), keyword arguments with the same keys, or both. A keyword
replaces the query's value. Bad input raises `ValueError`, and Ctrl+C stops a long call.
"""

import json
import math
import os
import warnings
from collections.abc import Mapping
from typing import Any

from . import _native
from ._figure import Figure
from ._query import link
from ._sources import Certificate, Values, certificate, sources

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


def certify(
    query: str = "",
    /,
    *,
    alice: Values | None = None,
    bob: Values | None = None,
    test: Values | None = None,
    vacuum: Values | None = None,
    dark: Values | None = None,
    data: Values | None = None,
    plan: Certificate | None = None,
    **keys: object,
) -> str:
    """A certificate as JSON text: for one point, or for a measured run that is given as to `key_length`."""
    run = {"alice": alice, "bob": bob, "vacuum": vacuum, "dark": dark, "data": data}
    if plan is None and not _holds_flags(test) and all(values is None for values in run.values()):
        return _native.certify(link(query, {**keys, "test": test}))
    result, text = _measure(query, keys, run, test, plan, is_certified=True)
    _result(result)
    return text


def verify(certificate: Certificate, /) -> dict[str, Any]:
    """The result that a certificate proves, found with no solver. Give its text or its path.

    A false one raises `ValueError`.
    """
    return _result(_native.verify(_text_of(certificate)))


def key_length(
    alice: Values | None = None,
    bob: Values | None = None,
    query: str = "",
    *,
    test: Values | None = None,
    vacuum: Values | None = None,
    dark: Values | None = None,
    data: Values | None = None,
    plan: Certificate | None = None,
    **keys: object,
) -> dict[str, Any]:
    """The result of a measured run. Give `alpha` or a plan, since no data can show it.

    `alice` holds symbol numbers or values, and `bob` values: complex, in two columns or rows, or as a pair (q, p).
    `data` holds both parties. `vacuum` and `dark` are Bob's records for the calibration. Each may be an array, an HDF5
    dataset, a data frame or a path, and is read a slice at a time.

    `plan` is the certificate that was made before the run, as text or a path. `test` then marks the test rounds, with
    True or 1 for each. A single number is the key `test` instead, which is their share.
    """
    run = {"alice": alice, "bob": bob, "vacuum": vacuum, "dark": dark, "data": data}
    return _result(_measure(query, keys, run, test, plan, is_certified=False)[0])


def _holds_flags(test: object) -> bool:
    """Whether `test` marks the test rounds, and is not the key of that name."""
    if isinstance(test, str):
        return os.path.isfile(test)
    return isinstance(test, os.PathLike | list | tuple) or bool(getattr(test, "shape", ()))


def _measure(
    query: str,
    keys: Mapping[str, object],
    run: Mapping[str, object],
    test: object,
    plan: Certificate | None,
    *,
    is_certified: bool,
) -> tuple[str, str]:
    """A run's result as JSON, and its certificate if it `is_certified`."""
    if run["data"] is None and (run["alice"] is None or run["bob"] is None):
        raise ValueError("give both alice and bob, or data")
    if _holds_flags(test):
        run = {**run, "test": test}
    else:
        keys = {**keys, "test": test}
    files = [source for role, values in run.items() for source in sources(role, values)]
    if plan is not None:
        files.append(certificate("plan", plan))
    return _native.measure(link(query, keys, is_of_run=True), files, is_certified)


def _text_of(given: Certificate) -> bytes:
    # Words that are neither JSON nor a file's name are refused as a certificate, and not as a missing file.
    if isinstance(given, str) and not given.endswith(".json") and not os.path.isfile(given):
        return given.encode()
    return b"".join(certificate("certificate", given)[2])


def _with_floats(fields: dict[str, Any]) -> dict[str, Any]:
    """JSON has no infinity, so an endless block comes as a word."""
    return {**fields, "n": math.inf} if fields.get("n") == "inf" else fields


def _result(text: str) -> dict[str, Any]:
    result = _with_floats(json.loads(text))
    if "warning" in result:
        warnings.warn(result["warning"], stacklevel=3)
    return result


def _swept(query: str, *, is_drawn: bool) -> Figure:
    rows, notes, svg = _native.sweep(query, is_drawn)
    for note in notes:
        warnings.warn(note, stacklevel=3)
    return Figure(query, [_with_floats(row) for row in json.loads(rows)], svg)
