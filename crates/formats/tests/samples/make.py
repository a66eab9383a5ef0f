"""Writes the sample files beside it with SciPy, NumPy, libsndfile and SigMF's own package. README.md says more."""

import contextlib
import gzip
import pathlib
import sys
import tempfile
from collections.abc import Iterator
from unittest import mock

import numpy as np
import sigmf
import soundfile
from scipy.io import loadmat, savemat, wavfile
from scipy.io.matlab import _mio4, _mio5

HERE = pathlib.Path(__file__).parent
SYMBOLS = np.array([2, 0, 3, 1], np.uint8)
Q = np.array([-3, 100, 7, -128], np.int8)
P = np.array([5, -1, 127, 0], np.int8)
TEST = np.array([True, False, False, True])
BOB, PAIRS = Q + 1j * P, np.column_stack([Q, P])


def path(name: str) -> pathlib.Path:
    (HERE / name).parent.mkdir(exist_ok=True)
    return HERE / name


def swapped(array: np.ndarray) -> np.ndarray:
    return array.astype(array.dtype.newbyteorder(">"))


@contextlib.contextmanager
def big_endian() -> Iterator[None]:
    """Has SciPy write as on a big-endian machine, since it takes the byte order from the one that it runs on."""
    small = _mio5.VarWriter5.write_smalldata_element

    def write_bytes(writer: _mio5.VarWriter5, array: np.ndarray) -> None:
        writer.file_stream.write(swapped(array).tobytes(order="F"))

    with (
        mock.patch.object(_mio4.VarWriter4, "write_bytes", write_bytes),
        mock.patch.object(_mio4, "SYS_LITTLE_ENDIAN", False),
        mock.patch.object(_mio5.VarWriter5, "write_bytes", write_bytes),
        mock.patch.object(_mio5.VarWriter5, "write_smalldata_element", lambda w, a, *r: small(w, swapped(a), *r)),
        mock.patch.object(_mio5, "NDT_TAG_FULL", _mio5.NDT_TAG_FULL.newbyteorder(">")),
        mock.patch.object(_mio5, "NDT_FILE_HDR", _mio5.NDT_FILE_HDR.newbyteorder(">")),
    ):
        yield


def cell(*items: object) -> np.ndarray:
    cells = np.empty(len(items), object)
    for index, item in enumerate(items):
        cells[index] = item
    return cells


def write_mat(order: str) -> None:
    blocks = np.array([(SYMBOLS[:2], BOB[:2]), (SYMBOLS[2:], BOB[2:])], [("alice", object), ("bob", object)])
    files = {
        "mat4/run": {"symbol": SYMBOLS, "bob": BOB, "note": "text"},
        "mat4/scope": {"Tinterval": 1e-9, "B": P[:, None].astype("f4"), "A": Q[:, None].astype("f4")},
        # Each name and each array has at most four bytes, which go inside their element's tag.
        "mat5/small": {"sym": SYMBOLS, "rx_I": Q, "rx_Q": P, "test": TEST},
        "mat5/nested": {"run": {"alice": SYMBOLS, "bob": {"q": Q.astype("i2"), "p": P.astype("f8")}, "note": "text"}},
        "mat5/cells": {"alice": SYMBOLS, "bob": cell(Q.astype("f4"), P.astype("i4"))},
        "mat5/blocks": {"run": blocks},
    }
    for name, variables in files.items():
        file = path(f"{name}-{order}.mat")
        with big_endian() if order == "big" else contextlib.nullcontext():
            savemat(file, variables, format=name[3], do_compression=name == "mat5/blocks")
        if order == "big" and name.startswith("mat5"):
            # SciPy writes the mark of the byte order as two letters, which nothing above turns round.
            file.write_bytes(file.read_bytes().replace(b"IM", b"MI", 1))
        assert set(variables) <= set(loadmat(file))


def write_sigmf() -> None:
    with tempfile.TemporaryDirectory() as folder:
        data = pathlib.Path(folder) / "bob.sigmf-data"
        PAIRS.astype(">i2").tofile(data)
        recording = sigmf.SigMFFile(data_file=data, global_info={"core:datatype": "ci16_be"})
        recording.add_capture(0)
        recording.archive(name=str(path("sigmf/bob.sigmf")), overwrite=True)
    archive = path("sigmf/bob.sigmf")
    # Most of it is padding.
    path("sigmf/bob.sigmf.gz").write_bytes(gzip.compress(archive.read_bytes(), mtime=0))
    archive.unlink()


def main() -> None:
    assert sys.byteorder == "little"
    write_mat("little")
    write_mat("big")

    np.save(path("records/complex.npy"), np.rec.fromarrays([Q.astype(">f4"), P.astype(">f4")], names="real,imag"))
    fields = {"note": np.array(["a", "bc", "", "d"]), "Symbol": SYMBOLS, "Bob (V)": BOB, "is_test": TEST}
    np.save(path("records/table.npy"), np.rec.fromarrays(list(fields.values()), names=list(fields)))

    for kind in ["i2", "i4", "f4", "f8"]:
        wavfile.write(path(f"wav/{kind}.wav"), 48000, PAIRS.astype(kind))
    wavfile.write(path("wav/u1.wav"), 48000, (PAIRS.astype("i2") + 128).astype("u1"))
    # It keeps the upper 24 of 32 bits.
    soundfile.write(path("wav/i3.wav"), PAIRS.astype("i4") << 8, 48000, "PCM_24", format="WAVEX")
    write_sigmf()
    SYMBOLS.tofile(path("bare/symbols.bin"))
    path("bare/bob.npy.gz").write_bytes(gzip.compress(path("records/complex.npy").read_bytes(), mtime=0) + bytes(16))


if __name__ == "__main__":
    main()
