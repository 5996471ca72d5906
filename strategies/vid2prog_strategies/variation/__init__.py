"""Changes any program, or both sides of any pair alike, one small step at a time."""
