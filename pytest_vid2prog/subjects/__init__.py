"""The tools under test, each a Python function or a command, behind one interface for each role."""
