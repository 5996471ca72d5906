"""A small equivalence checker that knows nothing of vid2prog: checker.py [--sort-statements] LEFT.sb3 RIGHT.sb3

It exits 0 (equivalent) if the projects are equal but for block ids, script positions and stacks without a hat, and
otherwise 3 (unknown). That is sound. With --sort-statements it also ignores the order of statements, which is not.

    pytest --vid2prog-checker "cmd:python checker.py {left} {right}"
"""

import json
import sys
import zipfile

EQUIVALENT, UNKNOWN = 0, 3
SORTS_STATEMENTS = "--sort-statements" in sys.argv


def stack(blocks, key):
    """The blocks from `key` on, each with its inputs in place of their ids."""
    found = []
    while key:
        block = blocks[key]
        inputs = [
            (name, stack(blocks, content) if isinstance(content, str) else content)
            for name, (_, content, *_) in block["inputs"].items()
        ]
        found.append([block["opcode"], inputs, block["fields"], block.get("mutation")])
        key = block["next"]
    return sorted(found, key=json.dumps) if SORTS_STATEMENTS else found


def can_start(block):
    opcode = block["opcode"] if isinstance(block, dict) and block["topLevel"] else ""
    return "when" in opcode.lower() or opcode in ("control_start_as_clone", "procedures_definition")


def read(path):
    with zipfile.ZipFile(path) as archive:
        project = json.loads(archive.read("project.json"))
    for target in project["targets"]:
        blocks = target["blocks"]
        target["blocks"] = [stack(blocks, key) for key, block in blocks.items() if can_start(block)]
    return json.dumps(project)


if __name__ == "__main__":
    left, right = sys.argv[-2:]
    sys.exit(EQUIVALENT if read(left) == read(right) else UNKNOWN)
