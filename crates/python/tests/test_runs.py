"""Planned runs, tables, instruments' files and certificates of data. All data here is simulated."""

import json
import math

import cvrate
import h5py
import numpy as np
import pandas as pd
import pytest

ROUNDS = 100_000
RANDOM = np.random.default_rng(3)
POINTS = np.exp(1j * np.pi * (np.arange(4) / 2 + 0.25))
SYMBOLS = RANDOM.integers(4, size=ROUNDS, dtype=np.uint8)
BOB = POINTS[SYMBOLS] * 0.8 * np.sqrt(2 * 0.9) + 1.002 * RANDOM.normal(size=(ROUNDS, 2)) @ [1, 1j]
TEST = RANDOM.random(ROUNDS) < 0.3
FRAME = pd.DataFrame({"symbol": SYMBOLS, "bob_q": BOB.real, "bob_p": BOB.imag, "test": TEST})


def figures(result):
    return {name: result[name] for name in ["kind", "n", "raw_rate", "key_length", "fit_transmittance"]}


def unplanned(*arrays, **run):
    return figures(cvrate.key_length(*arrays, alpha=0.8, **run))


@pytest.fixture(scope="module")
def plan():
    return cvrate.certify(proof="entropy", alpha=0.8, n=ROUNDS, test=0.3, renyi=0.003)


@pytest.fixture(scope="module")
def folder(tmp_path_factory, plan):
    folder = tmp_path_factory.mktemp("run")
    FRAME.to_csv(folder / "run.csv", index=False)
    (folder / "plan.json").write_text(plan)
    return folder


@pytest.fixture(scope="module")
def wanted(folder):
    result = cvrate.key_length(data=folder / "run.csv", plan=folder / "plan.json")
    assert (result["kind"], result["attacks"], result["n"]) == ("bound", "general", ROUNDS)
    return figures(result)


def test_a_plan_is_text_or_a_path(wanted, folder, plan):
    for given in [plan, "\ufeff\n" + plan, plan.encode(), str(folder / "plan.json")]:
        assert figures(cvrate.key_length(data=folder / "run.csv", plan=given)) == wanted
    with pytest.raises(FileNotFoundError):
        cvrate.key_length(data=folder / "run.csv", plan="absent.json")


def test_the_test_flags_are_an_array_or_a_file(wanted, folder, plan):
    np.save(folder / "flags.npy", TEST)
    for flags in [TEST, TEST.astype(float), TEST.tolist(), FRAME["test"], FRAME[["test"]], str(folder / "flags.npy")]:
        assert figures(cvrate.key_length(SYMBOLS, BOB, test=flags, plan=plan)) == wanted
    assert figures(cvrate.key_length(np.where(TEST, SYMBOLS, np.nan), BOB, test=TEST, plan=plan)) == wanted
    assert figures(cvrate.key_length(data=folder / "run.csv", test=TEST, plan=plan)) == wanted


def test_a_single_number_is_still_the_share_of_tests(wanted, plan):
    for share in [0.3, "0.3", np.float64(0.3)]:
        assert figures(cvrate.key_length(data=FRAME, plan=plan, test=share)) == wanted
    with pytest.raises(ValueError, match=r"the plan has test=0\.3"):
        cvrate.key_length(data=FRAME, plan=plan, test=0.2)


def test_flags_that_cannot_be_the_runs_are_refused(plan):
    with pytest.raises(ValueError, match="without the run's plan"):
        cvrate.key_length(SYMBOLS, BOB, test=TEST, alpha=0.8)
    with pytest.raises(ValueError, match="neither 0 nor 1"):
        cvrate.key_length(SYMBOLS, BOB, test=np.flatnonzero(TEST), plan=plan)
    with pytest.raises(ValueError, match="numbers of rounds differ"):
        cvrate.key_length(SYMBOLS, BOB, test=TEST[1:], plan=plan)


@pytest.mark.parametrize(
    "run",
    [
        {"data": FRAME},
        {
            "data": FRAME[FRAME.columns[::-1]].rename(columns={"bob_q": "Bob's (µV)"}),
            "columns": "test~bob_p~bob_q~symbol",
        },
        {"data": FRAME.assign(symbol=FRAME["symbol"].astype("Int64").where(TEST))},
        {"data": FRAME.to_records(index=False)},
        {"data": {"alice": POINTS[SYMBOLS], "bob": BOB, "is_test": TEST}},
        {"alice": FRAME, "bob": FRAME},
        {"alice": FRAME[["symbol", "test"]], "bob": FRAME[["bob_p", "bob_q"]]},
        {"alice": FRAME["symbol"], "bob": pd.DataFrame({"u": BOB.real, "w": BOB.imag}), "test": TEST},
        {"alice": SYMBOLS, "bob": pd.DataFrame([BOB.real, BOB.imag]), "test": TEST},
    ],
)
def test_a_table_is_read_by_its_columns(wanted, plan, run):
    assert figures(cvrate.key_length(**run, plan=plan)) == wanted


def test_unread_columns_get_a_remark_and_unclear_tables_are_refused():
    remarks = cvrate.key_length(data=FRAME.assign(operator="x"), alpha=0.8)["remarks"]
    (remark,) = (remark for remark in remarks if remark["code"] == "unread_parts")
    assert remark["level"] == "note"
    assert 'the columns "test", "operator" of "data"' in remark["text"]
    with pytest.raises(ValueError, match="one length"):
        cvrate.key_length(data={"symbol": SYMBOLS, "bob": BOB[1:]})
    with pytest.raises(ValueError, match="same name"):
        cvrate.key_length(data=FRAME[["symbol", "bob_q", "bob_q"]])
    with pytest.raises(ValueError, match="nothing gives Bob's q and p"):
        cvrate.key_length(data=FRAME[["symbol", "test"]])


def test_complex_data_of_matlab_7_3_is_read_from_h5py(tmp_path):
    with h5py.File(tmp_path / "run.mat", "w") as file:
        file["bob"] = np.rec.fromarrays([BOB.real, BOB.imag], names="real,imag")[None]
        assert unplanned(SYMBOLS, file["bob"]) == unplanned(SYMBOLS, BOB)


def test_either_file_of_a_sigmf_recording_is_enough(tmp_path):
    data, meta = tmp_path / "bob.sigmf-data", tmp_path / "bob.sigmf-meta"
    BOB.astype(">c16").tofile(data)
    meta.write_text(json.dumps({"global": {"core:datatype": "cf64_be"}}))
    for given in [data, str(meta), [meta, data]]:
        assert unplanned(SYMBOLS, given) == unplanned(SYMBOLS, BOB)


def test_any_number_of_paths_add_up(tmp_path):
    paths = [tmp_path / f"{index}.npz" for index in range(4)]
    for path, alice, bob in zip(paths, np.split(SYMBOLS, 4), np.split(BOB, 4), strict=True):
        np.savez(path, alice=alice, bob=bob)
    assert unplanned(data=paths) == unplanned(SYMBOLS, BOB)


def test_a_runs_certificate_verifies_as_text_and_as_a_file(wanted, folder, plan):
    text = cvrate.certify(data=FRAME, plan=plan)
    assert cvrate.certify(alice=SYMBOLS, bob=BOB, test=TEST, plan=plan) == text
    (folder / "run.json").write_text(text)
    for given in [text, folder / "run.json", str(folder / "run.json")]:
        assert cvrate.verify(given)["raw_rate"] == wanted["raw_rate"]
    with pytest.raises(ValueError, match="certificate"):
        cvrate.verify("neither JSON nor a file")
    with pytest.raises(ValueError, match="both alice and bob"):
        cvrate.certify(bob=BOB)
    with pytest.warns(UserWarning, match="alpha is not given"):
        cvrate.certify(alice=SYMBOLS, bob=BOB - 0.6 * POINTS[SYMBOLS] + 0.2 * np.roll(BOB, 5000))


def test_points_may_be_complex():
    equal = cvrate.rate("points=1:1:1~-1:-1:1")
    for points in [[1 + 1j, -1 - 1j], np.array([1 + 1j, -1 - 1j], np.complex64)]:
        assert cvrate.rate(points=points) == equal
    weighted = cvrate.rate("points=1:0:1~0:0:2~-1:0:1")
    for points in [[(1 + 0j, 1), (0j, 2), (-1 + 0j, 1)], np.array([(1, 1), (0j, 2), (-1, 1)]), [1, (0, 0, 2), -1]]:
        assert cvrate.rate(points=points) == weighted


def test_an_endless_block_is_a_float():
    assert {row["n"] for row in cvrate.sweep(n=[1e10, math.inf], steps=2)} == {1e10, math.inf}
