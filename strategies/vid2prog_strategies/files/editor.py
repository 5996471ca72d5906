"""Saves a project as the editor does, with the traces that a person's work leaves in it."""

import hashlib
import json
import string
from dataclasses import replace
from typing import Any

from vid2prog.program.model import Project
from vid2prog.program.reader import loads
from vid2prog.program.writer import assets_of, document_of
from vid2prog_strategies.choosing.chooser import Chooser
from vid2prog_strategies.files.document import ASSETS, Document, Embedded, numbered, packed
from vid2prog_strategies.files.names import DATA_ID, LABEL, NAME_KINDS, PARAMETER_ID, declared, respell
from vid2prog_strategies.files.spellings import GIVEN_NAMES
from vid2prog_strategies.projects.lived_in import CLOUD_SIGN, lived_in

_ID_CHARACTERS, _ID_LENGTH = f"!#%()*+,-./:;=?@[]^_`{{|}}~{string.ascii_letters}{string.digits}", 20
# The editor has narrower kinds of number for some slots: positive, whole, integer and angle.
_NUMBER_KINDS = {"DURATION": 5, "TIMES": 6, "LETTER": 6, "INDEX": 7, "DIRECTION": 8}


def as_saved(choose: Chooser, project: Project) -> Document:
    """Some of its names change, and it may gain comments and a loose reporter."""
    document: Document = document_of(project) | {ASSETS: assets_of(project)}
    stage = document["targets"][0]
    for target in document["targets"]:
        _complete(target)
        if choose.one_in(4):
            _add_comment(choose, target)
        if stage["variables"] and choose.one_in(6):
            key, (name, *_) = choose.pick(list(stage["variables"].items()))
            target["blocks"][_editors_id(f"loose in {target['name']}")] = [12, name, key, 400, 120]
    document.update(targets=numbered(document["targets"]), monitors=numbered(document["monitors"]))
    respell(document, _editors_spellings(choose, document))
    return document


def as_people_save(choose: Chooser, program: Project) -> Project:
    """The program with all that `lived_in` and `as_saved` add, for a subject that is handed programs."""
    return replace(loads(packed(as_saved(choose, lived_in(choose, program)))))


def _complete(target: dict[str, Any]) -> None:
    target["costumes"] = numbered(target["costumes"])
    target["sounds"] = numbered(target["sounds"])
    # Our writer counts the blocks of each target from 0.
    respell(target, {key: _editors_id(f"{key} in {target['name']}") for key in target["blocks"]})
    for block in target["blocks"].values():
        for name, (_, *contents) in block["inputs"].items():
            if name in _NUMBER_KINDS and isinstance(contents[-1], list) and contents[-1][0] in (4, 10):
                contents[-1][0] = _NUMBER_KINDS[name]
        mutation = block.get("mutation", {}) if block["opcode"].startswith("procedures_") else {}
        for key in ("argumentids", "argumentnames", "argumentdefaults"):
            if isinstance(mutation.get(key), str):
                mutation[key] = Embedded(json.loads(mutation[key]))


def _add_comment(choose: Chooser, target: dict[str, Any]) -> None:
    bare = [key for key, block in target["blocks"].items() if not block["shadow"] and "comment" not in block]
    owner, key = choose.pick([None, *bare]), _editors_id(f"comment in {target['name']}")
    box = {"x": 320.5, "y": 40, "width": 200, "height": 200, "minimized": choose.one_in(2)}
    target["comments"][key] = {"blockId": owner, **box, "text": "To do:\n<b>faster</b> & ✨"}
    if owner:
        target["blocks"][owner]["comment"] = key


def _editors_id(plain: str) -> str:
    digest = hashlib.sha256(plain.encode(errors="replace")).digest()
    return "".join(_ID_CHARACTERS[byte % len(_ID_CHARACTERS)] for byte in digest[:_ID_LENGTH])


def _editors_spellings(choose: Chooser, document: Document) -> dict[str, str]:
    names = declared(document)
    new = {key: _editors_id(key) for kind in (DATA_ID, PARAMETER_ID) for key in names.get(kind, ())}
    taken = {name for each in names.values() for name in each}
    unused = [name for name in GIVEN_NAMES if name not in taken]
    for kind in NAME_KINDS:
        for name in names.get(kind, ()):
            if unused and not name.startswith(CLOUD_SIGN) and choose.one_in(5):
                _, sign, parameters = name.partition(" %") if kind == LABEL else ("", "", "")
                new[name] = unused.pop(choose.below(len(unused))) + sign + parameters
    return new
