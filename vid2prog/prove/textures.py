"""The sprites whose outline, as Scratch senses it, depends on what they did before.

Scratch senses a vector costume on the largest texture that it has made of it. It makes one for each power of two at
which the sprite is drawn or sensed, the saved state included, and one at full size for a collision.
"""

import math
from collections.abc import Iterable

from vid2prog.program.footprint import footprint
from vid2prog.program.model import Block, Project, Target
from vid2prog.program.outline import detail_for, outline
from vid2prog.program.tree import blocks_of
from vid2prog.program.values import clamp, to_number
from vid2prog.prove.facts import BUBBLES
from vid2prog.runtime.geometry import size_limits


def textured_sprites(left: Project, right: Project) -> frozenset[str]:
    """Those that can have textures of two sizes, and whose outline something reads."""
    is_scene_read = any(_reads_scene(block) for project in (left, right) for block in blocks_of(project))
    found = set()
    for name in {sprite.name for sprite in (*left.sprites, *right.sprites)}:
        versions = _versions(name, left, right)
        blocks = [block for sprite in versions for block in blocks_of(sprite)]
        is_read = is_scene_read or any(b.opcode in BUBBLES or "pixels" in footprint(b).reads for b in blocks)
        if is_read and _has_two_textures(versions, collides=any(map(_reads_scene, blocks))):
            found.add(name)
    return frozenset(found)


def saved_textures_agree(name: str, left: Project, right: Project) -> bool:
    """Whether drawing the saved state makes the same texture in both, or none larger than the run would."""
    versions = _versions(name, left, right)
    shown = [sprite for sprite in versions if sprite.visible]
    made = {(s.costume, detail_for(s.costumes[s.costume], s.size)) for s in shown}
    if not shown or (len(shown) == 2 and len(made) == 1):
        return True
    smallest = min(_sizes(versions))
    return all(detail_for(s.costumes[s.costume], s.size) <= detail_for(s.costumes[s.costume], smallest) for s in shown)


def _versions(name: str, *projects: Project) -> list[Target]:
    return [sprite for project in projects if (sprite := project.sprite(name))]


def _reads_scene(block: Block) -> bool:
    other = block.input("TOUCHINGOBJECTMENU")
    is_own_affair = block.opcode == "motion_ifonedgebounce" or other in ("_edge_", "_mouse_")
    return "pixels" in footprint(block).reads and not is_own_affair


def _has_two_textures(versions: list[Target], collides: bool) -> bool:
    sizes = _sizes(versions)
    smallest, largest = min(sizes), max(*sizes, 100.0 * collides)
    costumes = (costume for sprite in versions for costume in sprite.costumes)
    return any(detail_for(costume, smallest) != detail_for(costume, largest) for costume in costumes)


def _sizes(versions: Iterable[Target]) -> list[float]:
    """The sizes that a sprite can have, or at least the least and the greatest."""
    sizes = []
    for sprite in versions:
        sizes.append(abs(sprite.size))
        for block in (block for block in blocks_of(sprite) if "size" in footprint(block).writes):
            wanted = block.input("SIZE")
            if not isinstance(wanted, str | float):
                return [0.0, math.inf]
            sizes += [100 * clamp(to_number(wanted) / 100, *size_limits(outline(c))) for c in sprite.costumes]
    return sizes
