"""Which of the edits between two projects a run reaches, and which a witness is due to."""
