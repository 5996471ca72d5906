"""Runs a project as Scratch does, in a pinned world, and says what a lens sees of the run."""
