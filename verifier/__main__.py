"""The command `python -m verifier CERTIFICATE`."""

import argparse
import sys
from pathlib import Path

from . import Rejected, Undecided, verify


def main() -> int:
    """Prints the verdict on one file, and returns the exit code."""
    parser = argparse.ArgumentParser(prog="python -m verifier", description="Checks a certificate without cvrate.")
    parser.add_argument("certificate", type=Path, help="a file that `cvrate certify` wrote")
    try:
        print(verify(parser.parse_args().certificate.read_bytes()))
    except Rejected as reason:
        print(f"Rejected: {reason}.", file=sys.stderr)
        return 1
    except (Undecided, OSError) as reason:
        print(f"Not decided: {reason}.", file=sys.stderr)
        return 2
    return 0


sys.exit(main())
