"""The second verifier as a referee runs it."""

import ast
import subprocess
import sys
from pathlib import Path

from samples import FROZEN, ROOT, frozen


def run(path: Path) -> tuple[int, str]:
    command = [sys.executable, "-B", "-X", "utf8", "-m", "verifier", str(path)]
    outcome = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", check=False)
    return outcome.returncode, outcome.stdout + outcome.stderr


def test_a_yes_names_its_arithmetic() -> None:
    for name, words in (("3-plan", "ball arithmetic"), ("1", "NumPy in double precision")):
        code, output = run(FROZEN / f"certificate-{name}.json")
        assert code == 0 and output.startswith("Verified: ") and words in output


def test_a_no_and_a_doubt_have_exit_codes_of_their_own(tmp_path: Path) -> None:
    (tmp_path / "raised.json").write_bytes(frozen("3-plan").replace(b'"rate": 0.07', b'"rate": 0.08'))
    for path, wanted, words in (
        (tmp_path / "raised.json", 1, "Rejected: it claims"),
        (tmp_path / "absent.json", 2, "Not decided"),
        (FROZEN / "certificate-2-lin.json", 2, "Not decided"),
    ):
        code, output = run(path)
        assert code == wanted and output.startswith(words)


def test_it_imports_nothing_of_cvrate() -> None:
    nodes = [node for path in (ROOT / "verifier").glob("*.py") for node in ast.walk(ast.parse(path.read_bytes()))]
    modules = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    modules += [node.module or "" for node in nodes if isinstance(node, ast.ImportFrom) and node.level == 0]
    assert {module.split(".")[0] for module in modules} - sys.stdlib_module_names == {"flint", "numpy"}
