"""The closed-loop benchmark of the paper, on a corpus of our own."""
