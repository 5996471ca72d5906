"""Recovers a program from a recording and a manifest: perception, motifs, synthesis, and the witness's verdict."""
