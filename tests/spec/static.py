"""How `huffman` and `rans` keep their tables from block to block."""

from .huffman import huffman_content, huffman_table
from .rans import rans_content, rans_table
from .reader import Reader, require


class Static:
    """A method that codes each block under a table."""

    def __init__(self, parameter, codebook):
        require(parameter == 0, "an unsupported parameter")
        self.preset = None
        if codebook is not None:
            body = Reader(codebook)
            self.preset = self.read_table(body)
            body.finish()
        self.forget()

    def forget(self):
        self.table = self.preset

    def decode(self, fresh, payload, n):
        require(len(payload) < n, "only an adaptive method learns")
        source = Reader(payload)
        if fresh:
            self.table = self.read_table(source)
        require(self.table, "no table to carry")
        content = self.read_content(source, self.table, n)
        source.finish()
        return bytes(content)


class Huffman(Static):
    read_table, read_content = map(staticmethod, (huffman_table, huffman_content))


class Rans(Static):
    read_table, read_content = map(staticmethod, (rans_table, rans_content))
