"""One side of a protocol, with no I/O. Each generated protocol has a subclass of `Peer`."""

import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, Literal, TypeVar

__all__ = ["Cancel", "Failure", "Peer", "PeerError"]

_MAGIC = b"\x89FXP"
_HELLO_FORMAT = 1
_MAX_HELLO_BYTES = 65536
_MAX_TAIL_BYTES = 256 * 1024 * 1024
_DEFAULT_TAIL_ROOM_BYTES = 16 * 1024 * 1024
_ID_COUNT = 2**32

_U16 = struct.Struct("<H")
_U32 = struct.Struct("<I")
#: The magic number, the format, and the size of the whole hello.
_HELLO_HEAD = struct.Struct("<4sHI")
#: A version and its fingerprint.
_OFFER = struct.Struct("<I8s")
#: The call's number, the state, and the caller's id.
_CALL_HEAD = struct.Struct("<HBI")

# These are the states of a call's frame. Those of the failures lie between them.
CALL, REPLY, _CANCEL = 0, 1, 5
_FailureName = Literal["failed", "unhandled", "busy"]
_FAILURES: dict[int, _FailureName] = {2: "failed", 3: "unhandled", 4: "busy"}

_Message = TypeVar("_Message")


@dataclass(slots=True)
class Failure:
    """Answers a call in place of its reply. `kind` is the call's name in the schema."""

    kind: str
    id: int
    failure: _FailureName


@dataclass(slots=True)
class Cancel:
    """Says that the caller has given up. The call still gets one answer."""

    kind: str
    id: int


class PeerError(ValueError):
    """The other side's input is bad, or the two sides cannot talk."""

    def __init__(self, text: str, code: str = "protocol") -> None:
        super().__init__(text)
        #: "incompatible", "protocol" or "invalid-bytes".
        self.code = code
        #: The good messages that the same chunk completed before the fault.
        self.messages: list[Any] = []


@dataclass(frozen=True, slots=True)
class Form:
    """Tells a peer how one class of message is framed. Only generated code makes these."""

    cls: Any
    number: int
    #: CALL or REPLY, or None for a plain message.
    state: int | None = None
    #: The size of the value's fixed part.
    size: int = 0
    has_tail: bool = False
    #: These convert between a value and its fixed part, and are also given the tail.
    write: Callable[[Any, bytearray], bytes] | None = None
    read: Callable[[bytes, Any], Any] | None = None


@dataclass(slots=True)
class _Tail:
    """Holds a tail that is being read, and the start of the content whose turn is next."""

    data: bytes
    next: int = 0


class Peer(Generic[_Message]):
    """Turns messages into bytes, and the other side's bytes into messages, however they are cut."""

    # These always hold between calls of the methods:
    # - `_input` has the start of at most one hello or frame, and never grows by a claimed size.
    # - `_unanswered` has each call that `send` has framed, until its answer has been received.
    # - Once `_fault` is set, `receive`, `send` and `end` raise it.

    NAME: ClassVar[str]
    VERSION: ClassVar[int]
    FINGERPRINT: ClassVar[str]
    #: The size of the largest frame, without a tail.
    SIZE: ClassVar[int]
    _FORMS: ClassVar[Sequence[Form]]

    def __init__(self, *, max_message_bytes: int | None = None) -> None:
        """`max_message_bytes` limits each frame, by default to 16 MiB more than `SIZE`."""
        if max_message_bytes is None:
            max_message_bytes = self.SIZE + _DEFAULT_TAIL_ROOM_BYTES
        if not max_message_bytes > 0:
            raise ValueError(f"max_message_bytes must be above 0, got {max_message_bytes}")
        self._max_bytes = max_message_bytes
        self._by_class = {form.cls: form for form in self._FORMS}
        self._by_number = {form.number: form for form in self._FORMS if form.state != REPLY}
        self._replies = {form.number: form for form in self._FORMS if form.state == REPLY}
        self._call_numbers = {form.cls.KIND: number for number, form in self._replies.items()}
        self._input = bytearray()
        self._is_agreed = False
        self._fault: PeerError | None = None
        self._unanswered: dict[int, int] = {}  # From a call's id to its number.
        self._next_call_id = 0

    @property
    def version(self) -> int | None:
        """The agreed version, or None until the other side's hello is in."""
        return self.VERSION if self._is_agreed else None

    def hello(self) -> bytes:
        """Returns the bytes to send first, without waiting for the other side."""
        name = self.NAME.encode()
        offer = _OFFER.pack(self.VERSION, bytes.fromhex(self.FINGERPRINT))
        body = _U16.pack(len(name)) + name + _U16.pack(1) + offer
        return _HELLO_HEAD.pack(_MAGIC, _HELLO_FORMAT, _HELLO_HEAD.size + len(body)) + body

    def next_call_id(self) -> int:
        """Returns an id for a new call. It skips those whose calls are still unanswered."""
        while True:
            call_id = self._next_call_id
            self._next_call_id = (call_id + 1) % _ID_COUNT
            if call_id not in self._unanswered:
                return call_id

    def send(self, message: _Message) -> bytes:
        """Returns the message's frame. A bad message raises ValueError, and changes nothing."""
        self._check_has_not_failed()
        if not self._is_agreed:
            raise PeerError("cannot send before the other side's hello has been received")
        if isinstance(message, (Failure, Cancel)):
            return self._within_limit(self._frame_without_value(message), message)
        return self._frame(message)

    def receive(self, chunk: bytes | bytearray | memoryview) -> list[_Message]:
        """Returns the messages that the chunk completes. It may be reused afterwards."""
        self._check_has_not_failed()
        self._input += memoryview(chunk)
        messages: list[_Message] = []
        try:
            if not self._is_agreed:
                self._take_hello()
            while self._is_agreed and (message := self._take_frame()) is not None:
                messages.append(message)
        except PeerError as error:
            self._fail(error)
            error.messages = messages
            raise
        return messages

    def end(self) -> None:
        """Says that the input is over. Raises unless it stopped after a whole hello or frame."""
        if self._fault is None and (self._input or not self._is_agreed):
            part = "a frame" if self._is_agreed else "the other side's hello"
            place = "inside" if self._input else "before"
            self._fail(PeerError(f"the input ended {place} {part}"))
        self._check_has_not_failed()

    def _fail(self, error: PeerError) -> None:
        # A copy has no traceback, which would keep the input alive.
        self._fault = PeerError(str(error), error.code)
        self._input = bytearray()

    def _check_has_not_failed(self) -> None:
        if self._fault is not None:
            raise PeerError(str(self._fault), self._fault.code)

    def _frame(self, message: Any) -> bytes:
        form = self._by_class.get(type(message))
        if form is None:
            raise ValueError(f"expected a message of {self.NAME}, got {type(message).__name__}")
        if form.state is None:
            frame = _U16.pack(form.number)
        else:
            frame = _call_head(form.number, form.state, message)
        tail = bytearray()
        if form.write:
            frame += form.write(message.value, tail)
        if form.has_tail:
            frame = b"".join((frame, _U32.pack(len(tail)), tail))
        self._within_limit(frame, message)
        if form.state == CALL:
            if message.id in self._unanswered:
                raise _bad_field(message, "id", "the id of no unanswered call")
            self._unanswered[message.id] = form.number
        return frame

    def _frame_without_value(self, message: Failure | Cancel) -> bytes:
        number = self._call_numbers.get(message.kind)
        if number is None:
            raise _bad_field(message, "kind", f"the name of a call of {self.NAME}")
        if isinstance(message, Cancel):
            return _call_head(number, _CANCEL, message)
        for state, failure in _FAILURES.items():
            if message.failure == failure:
                return _call_head(number, state, message)
        raise _bad_field(message, "failure", f"one of {', '.join(_FAILURES.values())}")

    def _within_limit(self, frame: bytes, message: object) -> bytes:
        if len(frame) > self._max_bytes:
            raise ValueError(
                f"{type(message).__name__}: the frame takes {len(frame)} bytes, "
                f"and max_message_bytes is {self._max_bytes}"
            )
        return frame

    def _take_hello(self) -> None:
        size = _hello_size(self._input)
        if len(self._input) < size:
            return
        name, offers = _decode_hello(bytes(self._input[:size]))
        del self._input[:size]
        if name != self.NAME:
            reason = "speak different protocols"
        elif self.VERSION not in offers:
            reason = "have no version in common"
        elif offers[self.VERSION] != self.FINGERPRINT:
            reason = f"have different layouts for version {self.VERSION}"
        else:
            self._is_agreed = True
            return
        ours = _describe_hello(self.NAME, {self.VERSION: self.FINGERPRINT})
        theirs = _describe_hello(name, offers)
        text = f"the two sides {reason}: this side offers {ours}, and the other {theirs}"
        raise PeerError(text, "incompatible")

    def _take_frame(self) -> Any:
        """Removes the first frame from the input and returns its message, or None if it is cut."""
        if len(self._input) < _U16.size:
            return None
        (number,) = _U16.unpack_from(self._input)
        form = self._by_number.get(number)
        if form is None:
            raise PeerError(
                f"version {self.VERSION} of {self.NAME} has no message number {number}"
            )
        if form.state is None:
            return self._take_message(form, _U16.size)
        if len(self._input) < _CALL_HEAD.size:
            return None
        return self._take_call_frame(form)

    def _take_call_frame(self, call: Form) -> Any:
        _, state, call_id = _CALL_HEAD.unpack_from(self._input)
        kind = call.cls.KIND
        if state == CALL:
            return self._take_message(call, _CALL_HEAD.size, call_id)
        if state == _CANCEL:
            del self._input[:_CALL_HEAD.size]
            return Cancel(kind, call_id)
        if state != REPLY and state not in _FAILURES:
            raise PeerError(f'a frame of the call "{kind}" has the unknown state {state}')
        self._check_is_awaited(call, call_id)
        if state == REPLY:
            answer = self._take_message(self._replies[call.number], _CALL_HEAD.size, call_id)
        else:
            del self._input[:_CALL_HEAD.size]
            answer = Failure(kind, call_id, _FAILURES[state])
        if answer is not None:
            del self._unanswered[call_id]
        return answer

    def _check_is_awaited(self, call: Form, call_id: int) -> None:
        number = self._unanswered.get(call_id)
        if number == call.number:
            return
        owner = "no unanswered call" if number is None else f'"{self._replies[number].cls.KIND}"'
        raise PeerError(f'an answer to "{call.cls.KIND}" has the id {call_id}, of {owner}')

    def _take_message(self, form: Form, value_at: int, *fields: Any) -> Any:
        """Takes a frame of this form, if it is whole. `fields` are those before its value."""
        data = self._input
        fixed_end = value_at + form.size
        tail_at = fixed_end + (_U32.size if form.has_tail else 0)
        knows_tail = form.has_tail and len(data) >= tail_at
        tail_size = _U32.unpack_from(data, fixed_end)[0] if knows_tail else 0
        size = tail_at + tail_size
        if size > self._max_bytes or tail_size > _MAX_TAIL_BYTES:
            raise self._too_long(form, size)
        if len(data) < size:
            return None
        if form.read:
            tail = _Tail(bytes(data[tail_at:size]))
            try:
                fields += (form.read(bytes(data[value_at:fixed_end]), tail),)
            except ValueError as error:
                raise PeerError(str(error), "invalid-bytes") from None
            if tail.next != tail_size:
                raise PeerError(
                    f"{form.cls.__name__}.value: expected a tail that its pointers use up, "
                    f"got {tail_size - tail.next} bytes left over",
                    "invalid-bytes",
                )
        del data[:size]
        return form.cls(*fields)

    def _too_long(self, form: Form, size: int) -> PeerError:
        limit = "a tail has at most 256 MiB"
        if size > self._max_bytes:
            limit = f"max_message_bytes is {self._max_bytes}"
        return PeerError(f"a frame of {form.cls.__name__} claims {size} bytes, and {limit}")


def _bad_field(message: object, field: str, expected: str) -> ValueError:
    found = getattr(message, field)
    return ValueError(f"{type(message).__name__}.{field}: expected {expected}, got {found!r}")


def _call_head(number: int, state: int, message: Any) -> bytes:
    if not isinstance(message.id, int) or not 0 <= message.id < _ID_COUNT:
        raise _bad_field(message, "id", f"an integer from 0 to {_ID_COUNT - 1}")
    return _CALL_HEAD.pack(number, state, message.id)


def _hello_size(start: bytearray) -> int:
    """Returns how many bytes a hello needs, as far as its start tells.

    It raises at the first wrong byte, so that a stranger on the connection is not waited for.
    """
    if not _MAGIC.startswith(start[:len(_MAGIC)]):
        raise PeerError(
            "expected a fixrec hello from the other side, "
            f"got bytes that start with {start[:_HELLO_HEAD.size].hex()}"
        )
    if len(start) >= len(_MAGIC) + _U16.size:
        (hello_format,) = _U16.unpack_from(start, len(_MAGIC))
        if hello_format != _HELLO_FORMAT:
            raise PeerError(
                f"the other side's hello has format {hello_format}, "
                f"and this release knows format {_HELLO_FORMAT}",
                "incompatible",
            )
    if len(start) < _HELLO_HEAD.size:
        return _HELLO_HEAD.size
    size: int = _HELLO_HEAD.unpack_from(start)[2]
    if size > _MAX_HELLO_BYTES:
        raise _malformed(f"it claims {size} bytes, past the limit of 64 KiB")
    if size < _HELLO_HEAD.size + 2 * _U16.size:
        raise _malformed(f"it claims {size} bytes, which are too few")
    return size


def _decode_hello(hello: bytes) -> tuple[str, dict[int, str]]:
    """Returns the name, and each version's fingerprint. Later bytes are for later releases."""
    name_at = _HELLO_HEAD.size + _U16.size
    count_at = name_at + _U16.unpack_from(hello, _HELLO_HEAD.size)[0]
    try:
        (count,) = _U16.unpack_from(hello, count_at)
        offers_at = count_at + _U16.size
        offers = [_OFFER.unpack_from(hello, offers_at + i * _OFFER.size) for i in range(count)]
    except struct.error:
        raise _malformed(f"its name and offers run past its {len(hello)} bytes") from None
    name = hello[name_at:count_at]
    if not name.replace(b"_", b"a").isalnum():
        raise _malformed("its name is not that of a protocol")
    if any(older[0] >= newer[0] for older, newer in zip(offers, offers[1:])):
        raise _malformed("its versions are not in rising order")
    return name.decode(), {version: fingerprint.hex() for version, fingerprint in offers}


def _malformed(reason: str) -> PeerError:
    return PeerError(f"the other side's hello is malformed: {reason}")


def _describe_hello(name: str, offers: dict[int, str]) -> str:
    versions = [f"{version} ({fingerprint})" for version, fingerprint in offers.items()]
    if len(versions) > 8:
        versions[1:-7] = ["..."]
    return f"{name[:80]} at version {', '.join(versions) or 'none'}"
