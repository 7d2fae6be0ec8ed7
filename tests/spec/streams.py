"""docs/format/streams.md"""

from collections import defaultdict

from .static import Huffman, Rans


class Streams:
    def __init__(self):
        self.forget()

    def forget(self):
        self.slots = defaultdict(lambda: (Huffman(0, None), Rans(0, None)))

    def read(self, source, slot, n):
        if n == 0:
            return b""
        head = source.varint()
        if head < 2:
            return source.take(1) * n if head else source.take(n)
        size, form = divmod(head - 2, 4)
        return self.slots[slot][form // 2].decode(form % 2 == 0, source.take(size), n)
