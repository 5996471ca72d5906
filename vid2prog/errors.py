"""The errors that vid2prog raises on purpose."""


class Vid2ProgError(Exception):
    """Base of every error whose message is meant for the user."""


class UnusableInputError(Vid2ProgError):
    """A file or an argument cannot be used. The message names it and the cause."""


class LimitError(UnusableInputError):
    """A project is past one of the limits in `vid2prog.limits`."""


class NotModelledError(Vid2ProgError):
    """A run reached something whose behaviour the built-in runtime does not know."""


class EngineError(Vid2ProgError):
    """The reference engine is missing, or could not finish a run."""
