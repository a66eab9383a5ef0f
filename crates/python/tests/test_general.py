"""The general proof: rates, certificates and a key from arrays. All data here is simulated."""

import json

import cvrate
import numpy as np
import pytest

RECEIVER = {"proof": "general", "modulation": "64qam", "shaping": 0.07, "alpha": 1.2, "range": 9, "bins": 64}
CHANNEL = {"transmittance": 0.8, "noise": 0.003}
ROUNDS = 1_000_000


@pytest.fixture(scope="module")
def run():
    random, levels = np.random.default_rng(1), np.arange(-7, 8, 2)
    points = np.add.outer(levels, 1j * levels).ravel()
    weights = np.exp(-RECEIVER["shaping"] * abs(points) ** 2)
    weights /= weights.sum()
    points *= RECEIVER["alpha"] / np.sqrt(weights @ abs(points) ** 2)
    symbols = random.choice(64, size=ROUNDS, p=weights)
    noise = np.sqrt(1 + CHANNEL["noise"]) * random.normal(size=(ROUNDS, 2)) @ [1, 1j]
    return symbols, np.sqrt(2 * CHANNEL["transmittance"]) * points[symbols] + noise


def test_a_certificate_proves_the_rate_unless_its_plan_is_changed():
    result, certificate = cvrate.rate(**RECEIVER, n=1e8), cvrate.certify(**RECEIVER, n=1e8)
    assert (result["kind"], result["attacks"]) == ("bound", "general")
    assert "not peer reviewed" in result["note"]
    assert cvrate.verify(certificate)["rate"] == result["rate"] > 0

    changed = json.loads(certificate)
    changed["duals"]["price"] *= 0.98
    with pytest.raises(ValueError, match="price"):
        cvrate.verify(json.dumps(changed))


def test_a_sweep_and_the_limits_agree_on_where_the_key_ends():
    furthest = cvrate.limits(**RECEIVER, n=1e8)["max_km"]
    rows = cvrate.sweep(**RECEIVER, n=1e8, x="km", from_=0.99 * furthest, to=1.01 * furthest, steps=2)
    assert [row["rate"] > 0 for row in rows] == [True, False]


def test_a_run_gives_the_simulated_key_with_its_plan_and_a_little_less_without(run, tmp_path):
    plan = tmp_path / "plan.json"
    plan.write_text(cvrate.certify(**RECEIVER, **CHANNEL, n=ROUNDS))
    simulated = cvrate.verify(plan.read_text())
    planned, listed = cvrate.key_length(*run, plan=plan), cvrate.key_length(*run, **RECEIVER)
    assert planned["kind"] == listed["kind"] == "bound"
    assert planned["rate"] == pytest.approx(simulated["rate"], abs=4 * simulated["rate_deviation"])
    assert 0.7 * planned["key_length"] < listed["key_length"] < planned["key_length"]


def test_a_fitted_frame_gives_only_an_estimate(run):
    symbols, bob = run
    with pytest.warns(UserWarning, match="estimate"):
        result = cvrate.key_length(symbols, bob * np.exp(0.4j), **RECEIVER, align="auto")
    assert result["kind"] == "estimate"
    assert result["key_length"] > 0


def test_another_shaping_than_the_stated_one_is_refused(run):
    with pytest.raises(ValueError, match="shaping"):
        cvrate.key_length(*run, **{**RECEIVER, "shaping": 0.069})
