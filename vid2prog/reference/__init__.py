"""Real Scratch in headless Chromium, behind the interface of the built-in engine."""

ENGINES = ("builtin", "scratch")
