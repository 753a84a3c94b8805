"""The exceptions and the warning."""


class Error(Exception):
    """A command failed. The message has the place, the cause and the remedy.

    Attributes:
        cause: What is wrong, without the place or the remedy.
        source: The file at fault, or the argument that held the frame, such as "data".
        line: The line or record of a file, counted from 1.
        row: The row of a frame, counted from 0 as `iloc` counts.
    """

    def __init__(
        self, message: str, cause: str = "", source: str | None = None, line: int | None = None, row: int | None = None
    ) -> None:
        super().__init__(message)
        self.cause = cause or message
        self.source = source
        self.line = line
        self.row = row


class DataError(Error, ValueError):
    """The data cannot be read, or do not allow what was asked."""


class UsageError(Error, ValueError):
    """An argument is out of range, or names a column or an item that does not exist."""


class CarerankWarning(UserWarning):
    """Something affects the answer in hand. The message names the keyword that would mend it.

    Attributes:
        code: The kind, as in a result's `notices`; "auto" where `auto=True` would change the answer.
    """

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code
