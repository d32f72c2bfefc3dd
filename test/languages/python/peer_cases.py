"""Holds the peer of peer-cases.fixrec to bytes that were worked out by hand."""

import tracemalloc
import unittest

from fixrec_peer import Cancel, Failure, PeerError
from schema import Put
from schema_protocols import *

FINGERPRINT = StorePeer.FINGERPRINT
OTHER = "00" * 8
HELLO = f"89465850 0100 1f000000 0500 53746f7265 0100 02000000 {FINGERPRINT}"

CALLS = [
    (StoreGetCall(7, 258), "0100 00 07000000 0102"),
    (StorePutCall(2**32 - 1, Put("a", 5)), "0200 00 ffffffff 6100 05"),
    (StoreListCall(8), "0201 00 08000000"),
    (StoreGetCall(9, 0), "0100 00 09000000 0000"),
    (StoreGetCall(10, 0), "0100 00 0a000000 0000"),
    (StoreGetCall(11, 0), "0100 00 0b000000 0000"),
]
FRAMES = CALLS + [
    (StoreNotice("hi"), "0400 00000000 02000000 02000000 6869"),
    (StoreNotice(""), "0400 00000000 00000000 00000000"),
    (Cancel("get", 9), "0100 05 09000000"),
    (StoreListReply(8, [1, 258]), "0201 01 08000000 00000000 02000000 04000000 0001 0102"),
    (StoreGetReply(7, 5), "0100 01 07000000 0105"),
    (StorePutReply(2**32 - 1), "0200 01 ffffffff"),
    (Failure("get", 9, "failed"), "0100 02 09000000"),
    (Failure("get", 10, "unhandled"), "0100 03 0a000000"),
    (Failure("get", 11, "busy"), "0100 04 0b000000"),
    (StoreBye(), "0500"),
]


def hello(*offers, name="0500 53746f7265", extra=""):
    body = bytes.fromhex(f"{name} {len(offers):02x}00 {' '.join(offers)} {extra}")
    return f"89465850 0100 {10 + len(body):02x}000000 {body.hex()}"


def greeted(**options):
    peer = StorePeer(**options)
    peer.receive(bytes.fromhex(HELLO))
    return peer


def waiting():
    peer = greeted()
    for call, _ in CALLS:
        peer.send(call)
    return peer


class PeerCases(unittest.TestCase):
    def refuses(self, peer, data, code, words):
        with self.assertRaisesRegex(PeerError, words) as caught:
            peer.receive(bytes.fromhex(data))
        self.assertEqual(caught.exception.code, code)
        for later in [lambda: peer.receive(b""), lambda: peer.send(StoreBye()), peer.end]:
            self.assertRaisesRegex(PeerError, words, later)
        return caught.exception

    def test_sends_known_bytes(self):
        peer = greeted()
        self.assertEqual(peer.hello(), bytes.fromhex(HELLO))
        for message, frame in FRAMES:
            self.assertEqual(peer.send(message), bytes.fromhex(frame), message)

    def test_receives_frames_however_they_are_cut(self):
        stream = bytes.fromhex("".join(frame for _, frame in FRAMES))
        for step in range(1, len(stream) + 1):
            peer, messages = waiting(), []
            for at in range(0, len(stream), step):
                chunk = bytearray(stream[at : at + step])
                messages += peer.receive(memoryview(chunk))
                chunk.clear()
            self.assertEqual(messages, [message for message, _ in FRAMES])
            peer.end()

    def test_meets_a_newer_hello_however_it_is_cut(self):
        offers = [f"01000000 {OTHER}", f"02000000 {FINGERPRINT}", f"03000000 {OTHER}"]
        stream = bytes.fromhex(hello(*offers, extra="abcd") + "0500")
        for cut in range(len(stream) - 2):
            peer = StorePeer()
            self.assertEqual((peer.receive(stream[:cut]), peer.version), ([], None))
            self.assertRaisesRegex(PeerError, "cannot send before", peer.send, StoreBye())
            self.assertEqual((peer.receive(stream[cut:]), peer.version), ([StoreBye()], 2))

    def test_refuses_a_bad_hello(self):
        ours = f"02000000 {FINGERPRINT}"
        for data, code, words in [
            ("47", "protocol", "expected a fixrec hello .* 47"),
            ("89465850 0200", "incompatible", "has format 2"),
            ("89465850 0100 01000100", "protocol", "claims 65537 bytes"),
            ("89465850 0100 0d000000", "protocol", "too few"),
            ("89465850 0100 0e000000 0900 0000", "protocol", "run past its 14 bytes"),
            (hello(ours[:-2]), "protocol", "run past its 30 bytes"),
            (hello(ours, name="0200 1b5b"), "protocol", "its name is not"),
            (hello(ours, ours), "protocol", "rising order"),
            (hello(ours, name="0100 41"), "incompatible", "different protocols.* other A at"),
            (hello(f"01000000 {OTHER}"), "incompatible", f"in common.* version 1 .{OTHER}"),
            (hello(f"02000000 {OTHER}"), "incompatible", "different layouts for version 2"),
        ]:
            self.refuses(StorePeer(), data, code, words)

    def test_refuses_a_bad_frame_and_keeps_those_before_it(self):
        for data, code, words in [
            ("0900", "protocol", "version 2 of Store has no message number 9"),
            ("0100 06 07000000", "protocol", '"get" has the unknown state 6'),
            ("0100 01 63000000", "protocol", "id 99, of no unanswered call"),
            ("0100 04 63000000", "protocol", "id 99, of no unanswered call"),
            ("0200 01 07000000", "protocol", '"put" has the id 7, of "get"'),
            ("0100 01 07000000 0205", "invalid-bytes", "StoreGetReply.value: .* presence byte"),
            ("0400 00000000 00000000 01000000 68", "invalid-bytes", "1 bytes left over"),
            ("0400 00000000 00000000 ffffffff", "protocol", "claims 4294967309 bytes"),
        ]:
            error = self.refuses(waiting(), f"0500 {data}", code, words)
            self.assertEqual(error.messages, [StoreBye()])
        self.refuses(waiting(), "0100 04 07000000" * 2, "protocol", "no unanswered call")

    def test_refuses_a_bad_message_and_goes_on(self):
        peer = waiting()
        for message, words in [
            (StoreGetCall(1, 65536), "StoreGetCall.value: expected an integer from 0 to 65535"),
            (StorePutCall(1, Put("a", -1)), "StorePutCall.value.value: "),
            (StoreGetCall(7, 1), "StoreGetCall.id: expected the id of no unanswered call, got 7"),
            (StoreGetReply(2**32, 1), "StoreGetReply.id: "),
            (Cancel("notice", 1), "Cancel.kind: "),
            (Failure("get", 1, "tired"), "Failure.failure: "),
            (Put("a", 1), "expected a message of Store, got Put"),
        ]:
            self.assertRaisesRegex(ValueError, words, peer.send, message)
        self.assertEqual(peer.send(StoreGetCall(1, 1)).hex(), "010000010000000001")

    def test_skips_the_ids_of_unanswered_calls(self):
        peer = waiting()
        self.assertEqual([peer.next_call_id() for _ in range(8)], [0, 1, 2, 3, 4, 5, 6, 12])
        peer._next_call_id = 2**32 - 2
        self.assertEqual([peer.next_call_id(), peer.next_call_id()], [2**32 - 2, 0])

    def test_limits_a_frame_both_ways(self):
        peer = greeted(max_message_bytes=16)
        self.assertEqual(peer.receive(peer.send(StoreNotice("hi"))), [StoreNotice("hi")])
        self.assertRaisesRegex(ValueError, "takes 17 bytes", peer.send, StoreNotice("hi!"))
        self.refuses(peer, "0400 00000000 03000000 03000000", "protocol", "max_message_bytes is 16")

    def test_holds_neither_past_input_nor_a_claimed_size(self):
        peer, calls = greeted(), bytes.fromhex("0100 00 07000000 0102") * 100
        tracemalloc.start()
        self.addCleanup(tracemalloc.stop)
        for _ in range(200):
            peer.receive(calls)
        peer.receive(bytes.fromhex("0400 00000000 0000f000 0000f000 68"))
        self.assertLess(tracemalloc.get_traced_memory()[1], 100_000)

    def test_says_where_the_input_ended(self):
        for data, words in [
            ("", "before the other side's hello"),
            ("89", "inside the other side's hello"),
            (f"{HELLO} 05", "inside a frame"),
        ]:
            peer = StorePeer()
            peer.receive(bytes.fromhex(data))
            self.assertRaisesRegex(PeerError, words, peer.end)
