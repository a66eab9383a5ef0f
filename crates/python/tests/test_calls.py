"""The calls on typed settings."""

import doctest
import faulthandler
import json
import multiprocessing
import os
import pathlib
import re
import signal
import sys
import threading
import time

import cvrate
import nbclient
import nbformat
import numpy as np
import pytest

WORKSPACE = pathlib.Path(__file__).parents[3]
# Hours of work.
ENDLESS = {"proof": "entropy", "modulation": "16qam", "n": 1e8, "steps": 1000, "beta": np.linspace(0.9, 1, 24)}


def test_the_package_is_the_installed_one():
    assert WORKSPACE / "crates" not in pathlib.Path(cvrate.__file__).parents


def test_rates_match_the_reference_values():
    for line in (WORKSPACE / "tests/reference/tight.jsonl").read_text().splitlines()[:6]:
        case = json.loads(line)
        assert -2e-6 <= cvrate.rate(case["query"])["raw_rate"] - case["expect"]["raw_rate"] <= 3e-7


def test_a_query_keywords_and_a_link_agree():
    wanted = cvrate.rate("km=10&proof=entropy&n=1e8")
    assert wanted["rate"] > 0
    assert cvrate.rate("km=10", proof="entropy", n=1e8, clock=None) == wanted
    assert cvrate.rate("https://example.org/?km=10&n=1e5", proof="entropy", n=np.int64(10**8)) == wanted
    assert cvrate.rate(n=float("inf")) == cvrate.rate()
    assert cvrate.rate(points=[(1, 0, 1), (-1, 0, 1)]) == cvrate.rate("points=1:0:1~-1:0:1")


def test_a_point_without_key_has_remedies_that_give_some():
    remedy = cvrate.rate(n=1e9, km=5)["remedies"][0]
    assert cvrate.rate(f"km=5&{remedy}")["rate"] > 0


@pytest.mark.parametrize("call", [cvrate.rate, cvrate.sweep, cvrate.limits, cvrate.certify, cvrate.figure])
def test_bad_input_raises_the_commands_message(call):
    with pytest.raises(ValueError, match=re.escape('alpha: "9" is out of range; allowed: 0.01 to 5, or opt')):
        call(alpha=9)
    with pytest.raises(ValueError, match="is not a number"):
        call(alpha="0.5&noise=0")


def test_a_sweep_has_a_row_for_each_point_and_warns_of_failures():
    rows = cvrate.sweep(km=np.array([0, 10]), proof=["tight", "ideal"])
    assert [(row["proof"], row["km"]) for row in rows] == [("tight", 0), ("tight", 10), ("ideal", 0), ("ideal", 10)]
    assert rows[1]["rate"] == cvrate.rate(km=10, proof="tight")["rate"]
    with pytest.warns(UserWarning, match="1 of 2 points failed"):
        assert "error" in cvrate.sweep(proof="plob", steps=2)[0]


def test_the_largest_loss_is_where_key_ends():
    loss = cvrate.limits(n=1e11)["max_loss"]
    assert cvrate.rate(n=1e11, loss=loss)["rate"] > 0 == cvrate.rate(n=1e11, loss=loss + 0.01)["rate"]


def test_a_certificate_verifies_until_its_rate_is_raised():
    text = cvrate.certify(loss=2)
    assert cvrate.verify(text)["rate"] == cvrate.verify(text.encode("utf-16"))["rate"] == cvrate.rate(loss=2)["rate"]
    with pytest.raises(ValueError, match="proves only"):
        cvrate.verify(json.dumps(json.loads(text) | {"rate": 0.5}))


def test_a_figure_keeps_the_users_words_and_saves_as_svg(tmp_path):
    figure = cvrate.figure(steps=3, title="C+L <b> & n=1", legend=["ours"], marks=[(1, 0.05)], ticks=False)
    figure.save(tmp_path / "figure.svg")
    saved = (tmp_path / "figure.svg").read_text(encoding="utf-8")
    assert saved == figure._repr_svg_()
    assert all(words in saved for words in ["C+L &lt;b&gt; &amp; n=1", "ours", "marks"])
    assert cvrate.sweep(figure.link) == figure.rows
    with pytest.raises(ValueError, match="must end in"):
        figure.save(tmp_path / "figure.png")


def threads():
    return len(os.listdir("/proc/self/task"))


@pytest.fixture
def ctrl_c():
    # A process that was started in the background ignores the signal.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    # A call that is deaf to it must fail the run, not hang it.
    faulthandler.dump_traceback_later(900, exit=True, file=sys.__stderr__)
    yield
    faulthandler.cancel_dump_traceback_later()
    signal.signal(signal.SIGINT, inherited)


@pytest.mark.usefixtures("ctrl_c")
@pytest.mark.skipif(not os.path.isdir("/proc/self/task"), reason="it counts threads as Linux shows them")
def test_a_long_call_frees_the_interpreter_uses_every_core_and_stops_on_ctrl_c():
    before, busy = threads(), []

    def interrupt():
        busy.append(threads() - before - 1)
        signal.raise_signal(signal.SIGINT)

    # The timer can fire only while the call has let go of the interpreter.
    threading.Timer(1, interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        cvrate.sweep(**ENDLESS)
    assert busy[0] >= min(2, len(os.sched_getaffinity(0)))
    deadline = time.monotonic() + 600
    while threads() > before and time.monotonic() < deadline:
        time.sleep(0.1)
    assert threads() <= before


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork here")
def test_a_forked_process_can_go_on_computing():
    wanted = cvrate.sweep("steps=4")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(cvrate.sweep, ["steps=4"]).get(timeout=300) == wanted


def test_the_docstrings_and_the_manuals_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for results in [
        doctest.testmod(cvrate),
        doctest.testfile(str(WORKSPACE / "docs/python.md"), module_relative=False, encoding="utf-8"),
    ]:
        assert results.attempted > 1
        assert results.failed == 0


def test_the_example_notebook_runs_and_shows_its_chart(tmp_path):
    notebook = nbformat.read(WORKSPACE / "crates/python/example.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=str(tmp_path))
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("not peer reviewed" in data.get("image/svg+xml", "") for data in shown)
