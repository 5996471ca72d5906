"""Checks a stored certificate by proving its claim again."""

import json

from vid2prog.errors import UnusableInputError
from vid2prog.program.model import Project
from vid2prog.prove.certificate import CERTIFICATE_VERSION, RECORDED, Certificate, Stuck, checksum, digest_of
from vid2prog.prove.prover import identity, prove
from vid2prog.runtime.lens import LENSES


def proved_again(saved: object, left: Project, right: Project, source: str = "certificate") -> Certificate | Stuck:
    """Today's proof of what the certificate claims, or why it is rejected.

    The claim is two files, a lens and whether restarts are covered. The rest is a record of how it was first proved,
    which must be intact but is not relied on, so a certificate outlives changes to the rules.
    """
    if not isinstance(saved, dict) or not {"version", "lens", "rule"} <= saved.keys():
        raise UnusableInputError(f"{source}: not a certificate")
    if json.dumps(saved["version"]) != str(CERTIFICATE_VERSION):
        raise UnusableInputError(
            f"{source}: a certificate of version {saved['version']!r}, which this release does not know"
        )
    if not isinstance(saved["lens"], str) or saved["lens"] not in LENSES or not isinstance(saved.get("restarts"), bool):
        return Stuck("its lens or its 'restarts' is not valid")
    if saved.keys() != {*RECORDED, "checksum"} or saved["checksum"] != checksum(saved):
        return Stuck("it was changed after it was made, as its checksum shows")
    for side, project in (("left", left), ("right", right)):
        if saved[side] != digest_of(project):
            return Stuck(f"it is for another {side} file")
    if left.file_digest and left.file_digest == right.file_digest and not left.refusal:
        return identity(left, saved["lens"], saved["restarts"])
    proof = prove(left, right, saved["lens"], saved["restarts"])
    return Stuck(f"its claim cannot be proved: {proof.reason}") if isinstance(proof, Stuck) else proof


def objection(saved: object, left: Project, right: Project, source: str = "certificate") -> str | None:
    """Why the certificate does not hold for these projects, or None if it does."""
    proof = proved_again(saved, left, right, source)
    return proof.reason if isinstance(proof, Stuck) else None
