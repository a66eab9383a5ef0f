"""Key lengths from arrays. All data here is simulated."""

import tracemalloc

import cvrate
import h5py
import numpy as np
import pytest

POINTS = np.exp(1j * np.pi * (np.arange(4) / 2 + 0.25))
SETTINGS = {"alpha": 0.8, "proof": "entropy"}

pytestmark = pytest.mark.filterwarnings("ignore:This length is an estimate")


def noise(rounds, seed):
    return np.random.default_rng(seed).normal(size=(rounds, 2)) @ [1, 1j]


def simulate(rounds):
    symbols = np.random.default_rng(1).integers(4, size=rounds, dtype=np.uint8)
    return symbols, POINTS[symbols] * 0.8 * np.sqrt(2 * 0.9) + 1.002 * noise(rounds, 2)


SYMBOLS, BOB = simulate(200_000)


@pytest.fixture(scope="module")
def wanted():
    result = cvrate.key_length(SYMBOLS, BOB, **SETTINGS)
    assert result["key_length"] > 0
    assert result["fit_transmittance"] == pytest.approx(0.9, abs=0.01)
    return result


@pytest.mark.parametrize(
    ("alice", "bob"),
    [
        (POINTS[SYMBOLS], BOB.astype(">c16")),
        (SYMBOLS.tolist(), (BOB.real, BOB.imag)),
        (SYMBOLS[None], np.array([BOB.real, BOB.imag])),
        (SYMBOLS.astype(np.float16), np.array([BOB.real, BOB.imag]).T),
        (SYMBOLS.reshape(400, 500), np.asfortranarray(BOB.reshape(400, 500))),
    ],
)
def test_any_layout_gives_the_same_result(wanted, alice, bob):
    assert cvrate.key_length(alice, bob, **SETTINGS) == wanted


def test_hdf5_datasets_and_paths_are_read(wanted, tmp_path):
    np.savez(tmp_path / "run.npz", alice=SYMBOLS, bob=BOB)
    assert cvrate.key_length(data=tmp_path / "run.npz", **SETTINGS) == wanted
    with h5py.File(tmp_path / "run.h5", "w") as file:
        file["tx"], file["rx"] = SYMBOLS, np.array([BOB.real, BOB.imag])
        assert cvrate.key_length(file["tx"], file["rx"], **SETTINGS) == wanted
    with pytest.raises(FileNotFoundError):
        cvrate.key_length(SYMBOLS, tmp_path / "absent.npy")


def test_an_array_is_never_copied_whole():
    symbols, bob = simulate(4_000_000)
    tracemalloc.start()
    result = cvrate.key_length(symbols[::2], bob[::2], **SETTINGS)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result["n"] == 2_000_000
    assert peak < bob[::2].nbytes / 5


def test_a_raw_run_is_calibrated_and_aligned():
    volts = 0.01 * (np.roll(BOB, 7) * 1j + 0.1 * noise(len(BOB), 3)) + 0.3
    records = {"vacuum": 0.01 * np.sqrt(1.01) * noise(10**6, 4), "dark": 0.001 * noise(10**5, 5)}
    result = cvrate.key_length(SYMBOLS, volts, align="auto", **records, **SETTINGS)
    assert result["shot_noise"] == pytest.approx(1e-4, rel=0.004)
    assert "delay of 7 rounds" in result["note"]


def test_an_assumed_alpha_is_warned_about():
    with pytest.warns(UserWarning, match="alpha is not given"):
        cvrate.key_length(SYMBOLS, 0.5 * POINTS[SYMBOLS] + 1.01 * noise(len(SYMBOLS), 2))


@pytest.mark.parametrize(
    ("bob", "words"),
    [
        (None, "both alice and bob"),
        (BOB[:-1], "numbers of rounds differ"),
        (BOB.real, "two quadratures"),
        (np.append(BOB[:-1], np.nan), "index 199999 is not finite"),
        (np.ma.masked_where(BOB.real > 3, BOB), "masked"),
        (["a", "b", "c"], "not an array of numbers"),
    ],
)
def test_bad_arrays_are_refused_with_the_cause(bob, words):
    with pytest.raises(ValueError, match=words):
        cvrate.key_length(SYMBOLS, bob, **SETTINGS)
