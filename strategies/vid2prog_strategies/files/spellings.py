"""Names that people give, and texts that JavaScript or Scratch treats apart."""

from vid2prog.program.blocks import TABLE

# Compilers turn names into identifiers, and readers meet every script of the world.
GIVEN_NAMES = ("Math", "2nd", "得分", "ねこ", "🐱", "my thing", "class", "élan", "a.b", "счёт", "x-1", "this")
_MENU_WORDS = dict.fromkeys(
    word for spec in TABLE.values() for slot in spec.slots if slot.names for word in slot.options
)

EMPTY, CONTROL = "the empty text", "text with a control character"
ODD_SPELLINGS = {
    EMPTY: ("",),
    "a key of Object.prototype": ("constructor", "__proto__", "toString", "hasOwnProperty", "valueOf"),
    "a whole number": ("0", "1", "2", "17", "4294967295"),
    "a word for a value": ("null", "undefined", "true", "false", "NaN", "Infinity", "-1", "1.5", " "),
    "a word of Scratch's menus": (*_MENU_WORDS, "Stage", "next costume", "previous costume"),
    "text with markup": ("a<b", "a>b", "a&b", 'a"b', "a'b", "a: b", "a\\b", "a\\u0008", "☁ a"),
    CONTROL: ("a\bb", "a\\\bb", "a\nb", "a\x00b", "\ufeffa", "a\ud83d"),
}
# Two texts that one comparison takes for the same, and another does not.
TWINS = {
    "two cases of a word": (
        ("plum", "PLUM"),
        ("\u00df", "SS"),
        ("\u017f", "s"),
        ("\u212a", "k"),
        ("\u0130", "i\u0307"),
    ),
    # From Unicode 16 and 17. A browser knows them years before most other programs do.
    "two cases of a new letter": (
        ("\ua7cb", "\u0264"),
        ("\u1c89", "\u1c8a"),
        ("\U00010d50", "\U00010d70"),
        ("\ua7d2", "\ua7d3"),
    ),
    "a text and what Scratch rewrites it to": (("a<", "alt"), ("a&", "aamp"), ("a'", "aapos"), ("a\bb", "ab")),
    "two spellings of a number": (("1", "1.0"), ("1", "01"), ("0", " "), ("16", "0x10")),
    "two texts that look alike": (("\u00e9", "e\u0301"), ("plum", "plum "), ("a b", "a\u00a0b")),
}
