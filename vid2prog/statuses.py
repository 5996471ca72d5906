"""Exit statuses, of the `vid2prog` command and of the commands that the plugin tests."""

SUCCESS, NEGATIVE, BAD_INPUT, UNDECIDED = range(4)
VERDICTS = {SUCCESS: "equivalent", NEGATIVE: "different", UNDECIDED: "unknown"}
