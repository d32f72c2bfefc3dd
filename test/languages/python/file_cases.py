"""What a Python program sees of record files. The working folder has the generated code."""

import io
import os
import struct
import tempfile
import tracemalloc
import unittest
import zlib
from pathlib import Path
from unittest import mock

from fixrec_files import RecordFile, RecordFileError, _disk, at_version
from schema import Aligned, Entry, Post


def entry(id):
    return Entry(id, f"entry {id}")


def entries(*ids):
    return [entry(id) for id in ids]


class Files(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(dir=".")
        self.addCleanup(folder.cleanup)
        self.path = Path(folder.name, "entries.rec")
        with RecordFile.create(self.path, Entry) as file:
            self.assertEqual([file.append(each) for each in entries(0, 1, 2)], [0, 1, 2])

    def open(self, write=False):
        return RecordFile.open(self.path, Entry, write=write)

    def stored(self):
        with self.open() as file:
            return list(file)

    def forge(self, offset, format, value):
        data = bytearray(self.path.read_bytes())
        for page in (0, 4096):
            struct.pack_into(format, data, page + offset, value)
            struct.pack_into("<I", data, page + 124, zlib.crc32(data[page : page + 124]))
        self.path.write_bytes(data)

    def test_is_a_sequence(self):
        with self.open() as file:
            self.assertEqual((len(file), file[-1], file[1:]), (3, entry(2), entries(1, 2)))
            self.assertEqual(list(reversed(file)), entries(2, 1, 0))
            for index in (3, -4):
                self.assertRaisesRegex(IndexError, f"no record {index} among its 3", file.__getitem__, index)
            self.assertRaises(TypeError, file.__getitem__, 1.0)
            self.assertRaises(io.UnsupportedOperation, file.append, entry(3))
        self.assertRaisesRegex(ValueError, "closed", file.__getitem__, 0)
        file.close()

    def test_an_exception_commits_nothing(self):
        before = self.path.stat().st_size
        with self.assertRaises(KeyError), self.open(write=True) as file:
            file[0] = entry(9)
            for id in range(3, 5000):
                file.append(entry(id))
            file[4] = file[4999] = entry(8)
            self.assertEqual([file[0], file[4], file[5], file[-1]], entries(9, 8, 5, 8))
            self.assertEqual(self.stored(), entries(0, 1, 2))
            raise KeyError
        self.assertEqual((self.stored(), self.path.stat().st_size), (entries(0, 1, 2), before))

    def test_goes_on_after_a_bad_value_and_a_rollback(self):
        with self.open(write=True) as file:
            self.assertRaisesRegex(ValueError, "Entry.id", file.append, Entry(-1, ""))
            self.assertRaises(TypeError, file.append, Aligned(1, 2))
            file[0] = entry(7)
            file.rollback()
            self.assertEqual(file.append(entry(3)), 3)
        self.assertEqual(self.stored(), entries(0, 1, 2, 3))

    def test_refusals(self):
        self.assertRaises(FileExistsError, RecordFile.create, self.path, Entry)
        self.assertRaisesRegex(RecordFileError, "tail", RecordFile.create, f"{self.path}2", Post)
        self.assertRaisesRegex(RecordFileError, Entry.FINGERPRINT, RecordFile.open, self.path, Post)
        self.assertRaises(FileNotFoundError, RecordFile.open, f"{self.path}2", Entry)
        self.assertRaises(IsADirectoryError, RecordFile.open, self.path.parent, Entry)
        self.assertRaises(TypeError, RecordFile.open, self.path, dict)
        self.assertRaisesRegex(ValueError, "no version 7, only 0", at_version, Entry, 7)
        with self.open(write=True):
            self.assertRaises(BlockingIOError, self.open, write=True)
        self.assertEqual(os.listdir(self.path.parent), ["entries.rec"])

    def test_cut_off_and_foreign_files(self):
        data = self.path.read_bytes()
        cases = [(b"", "empty"), (b"id,note\n", "not a record file")]
        for content, cause in cases + [(data[:size], "cut off") for size in (50, 200, 9000, -1)]:
            self.path.write_bytes(content)
            for write in (False, True):
                self.assertRaisesRegex(RecordFileError, cause, self.open, write)
            self.assertEqual(self.path.read_bytes(), content)

    def test_a_damaged_record_costs_only_itself(self):
        data = bytearray(self.path.read_bytes())
        data[-80] ^= 1
        self.path.write_bytes(data)
        with self.open() as file, self.assertRaisesRegex(RecordFileError, "record 1") as caught:
            self.assertEqual([file[0], file[2]], entries(0, 2))
            list(file)
        self.assertEqual((caught.exception.code, caught.exception.index), ("corrupt", 1))

    def test_a_header_cannot_make_it_allocate(self):
        data = self.path.read_bytes()
        wide = [(offset, "<Q", 2**bits) for offset in (24, 32, 64) for bits in (30, 63)]
        narrow = [(offset, "<I", size) for offset in (8, 12, 40, 44, 48) for size in (2**26, 2**31)]
        tracemalloc.start()
        self.addCleanup(tracemalloc.stop)
        for field in wide + narrow + [(44, "<I", 0), (12, "<I", 2)]:
            self.path.write_bytes(data)
            self.forge(*field)
            self.assertRaises(RecordFileError, self.stored)
        self.assertLess(tracemalloc.get_traced_memory()[1], 2**21)

    @unittest.skipIf(os.name == "nt", "the file would not be sparse")
    def test_past_4_gib(self):
        count = 70_000_000
        self.forge(24, "<Q", count)
        os.truncate(self.path, 16384 + count * 68)
        with self.open(write=True) as file:
            file[-1] = entry(8)
            self.assertEqual(file.append(entry(9)), count)
        with self.open() as file:
            self.assertEqual([file[2], *file[-2:]], entries(2, 8, 9))

    def test_a_reader_that_meets_a_torn_slot_takes_it_from_the_journal(self):
        write = _disk.File.write
        seen = []

        def tearing(file, position, data):
            write(file, position, data[:2])
            seen.append(reader[1])
            write(file, position, data)

        with self.open() as reader, self.open(write=True) as file:
            file[1] = entry(9)
            with mock.patch.object(_disk.File, "write", tearing):
                file.commit()
        self.assertEqual(seen, entries(1, 1, 1, 1, 9, 9, 9))

    def test_a_power_cut_or_a_failure_at_any_sync_leaves_a_whole_commit(self):
        old, new = entries(0, 1, 2), entries(7, 1, 8, 3)
        start, outcomes = self.path.read_bytes(), []
        for failing in range(6):
            self.path.write_bytes(start)
            images = [start]

            def sync(_):
                images.append(self.path.read_bytes())
                if len(images) == failing + 2:
                    raise OSError(5, "failed")

            with self.open(write=True) as file, mock.patch.object(_disk.File, "sync", sync):
                file[0], file[2] = entry(7), entry(8)
                file.append(entry(3))
                self.assertRaisesRegex(OSError, "failed", file.commit)
                self.assertRaises(io.UnsupportedOperation, file.append, entry(4))
            synced, unsynced = images[-2:]
            # Every byte that was not synced becomes noise.
            torn = bytes(b if synced[i : i + 1] == bytes([b]) else b ^ 85 for i, b in enumerate(unsynced))
            for image in (torn, unsynced):
                self.path.write_bytes(image)
                found = self.stored()
                self.open(write=True).close()
                self.assertEqual(self.stored(), found)
                outcomes.append(found)
        self.assertEqual(outcomes, [old] * 3 + [new] * 9)

    def test_array(self):
        with self.open(write=True) as file:
            file[0] = entry(5)
            self.assertRaisesRegex(ValueError, "commit", file.array)
            file.commit()
            array = file.array()
        self.open(write=True).close()
        self.assertEqual((array["id"].tolist(), array["note"][1]), ([5, 1, 2], b"entry 1"))
        self.assertFalse(array.flags.writeable)
        self.path = self.path.with_name("other.rec")
        with RecordFile.create(self.path, Entry) as file:
            self.assertEqual(len(file.array()), 0)
            file.append(entry(1))
        self.path.write_bytes(self.path.read_bytes()[:-1] + b"?")
        with self.open() as file:
            self.assertRaisesRegex(RecordFileError, "record 0", file.array)
            self.assertEqual(file.array(verify=False)["id"].tolist(), [1])
