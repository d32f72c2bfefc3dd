"""What record files need from the operating system: reads, writes, syncs and the lock."""

import errno
import hashlib
import io
import os
import stat
import struct
import sys
import threading
from contextlib import suppress

from ._errors import RecordFileError

if sys.platform == "win32":
    import msvcrt
else:
    import fcntl

_WINDOWS_LOCK_POSITION = 2**52


def _open_without_waiting(path: str, flags: int) -> int:
    # Opening a pipe would otherwise wait for its other end.
    return os.open(path, flags | getattr(os, "O_NONBLOCK", 0), 0o666)


class File:
    """An open file, which is read and written by position."""

    def __init__(self, path: str, mode: str) -> None:
        self.path = path
        self._io = io.FileIO(path, mode, opener=_open_without_waiting)
        self._position_guard = threading.Lock()
        #: The id of the process that took the lock. A forked child leaves the lock alone.
        self._locker: int | None = None
        if not stat.S_ISREG(os.fstat(self.fileno()).st_mode):
            self.close()
            raise OSError(errno.EINVAL, "A record file has to be an ordinary file", path)

    @property
    def closed(self) -> bool:
        return self._io.closed

    def fileno(self) -> int:
        return self._io.fileno()

    def size(self) -> int:
        return os.fstat(self.fileno()).st_size

    def corrupt(self, cause: str, index: int | None = None) -> RecordFileError:
        return RecordFileError(f"{self.path}: {cause}", "corrupt", index)

    def incompatible(self, cause: str) -> RecordFileError:
        return RecordFileError(f"{self.path}: {cause}", "incompatible")

    def read(self, position: int, size: int) -> bytes:
        """Returns fewer than `size` bytes only where the file ends."""
        data = self._read_once(position, size)
        while len(data) < size:
            more = self._read_once(position + len(data), size - len(data))
            if not more:
                break
            data += more
        return data

    def _read_once(self, position: int, size: int) -> bytes:
        if sys.platform == "win32":
            with self._position_guard:
                self._io.seek(position)
                return self._io.read(size)
        else:
            return os.pread(self._io.fileno(), size, position)

    def write(self, position: int, data: bytes) -> None:
        rest = memoryview(data)
        with self._position_guard:
            self._io.seek(position)
            while rest:
                rest = rest[os.write(self.fileno(), rest):]

    def truncate(self, size: int) -> None:
        if self.size() > size:
            self._io.truncate(size)

    def sync(self) -> None:
        if sys.platform == "darwin":
            # There, `fsync` leaves the bytes in the drive's cache. Not every file system has this.
            try:
                fcntl.fcntl(self.fileno(), fcntl.F_FULLFSYNC)
                return
            except OSError as error:
                if error.errno not in (errno.ENOTSUP, errno.ENOTTY, errno.EINVAL):
                    raise
        os.fsync(self.fileno())

    def try_lock(self) -> bool:
        """Takes the writer's lock, unless someone else has it."""
        with suppress(BlockingIOError, PermissionError):
            self._set_lock(True)
            self._locker = os.getpid()
        return self._locker is not None

    def _set_lock(self, held: bool) -> None:
        if sys.platform == "win32":
            self._io.seek(_WINDOWS_LOCK_POSITION)
            msvcrt.locking(self.fileno(), msvcrt.LK_NBLCK if held else msvcrt.LK_UNLCK, 1)
        elif sys.platform == "linux":
            # This is a `struct flock` for the whole file.
            request = struct.pack("hhqqi0q", fcntl.F_WRLCK if held else fcntl.F_UNLCK, 0, 0, 0, 0)
            fcntl.fcntl(self.fileno(), fcntl.F_OFD_SETLK, request)
        else:
            fcntl.flock(self.fileno(), fcntl.LOCK_EX | fcntl.LOCK_NB if held else fcntl.LOCK_UN)

    def is_at_its_path(self) -> bool:
        try:
            return os.path.samestat(os.fstat(self.fileno()), os.stat(self.path))
        except FileNotFoundError:
            return False

    def close(self) -> None:
        try:
            # A mapping or a forked child shares the descriptor, and would keep the lock alive.
            if self._locker == os.getpid():
                self._locker = None
                self._set_lock(False)
        finally:
            self._io.close()


def open_locked(path: str, mode: str = "r+") -> File:
    """Opens a file with the writer's lock. Raises `BlockingIOError` if another writer has it."""
    while True:
        file = File(path, mode)
        try:
            if not file.try_lock():
                raise BlockingIOError(errno.EAGAIN, "Another writer has locked the file", path)
            if file.is_at_its_path():
                return file
        except BaseException:
            file.close()
            raise
        # The file was replaced between the opening and the locking.
        file.close()


def create_locked(path: str, content: bytes) -> File:
    """Makes a file that appears whole or not at all, and returns it with the writer's lock."""
    if os.path.lexists(path):
        raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), path)
    file = _create_temporary(path)
    try:
        try:
            file.write(0, content)
            file.sync()
            if sys.platform == "win32":
                # Windows renames no open file, and never over another.
                file.close()
                os.rename(file.path, path)
                return open_locked(path)
            _link(file.path, path)
        finally:
            with suppress(OSError):
                os.remove(file.path)
        file.path = path
        _sync_folder(os.path.dirname(path) or os.curdir)
        return file
    except BaseException:
        file.close()
        raise


def _create_temporary(path: str) -> File:
    folder, name = os.path.split(path)

    def named(digits: str) -> str:
        return os.path.join(folder, f".fixrec-{digits[:12]}.tmp")

    usual = named(hashlib.sha256(os.fsencode(name)).hexdigest())
    # A temporary file that can be locked was abandoned.
    with suppress(OSError):
        abandoned = open_locked(usual)
        try:
            os.remove(usual)
        finally:
            abandoned.close()
    try:
        return open_locked(usual, "x+")
    except (FileExistsError, BlockingIOError):
        return open_locked(named(os.urandom(6).hex()), "x+")
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None


def _link(temporary: str, path: str) -> None:
    try:
        os.link(temporary, path)
    except (OSError, AttributeError):
        # Where there are no hard links, an empty file claims the name. This fails if it is taken.
        File(path, "x").close()
        os.replace(temporary, path)


def _sync_folder(folder: str) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    except OSError as error:
        # Some file systems cannot sync a folder.
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):
            raise
    finally:
        os.close(descriptor)
