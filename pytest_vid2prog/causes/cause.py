"""A bug, as the traits that a case must have to show it."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from pytest_vid2prog.causes.traits import CHANGED_LITERAL, COMPUTED, EXAMPLES, FOR, HAS, SCAFFOLDING, USUAL, Trait
from vid2prog.errors import UnusableInputError

# In a pattern of several opcodes, the key of the kinds of value that one of the block's inputs must hold.
SOME_INPUT = "an input"
_MOST_NAMED = 4


@dataclass(frozen=True)
class Pattern:
    """Matches traits with this `what`. No `opcodes` stands for any block, and no `ways` for any way.

    `values` has the kinds of value that a slot may hold. A slot that it does not name may hold anything.
    """

    what: str
    opcodes: frozenset[str] = frozenset()
    ways: frozenset[str] = frozenset()
    values: Mapping[str, frozenset[str]] = field(default_factory=dict)

    @classmethod
    def of(cls, trait: Trait) -> "Pattern":
        values = {slot: frozenset({kind}) for slot, kind in trait.values.items() if kind != USUAL}
        return cls(trait.what, trait.opcodes, trait.ways, values)

    @property
    def is_scaffolding(self) -> bool:
        return self.what == HAS and self.opcodes <= SCAFFOLDING

    def matches(self, trait: Trait, *, loosely: bool = False) -> bool:
        """`loosely`, a reporter may stand where a certain kind of literal is asked for."""
        if trait.what != self.what or (self.opcodes and not trait.opcodes <= self.opcodes):
            return False
        if self.ways and self.ways.isdisjoint(trait.ways):
            return False
        held = {slot: {kind} for slot, kind in trait.values.items()} | {SOME_INPUT: set(trait.values.values())}
        allowed = (
            (held[slot], kinds | {COMPUTED} if loosely else kinds)
            for slot, kinds in self.values.items()
            if slot in held
        )
        return all(not kinds.isdisjoint(own) for own, kinds in allowed)

    def overlaps(self, other: "Pattern") -> bool:
        sets = [(self.opcodes, other.opcodes), (self.ways, other.ways)]
        sets += [(kinds, other.values[slot]) for slot, kinds in self.values.items() if slot in other.values]
        return self.what == other.what and all(not own or not theirs or own & theirs for own, theirs in sets)

    def to_json(self) -> dict[str, Any]:
        values = {slot: sorted(kinds) for slot, kinds in self.values.items()}
        return {"what": self.what, "opcodes": sorted(self.opcodes), "ways": sorted(self.ways), "values": values}

    def __str__(self) -> str:
        names = {CHANGED_LITERAL: "it", SOME_INPUT: SOME_INPUT}
        limits = [
            f"{names.get(slot, slot.rpartition(' ')[2] if '_' in slot else slot)} is {_kinds(kinds)}"
            for slot, kinds in self.values.items()
            if slot in names or not (slot.endswith(" input") or SOME_INPUT in self.values)
        ]
        blocks = _listed(self.opcodes) or "any block" * self.what.endswith(
            (" of", "reorders", "removes", "adds", "rewrites", "has")
        )
        blocks = f"under {blocks}" if blocks and self.what.endswith("a script") else blocks
        way = _ways(self.ways) if len(self.ways) == 1 or not blocks else ""
        return " ".join(filter(None, (self.what, blocks, way, f"({'; '.join(limits)})" * bool(limits))))


def _ways(ways: frozenset[str]) -> str:
    hows = _listed({way.partition(FOR)[0] for way in ways})
    whoms = _listed({way.partition(FOR)[2] for way in ways if FOR in way})
    return f"{hows}{FOR}{whoms}" if whoms else hows


def _kinds(kinds: frozenset[str]) -> str:
    others = EXAMPLES.keys() - kinds
    return f"not {_listed(others or [COMPUTED])}" if len(others) < len(EXAMPLES) / 2 else _listed(kinds)


def _listed(names: Iterable[str]) -> str:
    ordered = sorted(names)
    rest = len(ordered) - _MOST_NAMED
    return " or ".join(ordered if rest < 2 else [*ordered[:_MOST_NAMED], f"{rest} others"])


@dataclass(frozen=True)
class Cause:
    """`kind` is the violation's. `symptom` is its message without names and numbers, if it has one.

    `needs` are the opcodes without which the edits that the patterns describe are not made, or do no harm.
    """

    kind: str
    symptom: str = ""
    patterns: tuple[Pattern, ...] = ()
    needs: frozenset[str] = frozenset()

    @cached_property
    def key(self) -> str:
        return hashlib.sha256(json.dumps(self.to_json(), sort_keys=True).encode()).hexdigest()[:12]

    def is_among(self, traits: Sequence[Trait], *, loosely: bool = False) -> bool:
        return all(any(pattern.matches(trait, loosely=loosely) for trait in traits) for pattern in self.patterns)

    def accounts_for(self, trait: Trait) -> bool:
        return any(pattern.matches(trait) for pattern in self.patterns)

    def overlaps(self, other: "Cause") -> bool:
        """Whether some case shows both, as when two workers have met one bug."""

        def is_within(first: Cause, second: Cause) -> bool:
            return all(any(map(pattern.overlaps, second.patterns)) for pattern in first.patterns)

        is_alike = (self.kind, self.symptom, self.needs) == (other.kind, other.symptom, other.needs)
        return is_alike and is_within(self, other) and is_within(other, self)

    def to_json(self) -> dict[str, Any]:
        patterns = [pattern.to_json() for pattern in self.patterns]
        return {"kind": self.kind, "symptom": self.symptom, "patterns": patterns, "needs": sorted(self.needs)}

    @classmethod
    def from_json(cls, saved: Any, source: str = "a cause") -> "Cause":
        try:
            patterns = tuple(
                Pattern(
                    _text(each["what"]),
                    _words(each["opcodes"]),
                    _words(each["ways"]),
                    {slot: _words(kinds) for slot, kinds in each["values"].items()},
                )
                for each in saved["patterns"]
            )
            return cls(_text(saved["kind"]), _text(saved["symptom"]), patterns, _words(saved["needs"]))
        except (KeyError, TypeError, AttributeError) as error:
            raise UnusableInputError(
                f"{source}: its 'causes' are damaged; delete them, and they are found anew"
            ) from error

    def __str__(self) -> str:
        context = f", given {' and '.join(sorted(self.needs))}" * bool(self.needs)
        return ", and ".join(dict.fromkeys(map(str, self.patterns))) + context


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise TypeError(value)
    return value


def _words(value: object) -> frozenset[str]:
    if not isinstance(value, list):
        raise TypeError(value)
    return frozenset(map(_text, value))
