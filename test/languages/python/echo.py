"""Receives each frame on standard input in pieces, and prints its value and its frame when sent."""

import json
import sys

from driver import canonical
from schema_protocols import WirePeer

hello, *frames = map(bytes.fromhex, json.load(sys.stdin))
peer = WirePeer()
peer.receive(hello)
echoes = []
for index, frame in enumerate(frames):
    step = 1 + index % 40
    pieces = [frame[at : at + step] for at in range(0, len(frame), step)]
    (message,) = [message for piece in pieces for message in peer.receive(piece)]
    echoes.append([canonical(getattr(message, "value", None)), peer.send(message).hex()])
peer.end()
print(json.dumps({"hello": peer.hello().hex(), "echoes": echoes}))
