"""How much a run has judged, and whether that is enough for a pass to mean anything."""

from collections import Counter
from collections.abc import Collection, Iterator
from itertools import groupby
from typing import Any, TypeAlias

from pytest_vid2prog.findings.result import LARGE_BLOCKS
from pytest_vid2prog.properties.definition import KNOWN, UNJUDGED, Property
from pytest_vid2prog.properties.runtimes import COMPARED, EVENTFUL, LEFT_OUT, MATCHES
from pytest_vid2prog.properties.transforms import DECLINED
from pytest_vid2prog.subjects.fields import FIELDS
from vid2prog.program.blocks import TABLE

Counts: TypeAlias = Counter[tuple[str, ...]]

_LEAST_JUDGED = 0.5
# A large program holds most kinds of block, so a tool that declines only a few kinds still declines most of them.
_LEAST_JUDGED_OF_LARGE = 0.05
# A runtime that gives nothing but x is well above this, and one that runs no script is at 0.
_LEAST_EVENTFUL = 0.05
# Among fewer cases, a share as small as those two is missed by chance.
_FEWEST_FOR_A_SHARE = 20


def too_few_judged(rule: Property[Any], outcomes: Counter[str], large: Counter[str]) -> Iterator[str]:
    """`large` has the outcomes of the large cases. Most cases are tiny, so those are counted apart."""
    if _judged(outcomes) < _LEAST_JUDGED * outcomes.total():
        share = f"{_judged(outcomes)} of {outcomes.total()}"
        yield f"{rule.name} judged too few cases to mean anything: {share}.{_advice(outcomes)}"
    elif rule.useful and not any(outcomes[outcome] for outcome in (*rule.useful, KNOWN)):
        reason = rule.if_useless or f"the subject answered none of {outcomes.total()}"
        yield f"{rule.name} judged too few cases: {reason}."
    elif large.total() >= _FEWEST_FOR_A_SHARE and _judged(large) < _LEAST_JUDGED_OF_LARGE * large.total():
        share = f"{_judged(large)} of {large.total()}"
        yield f"{rule.name} judged too few cases of {LARGE_BLOCKS} blocks or more: {share}.{_advice(large)}"


def _judged(outcomes: Counter[str]) -> int:
    return outcomes.total() - sum(outcomes[outcome] for outcome in (*UNJUDGED, DECLINED))


def _advice(outcomes: Counter[str]) -> str:
    if not outcomes[DECLINED]:
        return ""
    return f" The transform declined {outcomes[DECLINED]}; where it has nothing to do, it should give back its input."


def compared_fields(counts: Counts) -> list[str]:
    return [name for name in FIELDS if counts["field", name, COMPARED]]


def empty_matches(counts: Counts) -> Iterator[str]:
    """Why a runtime's matching traces say too little about it."""
    for name in compared_fields(counts):
        if cases := counts["field", name, LEFT_OUT]:
            yield f"The runtime gives {name!r} in some traces, and leaves it out of {cases} in which it matters."
    matches, eventful = counts["outcome", "runs_like_scratch", MATCHES], counts[EVENTFUL, "runtime"]
    cases = sum(count for key, count in counts.items() if key[:2] == ("outcome", "runs_like_scratch"))
    if cases >= _FEWEST_FOR_A_SHARE and eventful < _LEAST_EVENTFUL * matches:
        yield (
            f"runs_like_scratch judged too few cases to mean anything: a script changes a compared field in only "
            f"{eventful} of {matches}. The runtime lacks or leaves out too much."
        )


def runtime_remarks(counts: Counts, lacks: Collection[str]) -> list[str]:
    compared = compared_fields(counts)
    return [
        f"Fields compared: {', '.join(compared) or 'none'}.",
        f"Fields not compared: {', '.join(name for name in FIELDS if name not in compared) or 'none'}.",
        f"The runtime lacks: {', '.join(_in_brief(lacks)) or 'nothing'}.",
    ]


def _in_brief(lacks: Collection[str]) -> Iterator[str]:
    """A whole category of blocks is given as its pattern."""
    yield from sorted(word for word in lacks if word not in TABLE)
    for category, group in groupby(sorted(TABLE), lambda opcode: opcode.partition("_")[0]):
        opcodes = list(group)
        lacked = [opcode for opcode in opcodes if opcode in lacks]
        yield from [f"{category}_*"] if lacked == opcodes else lacked
