"""The second verifier accepts what cvrate certifies, and finds the same rate."""

import json

import pytest
from samples import FROZEN, fresh, frozen

from verifier import Undecided, verify

STORED = sorted(path.stem.removeprefix("certificate-") for path in FROZEN.glob("certificate-*.json"))
TRUSTED = "detector=trusted det_eff=0.7 det_noise=0.05"
QAM = "modulation=64qam shaping=0.07 alpha=1.2 km=10 xi_in=0.01 beta=0.95 range=9 bins=64"
UNEVEN = "points=1:0.2:2~-0.4:1:1~-0.7:-0.9:1.5"
SMALL = "proof=entropy alpha=0.8 km=10 xi_in=0.01 beta=0.95 n=1e8"

WITH_KEY = [
    "proof=paper",
    "proof=paper loss=0.2 noise=0 eps_pe=1e-6 n=1e12",
    "proof=paper modulation=8psk va=opt transmittance=0.9 xi_out=0.001 det_eff=0.98 det_noise=0.0005",
    "proof=paper alpha=0.5 shot_noise_error=0.0002 alpha_error=0.01 --data COUNTS",
    "proof=tight range=6 n=1e10 eps_cor=1e-15 fer=0.02",
    f"proof=tight {UNEVEN} alpha=0.3 loss=0.2 noise=0 range=5",
    f"proof=tight range=6 {TRUSTED} xi_det=0.001 bound=sdp",
    "proof=tight modulation=32qam shaping=0.1 alpha=0.8 bits=6 phase_noise=0.001 fading=0.001 clock=1e9 seconds=100",
    "proof=tight modulation=8psk alpha=0.9 noise=0 range=10 bins=256",
    "proof=tight alpha=0.5 leak=4.58 --data COUNTS",
    "proof=entropy alpha=0.35 km=20 xi_in=0.005 beta=0.95",
    f"{SMALL} range=4 bins=22 levels=4",
    f"{SMALL} range=4 bins=6 levels=1 {TRUSTED}",
    f"{SMALL} range=4 bins=10 modulation=8psk levels=2 test=0.2 renyi=1e-4",
    f"{SMALL} range=3 bins=4 modulation=16qam shaping=0.1 levels=1 test=0.2 renyi=1e-4",
    f"{SMALL} range=4 bins=10 shot_noise_error=0.001 alpha_error=0.01",
    "proof=general",
    "proof=general bins=17 n=1e7 eps_h=1e-20 fer=0.02 overhead=0.1 clock=1e8",
    f"proof=general {UNEVEN} alpha=0.3 loss=0.2 noise=0 bins=32 n=1e10 renyi=1e-5",
    f"proof=general {QAM} {TRUSTED} n=1e9 shot_noise_error=0.001 alpha_error=0.01",
    "proof=general modulation=16qam shaping=binomial va=opt km=25 xi_in=0.01 range=opt bits=8 n=1e9",
    "proof=general n=1e9 fer=0.1 failed=dropped",
    "proof=general alpha=0.5 leak=4.58 shot_noise_error=0.0002 alpha_error=0.01 --data COUNTS",
]
WITHOUT_KEY = [
    "proof=paper range=2 alpha=3",
    "proof=paper modulation=bpsk alpha=0.3 loss=0.2 noise=0 n=1e12",
    "proof=tight loss=20 n=1e4",
    "proof=entropy loss=10 noise=0.1 range=3 bins=4 n=1e4",
    "proof=general loss=10 noise=0.1 n=1e4",
]


def assert_agrees(certificate: bytes, most_above: float = 1e-8) -> None:
    """A verifier that proved far more than the claim would accept false claims too."""
    verdict = verify(certificate)
    assert verdict.claimed == json.loads(certificate)["raw_rate"]
    assert verdict.is_rigorous == ("proof=general" in verdict.query)
    assert (0 if verdict.is_rigorous else -1e-9) <= verdict.proven - verdict.claimed <= most_above


@pytest.mark.parametrize("name", [name for name in STORED if name not in ("2-lin", "2-records")])
def test_stored_certificates_hold(name: str) -> None:
    assert_agrees(frozen(name))


@pytest.mark.parametrize("words", WITH_KEY + WITHOUT_KEY)
def test_fresh_certificates_hold(words: str) -> None:
    assert (json.loads(fresh(words))["rate"] > 0) == (words in WITH_KEY)
    assert_agrees(fresh(words))


def test_pooling_the_bins_of_a_short_block_adds_no_key() -> None:
    assert_agrees(fresh(f"proof=general {QAM} n=1e6"), 1e-7)


def test_runs_under_a_plan_hold() -> None:
    assert_agrees(fresh("leak=1.4 --data RECORDS", frozen("2-plan")))
    assert_agrees(fresh("--data COUNTS", fresh("proof=general alpha=0.5 n=1e11 shot_noise_error=0.0005")))


def test_a_run_of_entropy_with_a_modelled_leak_may_claim_less() -> None:
    """cvrate takes the fitted channel's information where that is below the counted one."""
    assert_agrees(frozen("2-records"), 2e-4)
    assert_agrees(fresh("proof=entropy alpha=0.5 --data COUNTS"), 2e-4)


def test_other_methods_are_not_decided() -> None:
    for certificate in (frozen("2-lin"), fresh("proof=plob"), fresh("proof=paper-infinite")):
        with pytest.raises(Undecided, match="this verifier covers"):
            verify(certificate)
