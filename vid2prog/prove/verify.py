"""Checks a stored certificate by proving its claim again."""

import json

from vid2prog.errors import UnusableInputError
from vid2prog.program.model import Project
from vid2prog.prove.certificate import CERTIFICATE_VERSION, Stuck
from vid2prog.prove.prover import prove
from vid2prog.runtime.lens import LENSES


def objection(saved: object, left: Project, right: Project, source: str = "certificate") -> str | None:
    """Why the certificate does not hold for these projects, or None if it does.

    Only the claim, a lens and whether it covers restarts, is taken from it. All else must equal what is derived here.
    """
    if not isinstance(saved, dict) or not {"version", "lens", "rule"} <= saved.keys():
        raise UnusableInputError(f"{source}: not a certificate")
    if json.dumps(saved["version"]) != str(CERTIFICATE_VERSION):
        raise UnusableInputError(
            f"{source}: a certificate of version {saved['version']!r}, which this release does not know"
        )
    if not isinstance(saved["lens"], str) or saved["lens"] not in LENSES or not isinstance(saved.get("restarts"), bool):
        return "its lens or its 'restarts' is not valid"
    proof = prove(left, right, saved["lens"], saved["restarts"])
    if isinstance(proof, Stuck):
        return f"its claim cannot be proved: {proof.reason}"
    derived = proof.to_json()
    for key in derived | saved:
        if json.dumps(saved.get(key, ...), sort_keys=True, default=repr) != json.dumps(
            derived.get(key, ...), sort_keys=True, default=repr
        ):
            return (
                f"it is for another {key} file"
                if key in ("left", "right")
                else f"its '{key}' is not what the proof gives"
            )
    return None
