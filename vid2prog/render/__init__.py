"""Costumes to pixels, frames to pictures, and pictures to and from video."""
