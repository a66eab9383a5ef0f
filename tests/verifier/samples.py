"""Certificates for the tests, and cvrate's own verdict on them. Every run here is simulated."""

import json
import os
import subprocess
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

ROOT = Path(__file__).parents[2]
FROZEN = ROOT / "tests/frozen"
# The placeholders that a command may use for a file.
FILES = {"COUNTS": ROOT / "crates/web/assets/simulated-qpsk-counts.csv", "RECORDS": FROZEN / "records-2.csv"}


def cvrate(*arguments: str, given: bytes = b"") -> subprocess.CompletedProcess[bytes]:
    """Runs the command that `cargo xtask test verifier` has built."""
    return subprocess.run([os.environ["CVRATE_COMMAND"], *arguments], input=given, capture_output=True, check=False)


def frozen(name: str) -> bytes:
    """A stored certificate."""
    return (FROZEN / f"certificate-{name}.json").read_bytes()


@cache
def fresh(words: str, plan: bytes | None = None) -> bytes:
    """What `cvrate certify` writes for these `words`, under a `plan` if one is given."""
    arguments = [str(FILES.get(word, word)) for word in words.split()]
    with TemporaryDirectory() as folder:
        if plan:
            Path(folder, "plan.json").write_bytes(plan)
            arguments += ["--plan", str(Path(folder, "plan.json"))]
        outcome = cvrate("certify", *arguments)
    assert outcome.returncode == 0, outcome.stderr
    return outcome.stdout


def without_claim(certificate: bytes) -> Any:  # noqa: ANN401
    """The members of a certificate that claims nothing, so that only a faulty witness can get it rejected."""
    return json.loads(certificate) | {"rate": 0, "raw_rate": -1e9}


def text(members: object) -> bytes:
    """The file that holds these members."""
    return json.dumps(members).encode()
