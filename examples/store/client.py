"""Calls the store on the given port, one call at a time. The peer does no I/O, so this carries its bytes."""

import socket
import sys

from fixrec_peer import Failure
from store import Put
from store_protocols import StoreCountCall, StoreGetCall, StorePeer, StorePutCall

peer = StorePeer()


def receive():
    chunk = connection.recv(65536)
    if not chunk:
        raise ConnectionError("the server has left")
    return peer.receive(chunk)


def call(request):
    connection.sendall(peer.send(request))
    while True:
        # This server sends nothing but answers, and only one call is open.
        for answer in receive():
            if isinstance(answer, Failure):
                raise RuntimeError(f"{answer.kind} got no reply: {answer.failure}")
            return answer


with socket.create_connection(("127.0.0.1", int(sys.argv[1]))) as connection:
    connection.sendall(peer.hello())
    while peer.version is None:
        receive()
    print(f"Python and the server agree on version {peer.version}.")
    call(StorePutCall(peer.next_call_id(), Put(key="ann", value=7)))
    call(StorePutCall(peer.next_call_id(), Put(key="bob", value=70000)))
    print("  bob:", call(StoreGetCall(peer.next_call_id(), "bob")).value)
    print("  count:", call(StoreCountCall(peer.next_call_id())).value)
