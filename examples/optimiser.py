"""Two transforms. The first keeps behaviour. The second does not, because Scratch fences every single move.

pytest --vid2prog-transform optimiser:drop_loose_stacks
pytest --vid2prog-transform optimiser:merge_moves
"""

from dataclasses import replace

from vid2prog import Project, blocks


def drop_loose_stacks(project: Project) -> Project:
    def can_start(script):
        row = blocks.TABLE.get(script[0].opcode)
        return row is None or row.shape == "hat"

    return project.with_targets([replace(t, scripts=tuple(filter(can_start, t.scripts))) for t in project.targets])


def merge_moves(project: Project) -> Project:
    return project.with_targets([replace(t, scripts=tuple(map(_merged, t.scripts))) for t in project.targets])


def _merged(stack):
    merged = []
    for block in stack:
        block = replace(block, inputs=tuple((k, _merged(v) if isinstance(v, tuple) else v) for k, v in block.inputs))
        if merged and merged[-1].opcode == block.opcode == "motion_changexby":
            block = blocks.change_x(blocks.add(merged.pop().input("DX"), block.input("DX")))
        merged.append(block)
    return tuple(merged)
