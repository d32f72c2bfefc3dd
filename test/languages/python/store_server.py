"""Prints its port, answers three calls of one client, and prints the answers to its own three."""

import socket

from fixrec_peer import Failure
from store import Put
from store_protocols import *


def answer_to(message):
    match message:
        case StoreGetCall(call_id, key):
            return StoreGetReply(call_id, key + 1)
        case StoreSplitCall(call_id, text):
            return StoreSplitReply(call_id, text.split(" "))
        case StoreCountCall():
            return Failure(message.KIND, message.id, "unhandled")


def messages(peer, connection):
    while chunk := connection.recv(8192):
        yield from peer.receive(chunk)
    peer.end()


with socket.create_server(("127.0.0.1", 0)) as server:
    print(server.getsockname()[1], flush=True)
    connection, _ = server.accept()

with connection:
    peer = StorePeer()
    connection.sendall(peer.hello())
    while peer.version is None:
        byte = connection.recv(1)
        assert byte, "the client left before its hello"
        peer.receive(byte)
    connection.sendall(peer.send(StoreGetCall(peer.next_call_id(), 0)))
    connection.sendall(peer.send(StoreSplitCall(peer.next_call_id(), "é b")))
    connection.sendall(peer.send(StorePutCall(peer.next_call_id(), Put("a", 1))))
    answers = []
    for count, message in enumerate(messages(peer, connection), 1):
        if answer := answer_to(message):
            connection.sendall(peer.send(answer))
        else:
            answers.append(message)
        if count == 6:
            connection.shutdown(socket.SHUT_WR)

for answer in sorted(answers, key=lambda answer: answer.id):
    print(ascii(answer))
