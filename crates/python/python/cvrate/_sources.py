"""Arrays, tables and files as streams of bytes, so that no run is ever copied whole."""

import io
import math
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Protocol, TypeAlias, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from . import _native


class Frame(Protocol):
    """A data frame, such as that of pandas or Polars."""

    @property
    def columns(self) -> object: ...


Path: TypeAlias = str | os.PathLike[str]
Values: TypeAlias = ArrayLike | Frame | Mapping[str, ArrayLike] | Path | Sequence[Path]
Certificate: TypeAlias = Path | bytes
Source: TypeAlias = tuple[str, str, Iterator[bytes]]

_SLICE_NUMBERS = 1 << 16
_NUMBERS = "biufc"


def sources(role: str, values: object) -> list[Source]:
    """The files that `values` stand for. A pair is q and then p, and paths may be any number."""
    if values is None:
        return []
    parts = {role: values}
    if isinstance(values, tuple | list) and (len(values) == 2 or (values and all(map(_is_file, values)))):
        parts = {f"{role}[{index}]": part for index, part in enumerate(values)}
    found = [_source(role, name, part) for name, part in parts.items()]
    # The two files of a SigMF recording lie side by side, so naming one is enough.
    paths = [os.fsdecode(part) for part in parts.values() if _is_path(part)]
    partners = filter(None, map(_native.sigmf_partner, paths))
    return found + [(role, path, _file(path)) for path in partners if path not in paths and os.path.isfile(path)]


def certificate(role: str, given: Certificate) -> Source:
    """A plan or a certificate, from its text or from its file."""
    if isinstance(given, bytes):
        return role, role, iter([given])
    if isinstance(given, str) and given.lstrip("\ufeff \t\r\n").startswith("{"):
        return role, role, iter([given.encode()])
    return role, os.fsdecode(given), _file(given)


def _is_path(values: object) -> TypeGuard[Path]:
    return isinstance(values, str | os.PathLike)


def _is_file(values: object) -> bool:
    """Whether an item of a list is a path, where a word could be a mistaken symbol too."""
    return isinstance(values, os.PathLike) or (isinstance(values, str) and os.path.isfile(values))


def _source(role: str, name: str, values: object) -> Source:
    if _is_path(values):
        return role, os.fsdecode(values), _file(values)
    labels = _labels(values)
    return role, name, _array(name, values) if labels is None else _table(name, values, labels)


def _labels(values: object) -> list[str] | None:
    """The names of a table's columns, or None if it is no table or only numbers its columns."""
    # The `columns` of an Arrow table are its values.
    labels: Any = values if isinstance(values, Mapping) else getattr(values, "column_names", None)
    labels = getattr(values, "columns", None) if labels is None else labels
    return list(labels) if labels is not None and all(isinstance(label, str) for label in labels) else None


def _file(path: Path) -> Iterator[bytes]:
    with open(path, "rb") as file:
        yield from iter(lambda: file.read(1 << 20), b"")


def _sliceable(name: str, values: object) -> Any:  # noqa: ANN401
    """Something with a shape and a type of NumPy. An HDF5 dataset stays on disk."""
    if np.ma.is_masked(values):
        raise ValueError(f"{name}: some values are masked, but every round of a run must count")
    is_lazy = isinstance(getattr(values, "dtype", None), np.dtype) and not hasattr(values, "to_numpy")
    return values if is_lazy else np.asarray(values)


def _stored(kind: np.dtype[Any]) -> np.dtype[Any]:
    """The type in which numbers of this `kind` are passed on."""
    return np.dtype({"f": "<f8", "c": "<c16"}.get(kind.kind, kind))


def _header(description: object, shape: tuple[int, ...]) -> bytes:
    header = io.BytesIO()
    np.lib.format.write_array_header_2_0(header, {"descr": description, "fortran_order": False, "shape": shape})
    return header.getvalue()


def _array(name: str, values: object) -> Iterator[bytes]:
    """As a .npy file."""
    array = _sliceable(name, values)
    is_records = array.dtype.names is not None and not array.dtype.hasobject
    if (array.dtype.kind not in _NUMBERS and not is_records) or not array.shape:
        raise ValueError(f"{name}: this is not an array of numbers")
    shape: tuple[int, ...] = array.shape
    # One long row is sliced along its length. So are q and p in two rows, which become columns.
    in_rows = len(shape) == 2 and (shape[0] == 1 or (shape[0] == 2 < shape[1] and array.dtype.kind in "iuf"))
    if in_rows:
        shape = shape[::-1]
    kind = _stored(array.dtype)
    if is_records:
        # Without the gaps and the notes that a view or an HDF5 dataset has in its type.
        kind = np.dtype([(field, array.dtype[field].str) for field in array.dtype.names])

    yield _header(kind.descr if is_records else kind.str, shape)
    step = max(1, _SLICE_NUMBERS // max(1, math.prod(shape[1:])))
    for start in range(0, shape[0], step):
        part = array[:, start : start + step].T if in_rows else array[start : start + step]
        yield np.asarray(part, kind).tobytes()


def _table(name: str, table: Any, labels: list[str]) -> Iterator[bytes]:  # noqa: ANN401
    """As a .npy file of records. A column that is no list of numbers keeps its name and has no bytes."""
    if len(set(labels)) < len(labels):
        raise ValueError(f"{name}: two columns have the same name")
    columns = {label: _sliceable(name, table[label]) for label in labels}
    lists = {label: own for label, own in columns.items() if own.dtype.kind in _NUMBERS and len(own.shape) == 1}
    lengths = {len(column) for column in lists.values()}
    if len(lengths) != 1:
        raise ValueError(f"{name}: a table needs columns of numbers that all have one length")
    (length,) = lengths
    kinds = {label: _stored(column.dtype) for label, column in lists.items()}

    plain = {label: re.sub(r"""[^ -~]|['"\\]""", "_", label) for label in labels}
    yield _header([(plain[label], kinds[label].str if label in kinds else "|V0") for label in labels], (length,))
    step = max(1, _SLICE_NUMBERS // len(lists))
    for start in range(0, length, step):
        records = np.empty(min(step, length - start), [("", kind) for kind in kinds.values()])
        for field, column in zip(records.dtype.names or (), lists.values(), strict=True):
            records[field] = column[start : start + step]
        yield records.tobytes()
