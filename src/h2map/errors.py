"""The errors that reach users as a plain message, with no traceback."""


class H2mapError(Exception):
    """A failure that the message explains in full."""


class InputError(H2mapError, ValueError):
    """Bad input. The message names the file, the place in it, and what to do."""
