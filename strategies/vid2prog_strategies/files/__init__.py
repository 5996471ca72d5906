"""Project files as JSON: as the editor saves them, and with one change."""
