"""Where Scratch draws an SVG otherwise than the standard says."""

from xml.etree.ElementTree import Element

_CUTTERS = ("mask", "clip-path")
_GROUPS = ("g", "a", "switch")


def as_scratch_draws(root: Element) -> None:
    """Changes the tree so that a faithful rasteriser gives Scratch's picture."""
    for image in root.iter("image"):
        image.set("image-rendering", "optimizeSpeed")
    if any(name in element.attrib for element in root.iter() for name in _CUTTERS):
        _untransform_cutters(root, "", root.get("stroke-width", "1"))


def _untransform_cutters(parent: Element, outer: str, stroke_width: str) -> None:
    """The mask or clip of a group, or of a path with a stroke width, follows no transform, its own or one around it."""
    for place, child in enumerate(parent):
        own, width = f"{outer} {child.get('transform', '')}".strip(), child.get("stroke-width", stroke_width)
        if child.tag in _GROUPS:
            _untransform_cutters(child, own, width)
        elif child.tag != "path" or not width.strip(" 0."):
            continue
        if own and any(name in child.attrib for name in _CUTTERS) and (undone := _inverse(outer)):
            cutters = {name: child.attrib.pop(name) for name in _CUTTERS if name in child.attrib}
            parent[place] = Element("g", cutters, transform=undone)
            child.set("transform", own)
            parent[place].append(child)


def _inverse(transform: str) -> str | None:
    from svgelements import Matrix

    try:
        m = ~Matrix(transform)
    except (ArithmeticError, IndexError, TypeError, ValueError):
        return None
    return f"matrix({m.a} {m.b} {m.c} {m.d} {m.e} {m.f})"
