"""The errors that `leslie` raises."""


class LeslieError(Exception):
    """The base of every error of `leslie`."""


class ModelError(LeslieError, ValueError):
    """Rates, classes or a file make no sense."""


class UndefinedError(LeslieError):
    """A quantity does not exist, diverges, is not unique, or cannot be proved."""
