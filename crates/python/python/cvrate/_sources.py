"""Arrays and files as streams of bytes, so that no run is ever copied whole."""

import io
import math
import os
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

Path: TypeAlias = str | os.PathLike[str]
Values: TypeAlias = ArrayLike | Path
Source: TypeAlias = tuple[str, str, Iterator[bytes]]

_SLICE_NUMBERS = 1 << 16


def sources(role: str, values: Values | None) -> list[Source]:
    """A pair of arrays or of paths is q and then p."""
    if values is None:
        return []
    if isinstance(values, tuple | list) and len(values) == 2:
        return [_source(role, f"{role}[{index}]", part) for index, part in enumerate(values)]
    return [_source(role, role, values)]


def _source(role: str, name: str, values: object) -> Source:
    if isinstance(values, str | os.PathLike):
        return role, os.fsdecode(values), _file(values)
    return role, name, _array(name, values)


def _file(path: Path) -> Iterator[bytes]:
    with open(path, "rb") as file:
        yield from iter(lambda: file.read(1 << 20), b"")


def _array(name: str, values: object) -> Iterator[bytes]:
    """As a .npy file."""
    if np.ma.is_masked(values):
        raise ValueError(f"{name}: some values are masked, but every round of a run must count")
    # An HDF5 dataset stays on disk.
    is_lazy = isinstance(getattr(values, "dtype", None), np.dtype) and not hasattr(values, "to_numpy")
    array: Any = values if is_lazy else np.asarray(values)
    if array.dtype.kind not in "iufc" or not array.shape:
        raise ValueError(f"{name}: this is not an array of numbers")
    shape: tuple[int, ...] = array.shape
    # One long row is sliced along its length. So are q and p in two rows, which become columns.
    in_rows = len(shape) == 2 and (shape[0] == 1 or (shape[0] == 2 < shape[1] and array.dtype.kind != "c"))
    if in_rows:
        shape = shape[::-1]
    kind = np.dtype({"f": "<f8", "c": "<c16"}.get(array.dtype.kind, array.dtype))

    header = io.BytesIO()
    description = {"descr": kind.str, "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(header, description)
    yield header.getvalue()
    step = max(1, _SLICE_NUMBERS // max(1, math.prod(shape[1:])))
    for start in range(0, shape[0], step):
        part = array[:, start : start + step].T if in_rows else array[start : start + step]
        yield np.asarray(part, kind).tobytes()
