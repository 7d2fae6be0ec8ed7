"""The tags of docs/format/auto.md, for every candidate but `bwt`."""

from .lz import Lz
from .numbers import Numbers
from .reader import require
from .static import Huffman, Rans


class Auto:
    def __init__(self, parameter, codebook):
        self.lz = Lz(parameter % 32, codebook)
        self.tagged = {1: Huffman(0, None), 2: Rans(0, None), 8: Numbers(0, None)}

    def forget(self):
        for candidate in (self.lz, *self.tagged.values()):
            candidate.forget()

    def decode(self, fresh, payload, n):
        if not fresh:
            return self.lz.decode(False, payload, n)
        require(0 < len(payload) < n, "a tagged block of a bad length")
        carried, method_id = divmod(payload[0], 128)
        require(method_id in self.tagged, "an unsupported candidate")
        content = self.tagged[method_id].decode(not carried, payload[1:], n)
        return self.lz.decode(False, content, n)
