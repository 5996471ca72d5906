"""Immutable Scratch programs, the table of blocks, and the ways in and out of files and text."""
