"""The kind of error that is the input's fault, or the machine's, and never a bug."""


class UserError(Exception):
    """Something that the user can mend. Its text is a whole message, with cause and remedy."""
