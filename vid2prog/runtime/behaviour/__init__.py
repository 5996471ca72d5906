"""What each block does, a module for each category."""

from vid2prog.runtime.behaviour import control, data, looks, motion, operators, pen, sensing, sound
from vid2prog.runtime.behaviour.registry import BEHAVIOUR

__all__ = ["BEHAVIOUR", "control", "data", "looks", "motion", "operators", "pen", "sensing", "sound"]
