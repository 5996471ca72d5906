"""Finds the names and ids of a document with all their mentions, and respells them."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

from vid2prog_strategies.choosing.chooser import Chooser
from vid2prog_strategies.files.document import (
    ASSETS,
    TABLES,
    Change,
    Document,
    Path,
    Place,
    odd_place,
    places,
    rekey,
    short,
    shown,
)
from vid2prog_strategies.files.spellings import CONTROL, EMPTY, ODD_SPELLINGS, TWINS

TEXT, SPRITE, LABEL = "a text", "a sprite's name", "a custom block's label"
DATA_ID, PARAMETER_ID = "a variable's, list's or message's id", "a parameter's id"
# Where each kind is declared: as the key at a place, or as the value there.
_KEYS = {
    "targets[].blocks.*": "a block's id",
    "targets[].variables.*": DATA_ID,
    "targets[].lists.*": DATA_ID,
    "targets[].broadcasts.*": DATA_ID,
}
_IDS = {
    "targets[].blocks.*.mutation.argumentids[]": PARAMETER_ID,
    "targets[].costumes[].assetId": "an asset's id",
    "monitors[].id": "a monitor's id",
}
_NAMES = {
    "targets[].name": SPRITE,
    "targets[].variables.*[0]": "a variable's name",
    "targets[].lists.*[0]": "a list's name",
    "targets[].broadcasts.*": "a message's name",
    "targets[].costumes[].name": "a costume's name",
    "targets[].sounds[].name": "a sound's name",
    "targets[].blocks.*.mutation.proccode": LABEL,
    "targets[].blocks.*.mutation.argumentnames[]": "a parameter's name",
}
NAME_KINDS = tuple(_NAMES.values())
_LITERALS = ("targets[].blocks.*.inputs.*[1][1]", "targets[].variables.*[1]", "targets[].lists.*[1][]")
# These hold words of the format, which a name may happen to equal.
_WORDS = ("opcode", "mode", "dataFormat", "format", "tagName", "rotationStyle", "videoState", "warp", "hasnext")


class Mention(NamedTuple):
    place: Place
    is_key: bool

    @property
    def address(self) -> tuple[Path, bool]:
        return self.place.path, self.is_key

    @property
    def spelling(self) -> str:
        return str(self.place.key if self.is_key else self.place.value)

    @property
    def name(self) -> str:
        """A file's name mentions its asset's id."""
        is_file = self.place.path[0] == ASSETS or self.place.key == "md5ext"
        return self.spelling.partition(".")[0] if is_file else self.spelling


def mentions(document: Document) -> list[Mention]:
    """Every text that may be a name. Values come before keys, so that they can be changed in this order."""
    found = places(document)
    values = [Mention(place, False) for place in found if isinstance(place.value, str) and place.key not in _WORDS]
    return values + [Mention(place, True) for place in found if len(place.path) > 1 and place.path[-2] in TABLES]


def declared(document: Document) -> dict[str, list[str]]:
    """By kind, the names, the ids and the texts that are no numbers."""
    kinds: dict[str, str] = {}
    texts = []
    for place in places(document):
        if place.pattern in _KEYS:
            kinds[place.key] = _KEYS[place.pattern]
        if not isinstance(place.value, str) or place.path == ("targets", 0, "name"):
            continue
        if kind := _NAMES.get(place.pattern) or _IDS.get(place.pattern):
            kinds.setdefault(place.value, kind)
        elif place.pattern in _LITERALS and place.value.isalpha():
            texts.append(place.value)
    found: dict[str, list[str]] = {}
    for name, kind in (dict.fromkeys(texts, TEXT) | kinds).items():
        found.setdefault(kind, []).append(name)
    return found


def respell(document: Document, new: Mapping[str, str], only: Collection[tuple[Path, bool]] = ()) -> None:
    """Changes every mention of these names, or `only` those at some addresses."""
    for mention in mentions(document):
        if only and mention.address not in only:
            continue
        holder, key = mention.place.holder, mention.place.key
        if (name := mention.name) in new:
            spelling = new[name] + mention.spelling[len(name) :]
            if mention.is_key:
                rekey(holder, key, spelling)
            else:
                holder[key] = spelling


def renaming(kind: str, old: str) -> Change:
    """To another ordinary name."""
    new = f"new {old}"
    return Change(f"changes {kind}", f"{shown(old)} becomes {shown(new)}", lambda d: respell(d, {old: new}))


def respelling(choose: Chooser, document: Document) -> Change:
    """Gives a name or an id an odd spelling, or that of another, everywhere or at one place."""
    names = declared(document)
    kind = choose.pick(list(names))
    old = choose.pick(names[kind])
    others = [name for name in names[kind] if name != old]
    ways = [_oddly, _oddly, _oddly, _at_one_place, _at_one_place, _as_twins]
    if others:
        ways += [_as_another, _as_another, _as_twins]
    return choose.pick(ways)(choose, _Name(document, kind, old, others))


class _Name(NamedTuple):
    document: Document
    kind: str
    old: str
    # Of the same kind.
    others: list[str]

    def one_mention(self, choose: Chooser) -> Mention:
        """Each kind of place is as likely as any other."""
        by_pattern: dict[str, list[Mention]] = {}
        for mention in mentions(self.document):
            if mention.name == self.old:
                by_pattern.setdefault(mention.place.pattern, []).append(mention)
        return choose.pick(choose.pick(list(by_pattern.values())))

    def can_be_typed(self, text: str) -> bool:
        if self.kind == LABEL and "%" in self.old:
            return False
        is_reserved = self.kind == SPRITE and text.startswith("_") and not text.startswith("__")
        is_typable = text not in (*ODD_SPELLINGS[EMPTY], *ODD_SPELLINGS[CONTROL]) and text.isprintable()
        return self.kind in (*NAME_KINDS, TEXT) and is_typable and not is_reserved and not text.startswith("☁")


def _everywhere(kind: str, new: dict[str, str], is_savable: bool) -> Change:
    detail = " and ".join(f"{shown(old)} becomes {shown(text)}" for old, text in new.items())
    return Change(kind, f"{detail} everywhere", lambda document: respell(document, new), True, is_savable)


def _spelt(name: _Name, old: str, new: str) -> Change:
    oddity = next((oddity for oddity, spellings in ODD_SPELLINGS.items() if new in spellings), "another text")
    return _everywhere(f"{name.kind} is {oddity}", {old: new}, name.can_be_typed(new))


def _oddly(choose: Chooser, name: _Name) -> Change:
    return _spelt(name, name.old, _odd_spelling(choose))


def _odd_spelling(choose: Chooser) -> str:
    return choose.pick(choose.pick(list(ODD_SPELLINGS.values())))


def _as_another(choose: Chooser, name: _Name) -> Change:
    return _everywhere(f"{name.kind} is that of another", {name.old: choose.pick(name.others)}, False)


def _at_one_place(choose: Chooser, name: _Name) -> Change:
    spellings = [name.old[::-1], name.old.swapcase(), _odd_spelling(choose)]
    if name.others:
        spellings.append(choose.pick(name.others))
    return _mention_spelt(name.one_mention(choose), choose.pick(spellings))


def _mention_spelt(mention: Mention, new: str) -> Change:
    old, pattern, address = mention.name, mention.place.pattern, mention.address
    detail = f"{shown(old)} becomes {shown(new)} in one {short(pattern)}"
    return Change(odd_place(pattern), detail, lambda document: respell(document, {old: new}, [address]), True, False)


def _as_twins(choose: Chooser, name: _Name) -> Change:
    """The second twin goes to another name, or to one mention of this one."""
    likeness = choose.pick(list(TWINS))
    first, second = choose.pick(TWINS[likeness])[:: choose.pick((1, -1))]
    kind, wholly = f"{name.kind} comes as {likeness}", _spelt(name, name.old, first)
    if name.others and choose.one_in(2):
        other = choose.pick(name.others)
        both = _everywhere(kind, {name.old: first, other: second}, is_savable=False)
        return replace(both, parts=(wholly, _spelt(name, other, second)))
    mention = name.one_mention(choose)
    once = _mention_spelt(mention, second)

    def apply(document: Document) -> None:
        once.apply(document)
        wholly.apply(document)

    is_savable = name.kind == TEXT and all(map(name.can_be_typed, (first, second)))
    return Change(kind, f"{once.detail}, and {shown(first)} elsewhere", apply, True, is_savable, (once, wholly))
