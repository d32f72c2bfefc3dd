"""The exception for what a file holds. What the system refuses is an `OSError`."""


class RecordFileError(ValueError):
    """A file is damaged, or does not hold the type that it was opened with."""

    def __init__(self, text: str, code: str = "corrupt", index: int | None = None) -> None:
        super().__init__(text)
        #: "corrupt", "incompatible" or "invalid-bytes".
        self.code = code
        #: The record at fault, if there is one.
        self.index = index


class Damage(Exception):
    """Says what is wrong with a record's bytes, to a caller that knows which record it is."""
