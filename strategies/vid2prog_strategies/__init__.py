"""Hypothesis strategies for Scratch programs, the worlds that they run in, and labelled pairs of them."""

from vid2prog_strategies.public import programs, worlds

__all__ = ["programs", "worlds"]
