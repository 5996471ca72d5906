"""Holds a project against the pixels of a recording. `divergence` is the way in."""
