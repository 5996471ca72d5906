"""Puts an untrusted generator of programs under the oracle, and hands it back what the recording shows."""
