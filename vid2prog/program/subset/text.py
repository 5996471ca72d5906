"""Which texts and ids mean the same to Python and to Scratch."""

import unicodedata
from collections.abc import Iterable, Iterator

from vid2prog.program.saved import INHERITED_KEYS

# Unicode sets these aside for emoji and for Chinese characters, neither of which has capitals.
_CASELESS = (range(0x1F000, 0x1FB00), range(0x20000, 0x40000))
_LONGEST_SHOWN = 40


def is_plain_key(key: object) -> bool:
    """Whether Scratch can file something under it. A missing id is looked up as "null" or "undefined"."""
    return isinstance(key, str) and key not in INHERITED_KEYS and key not in ("", "null", "undefined")


def departures(values: Iterable[object], place: str) -> Iterator[str]:
    return (f"{found} in {place}" for found in map(fault, values) if found)


def fault(value: object) -> str | None:
    """A browser may know the capital of a letter that is newer than this Python. Loading deletes a backspace."""
    if not isinstance(value, str) or (value.isascii() and "\b" not in value):
        return None
    odd = [character for character in set(value) if character == "\b" or _is_unknown(character)]
    return f"the unknown character U+{ord(min(odd)):04X}" if odd else None


def _is_unknown(character: str) -> bool:
    return unicodedata.category(character) == "Cn" and not any(ord(character) in span for span in _CASELESS)


def shown(value: object) -> str:
    text = repr(value)
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}..."
