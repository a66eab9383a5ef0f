"""A second verifier of cvrate's certificates. It follows docs/certificates.md, and imports nothing of cvrate.

Start reading at `verdict.py`. One-letter names are the symbols of that page.
"""

from .certificate import Rejected, Undecided
from .verdict import Verdict, verify

__all__ = ["Rejected", "Undecided", "Verdict", "verify"]
