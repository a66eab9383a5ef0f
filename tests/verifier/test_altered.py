"""Both verifiers reject the same altered certificates, and the second one does so for the right reason."""

import json
from collections.abc import Callable
from typing import Any

import pytest
from samples import cvrate, fresh, frozen, text, without_claim

from verifier import Rejected, Undecided, verify

Change = Callable[[Any], object]


def times(factor: float) -> Change:
    """Multiplies a number, or every number in nested lists."""

    def scaled(value: Any) -> object:  # noqa: ANN401
        return [scaled(item) for item in value] if isinstance(value, list) else value * factor

    return scaled


def to(value: object) -> Change:
    return lambda _: value


def replaced(old: str, new: str) -> Change:
    return lambda query: query.replace(old, new)


def alter(members: Any, place: str, change: Change) -> None:  # noqa: ANN401
    """Changes the member at `place`, whose steps are joined by slashes."""
    *parents, last = (int(step) if step.isdigit() else step for step in place.split("/"))
    for step in parents:
        members = members[step]
    members[last] = change(members[last] if isinstance(last, int) else members.get(last))


def assert_both_reject(certificate: bytes, reason: str) -> None:
    with pytest.raises(Rejected, match=reason):
        verify(certificate)
    assert cvrate("verify", "-", given=certificate).returncode == 2


# A stored certificate, a place in it, what happens there, and the reason for rejecting it.
FAULTY_WITNESSES: list[tuple[str, str, Change, str]] = [
    ("1", "query", replaced("loss=2", "loss=1"), "recorded value"),
    ("1", "query", replaced("loss=2", "loss=2&loss=1"), "twice"),
    ("1", "query", replaced("loss=2", "loss=2&leak=1"), "needs a measured run"),
    ("1", "duals/0/inequalities/0", times(0.999), "gamma_b is not positive"),
    ("1", "duals/0/inequalities/1", times(-1), "must be from 0"),
    ("1", "duals/0/value", times(0.999), "recorded value"),
    ("1", "duals/1/inequalities/1", times(1.001), "gamma_ab is not positive"),
    ("1", "duals/1/marginal/1/1", lambda entry: entry + 0.01, "not Hermitian"),
    ("1", "duals", lambda points: points[:1], "must have 2 items"),
    ("1", "version", to(4), "version"),
    ("1", "proven", to(True), "may not have"),
    ("1-optimised", "duals/1/marginal/0/0", lambda entry: entry - 1e-5, "mismatch is not positive"),
    ("1-optimised", "chosen", to({}), "lacks alpha"),
    ("1-data", "query", to("proof=tight&alpha=0.501"), "gamma_ab is not positive"),
    ("1-data", "query", to("proof=tight&km=100"), "cannot confirm km"),
    ("2-data", "query", replaced("leak=4.58", "leak=4"), "leak is below"),
    ("2-data", "ends/0/calibration/shot_noise", to(0.9), "does not have"),
    ("2-plan", "query", replaced("alpha=0.8", "alpha=0.81"), "not fair"),
    ("2-plan", "query", replaced("test=0.2", "test=0.3"), "another test"),
    ("2-plan", "duals/key_records", times(1 + 1e-8), "not fair"),
    ("2-plan", "duals/test_records", times(1 + 1e-8), "not fair"),
    ("2-plan", "duals/key_records/0", times(2), "always lands outside"),
    ("2-plan", "duals/key_records/0", to(0.000999), "must be from 0.001"),
    ("2-plan", "duals/key_records/2", times(0.999), "equal odds"),
    ("2-plan", "duals/test_records/0/1", times(1.001), "equal odds"),
    ("2-plan", "duals/renyi", times(1.01), "not fair"),
    ("2-plan", "duals/marginal/0/0", lambda entry: entry - 1e-5, "not fair"),
    ("2-plan", "duals/marginal/0/3", to(1e-30), "symmetric"),
    ("2-plan", "duals/marginal/3/0", to(1e-30), "symmetric"),
    ("2-plan", "duals/floors", times(1e9), "not fair"),
    ("2-plan", "duals/factors", lambda factors: factors[1:] + factors[:1], "not fair"),
    ("2-plan", "cell_edges", to([-4, 0, 4]), "cell_edges"),
    ("2-records", "ends/1/duals/renyi", times(2), "another renyi"),
    ("2-records", "ends/1/duals/key_records", to([1.0]), "odds of its own"),
    ("2-records", "ends/2/duals/floors/0", times(2), "contradicts"),
    ("2-records", "records/key/1", lambda count: count + 0.5, "whole numbers"),
    ("3-plan", "duals/price", times(0.99), "do not pay for every position"),
    ("3-plan", "duals/price", to(10), "below the cost of a bin"),
    ("3-plan", "duals/renyi", to(0.01), "stake is below"),
    ("3-plan", "duals/renyi", to(0), "needs a renyi above 0"),
    ("3-plan", "duals/window", to(15), "central part"),
    ("3-plan", "duals/noise", to(0), "must be from 1e-09"),
    ("3-plan", "query", replaced("n=1e11", "n=1e11&renyi=1e-5"), "another renyi"),
    ("3-plan", "query", replaced("n=1e11", "n=1e11&detector=trusted&det_eff=1e-30"), "at least 0.001 of the light"),
    ("3-run", "duals/noise", times(1.01), "not on the list"),
    ("3-run", "duals/renyi", times(1.01), "not on the list"),
    ("3-run", "duals/tally/bins/7", times(1.001), "contradict"),
    ("3-run", "duals/tally/moments/inside/0/2", times(0.999), "contradict"),
    ("3-run", "duals/tally/shortfall", times(-1), "must be from 0"),
    ("3-run", "run/code_length", times(0.5), "rate above I"),
    ("3-run", "run/symbols/0", times(1.1), "do not add up"),
    ("3-run", "query", replaced("alpha=0.5", "alpha=0.5&leak=4"), "leak is below"),
    ("3-run", "query", replaced("proof=general", "proof=tight"), "takes no run"),
    ("3-planned-run", "duals/noise", times(1.01), "not the plan that was fixed"),
    ("3-planned-run", "duals/renyi", times(1.01), "renyi of its plan"),
    ("3-planned-run", "duals/price", times(1.01), "price of its plan"),
]


@pytest.mark.parametrize(("name", "place", "change", "reason"), FAULTY_WITNESSES)
def test_a_faulty_witness_is_rejected_whatever_it_claims(name: str, place: str, change: Change, reason: str) -> None:
    members = without_claim(frozen(name))
    alter(members, place, change)
    assert_both_reject(text(members), reason)


@pytest.mark.parametrize("name", sorted({name for name, *_ in FAULTY_WITNESSES}))
def test_claiming_nothing_is_no_fault(name: str) -> None:
    assert cvrate("verify", "-", given=text(without_claim(frozen(name)))).returncode == 0
    assert verify(text(without_claim(frozen(name)))).proven > 0


@pytest.mark.parametrize("claim", ["rate", "raw_rate"])
@pytest.mark.parametrize("proof", ["paper", "tight", "entropy range=4 bins=10", "general"])
def test_a_claim_that_is_slightly_too_high_is_rejected(proof: str, claim: str) -> None:
    members = json.loads(fresh(f"proof={proof} n=1e11"))
    members[claim] += 2e-8
    assert_both_reject(text(members), f"claims a {claim} of")


@pytest.mark.parametrize("name", ["2-plan", "3-plan"])
def test_a_claim_does_not_carry_over_to_a_shorter_block(name: str) -> None:
    assert_both_reject(frozen(name).replace(b"n=1e", b"n=0.9e"), "claims a rate of")


@pytest.mark.parametrize("name", ["1", "2-plan", "3-plan"])
def test_an_end_that_nothing_reads_is_rejected(name: str) -> None:
    members = json.loads(frozen(name))
    members["ends"] = [{"calibration": {"shot_noise": 0.999, "alpha": 1.0}, "duals": members["duals"]}]
    assert_both_reject(text(members), "does not have")


def test_an_end_may_not_be_left_out() -> None:
    plan = without_claim(fresh("proof=entropy range=4 bins=6 n=1e8 shot_noise_error=0.001"))
    assert_both_reject(text(plan | {"ends": plan["ends"][1:]}), "is missing")
    # Only cvrate tests whether a run rules an end out, so here the second verifier must not say yes.
    run = without_claim(frozen("2-data"))
    run["ends"].pop(0)
    assert cvrate("verify", "-", given=text(run)).returncode == 2
    with pytest.raises(Undecided, match="has no witness"):
        verify(text(run))


def test_what_is_no_certificate_is_rejected() -> None:
    plan = frozen("3-plan")
    assert_both_reject(plan[:-10], "not JSON")
    assert_both_reject(b"[]", "must be an object")
    assert_both_reject(plan + b" " * 2**20, "larger than")
    assert_both_reject(plan.replace(b'"window"', b'"price": 1, "window"'), "twice")
    assert_both_reject(text(json.loads(plan) | {"rate": float("nan")}), "finite")
