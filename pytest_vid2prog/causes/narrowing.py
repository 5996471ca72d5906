"""Holds a cause to what its own case shows, since a known bug excuses whatever its cause takes in."""

from collections.abc import Sequence
from dataclasses import replace

from pytest_vid2prog.causes.cause import SOME_INPUT, Cause, Pattern
from pytest_vid2prog.causes.saved_state import OWNER, STATE
from pytest_vid2prog.causes.traits import COMPUTED, HAS, ORDINARY_NUMBER, USUAL, Trait


def is_anchor(pattern: Pattern) -> bool:
    """Whether it names what a bug is in: one block, or an odd kind of value in any of some blocks.

    The other patterns of a cause stand for blocks that only show the bug, for which many will do.
    """
    if pattern.what != HAS or pattern.is_scaffolding:
        return False
    kinds = pattern.values.get(SOME_INPUT)
    return len(pattern.opcodes) == 1 or (kinds is not None and kinds.isdisjoint({ORDINARY_NUMBER, COMPUTED}))


def anchored(cause: Cause, contents: Sequence[Trait]) -> Cause | None:
    """The cause with at least one anchor. None if it has none, and is not of a case with these contents.

    A case that still runs wrongly with another block in a place may do so through another bug. Only an error's message
    shows that the two are one.
    """
    if cause.symptom or any(map(is_anchor, cause.patterns)):
        return cause
    held = {opcode for trait in contents for opcode in trait.opcodes}
    patterns = [replace(p, opcodes=p.opcodes & held) if p.what == HAS else p for p in cause.patterns]
    if any(pattern.what == HAS and not pattern.opcodes for pattern in patterns):
        return None
    return replace(cause, patterns=tuple(patterns))


def detailed(cause: Cause, edits: Sequence[Trait]) -> list[Cause]:
    """Earlier releases stored "changes the monitors" and the like without saying which, or how.

    Such a cause is replaced by one for each of the saved case's own edits of that sort.
    """
    for place, pattern in enumerate(cause.patterns):
        own = [_without_chance(Pattern.of(edit)) for edit in edits if edit.what == pattern.what and not edit.blocks]
        if own and not (pattern.ways or pattern.values or pattern in own):
            before, after = cause.patterns[:place], cause.patterns[place + 1 :]
            distinct = [each for i, each in enumerate(own) if each not in own[:i]]
            narrower = (replace(cause, patterns=(*before, each, *after)) for each in distinct)
            return [each for candidate in narrower for each in detailed(candidate, edits)]
    return [replace(cause, patterns=tuple(_with_shared_facts(pattern, edits) for pattern in cause.patterns))]


def _without_chance(pattern: Pattern) -> Pattern:
    """A run saves a case for each such fact that matters. An earlier release saved one, which must excuse them all."""
    kept = {fact: kinds for fact, kinds in pattern.values.items() if fact not in (OWNER, STATE)}
    return replace(pattern, values=kept)


def _with_shared_facts(pattern: Pattern, edits: Sequence[Trait]) -> Pattern:
    """Where any hat will do, a script was lost for another reason, such as that it was the stage's."""
    if len(pattern.opcodes) == 1:
        return pattern
    own = [set(edit.facts) for edit in edits if edit.blocks and pattern.matches(edit)]
    shared = set.intersection(*own) if own else set()
    facts = {name: frozenset({value}) for name, value in sorted(shared) if value != USUAL}
    return replace(pattern, values={**pattern.values, **facts})
