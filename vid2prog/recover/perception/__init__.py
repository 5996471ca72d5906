"""Reads the state of the stage from pixels, by finding the scene whose rendering explains each frame."""
