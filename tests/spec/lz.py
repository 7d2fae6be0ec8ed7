"""The history of docs/format/lz.md, and both layouts over it."""

from .lz_long import read_long
from .lz_short import Short
from .reader import Reader, require
from .streams import Streams


class History:
    def __init__(self, parameter, dictionary):
        require(16 <= parameter <= 26, "an unsupported parameter")
        self.capacity = 2**parameter
        self.data = bytearray(dictionary[-(self.capacity // 2) :])

    def pieces(self, n):
        """The length of each piece of a block, once there is room for it."""
        most = min(262_144, self.capacity // 2)
        for start in range(0, n, most):
            length = min(most, n - start)
            if len(self.data) + length > self.capacity:
                del self.data[: -(self.capacity // 2)]
            yield length

    def learn(self, content):
        source = Reader(content)
        for length in self.pieces(len(content)):
            self.data += source.take(length)


class Lz:
    def __init__(self, parameter, codebook):
        self.parameter = parameter
        self.short = Short(None if codebook is None else Reader(codebook))
        self.forget()

    def forget(self):
        self.history = History(self.parameter, self.short.dictionary)
        self.streams = Streams()
        self.short.forget()

    def decode(self, fresh, payload, n):
        if fresh:
            self.forget()
        long_payload = self.short.begin_block(payload, n)
        if len(payload) == n:
            self.history.learn(payload)
            return payload
        if long_payload is not None:
            return read_long(long_payload, self.streams, self.history, n)
        content = bytearray()
        for length in self.history.pieces(n):
            self.short.extend(self.history.data, len(content), length)
            content += self.history.data[-length:]
        self.short.end_block()
        return bytes(content)
