"""Record files and older versions, for the classes that fixrec generates."""

from ._errors import RecordFileError
from ._record_file import RecordFile
from ._versions import Version, at_version

__all__ = ["RecordFile", "RecordFileError", "Version", "at_version"]
