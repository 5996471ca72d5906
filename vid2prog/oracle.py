"""The two tiers together: only a proof certifies, and a replay can only refute."""

from dataclasses import dataclass
from typing import Any, Literal

from vid2prog.program.model import Project
from vid2prog.prove.certificate import Certificate
from vid2prog.prove.prover import prove
from vid2prog.reference.engines import reference_if_installed
from vid2prog.refute.replay import Witness
from vid2prog.refute.search import search
from vid2prog.runtime.lens import axes_of

VERDICT_VERSION = 1


@dataclass(frozen=True)
class Verdict:
    """`equivalent` comes with a certificate, `different` with a witness, and `unknown` with only a reason."""

    verdict: Literal["equivalent", "different", "unknown"]
    lens: str
    reason: str
    certificate: Certificate | None = None
    witness: Witness | None = None

    def __bool__(self) -> bool:
        raise TypeError("a verdict has three values; compare its .verdict with 'equivalent'")

    def to_json(self) -> dict[str, Any]:
        evidence = {"certificate": self.certificate, "witness": self.witness}
        summary = {"version": VERDICT_VERSION, "verdict": self.verdict, "lens": self.lens, "reason": self.reason}
        return summary | {key: value.to_json() for key, value in evidence.items() if value}


def check(
    left: Project, right: Project, *, lens: str = "camera", restarts: bool = False, seconds: float = 10.0
) -> Verdict:
    """Decides whether two projects look the same through a lens, in every world.

    `restarts` also covers later clicks on the green flag. `seconds` bounds the search for a witness after a proof
    has failed; at 0 there is none, and only the first moments without input are replayed.
    """
    axes_of(lens)
    # Most different pairs part at once. Looking first is cheap, and it guards the prover too.
    found = search(left, right, lens, most_worlds=1)
    if found.witness is None:
        proof = prove(left, right, lens, restarts)
        if isinstance(proof, Certificate):
            return Verdict("equivalent", lens, f"proved by {proof.rule}", certificate=proof)
        if seconds > 0:
            found = search(
                left, right, lens, leads=proof.leads, restarts=restarts, seconds=seconds, referee=reference_if_installed
            )
        if found.witness is None:
            replays = found.obstacle or f"no difference showed in the worlds tried ({found.worlds})"
            return Verdict("unknown", lens, f"no proof: {proof.reason}; no witness: {replays}")
    return Verdict("different", lens, str(found.witness), witness=found.witness)
