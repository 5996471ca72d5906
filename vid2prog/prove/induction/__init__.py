"""Induction over frames: a relation between the two states that holds at first and that every frame keeps."""
