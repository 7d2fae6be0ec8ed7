"""The long layout of docs/format/lz.md."""

from .reader import Reader, require


def read_offsets(source, codes, aligned):
    offsets = [1] * 64
    for code in codes:
        w, m = divmod(code, 8)
        if code >= 192:
            offsets.append(offsets[191 - code])
        elif aligned:
            offsets.append(2 ** (w + 3) + 8 * source.bits(w) + m - 7)
        else:
            offsets.append(2 ** (w + 3) + m * 2**w + source.bits(w) - 7)
    source.pad()
    return offsets[64:]


def read_piece(source, streams, history, n):
    count, modes = divmod(source.varint(), 4)
    literal_count = source.varint()
    require(2 * count + literal_count <= n, "a piece counts too much")
    long_lengths = Reader(source.take(source.varint()))
    literals = Reader(streams.read(source, 0, literal_count))
    tokens = streams.read(source, 1, count)
    literal_extras = iter(streams.read(source, 2, sum(t & 7 == 7 for t in tokens)))
    match_extras = iter(streams.read(source, 3, sum(t >> 3 == 31 for t in tokens)))
    offsets = read_offsets(source, streams.read(source, 4, count), modes & 1)

    def whole(length, highest, extras):
        length += next(extras) if length == highest else 0
        return length if length < 255 else 255 + long_lengths.varint()

    def add_literals(length, last):
        for byte in literals.take(length):
            predicted = history[-last] if modes & 2 and last <= len(history) else 0
            history.append((byte + predicted) % 256)

    end, last = len(history) + n, 1
    for token, offset in zip(tokens, offsets):
        add_literals(whole(token & 7, 7, literal_extras), last)
        length = whole((token >> 3) + 2, 33, match_extras)
        require(offset <= len(history), "a match starts before the history")
        require(len(history) + length <= end, "a match runs past its piece")
        for _ in range(length):
            history.append(history[-offset])
        last = offset
    add_literals(literals.left(), last)
    long_lengths.finish()
    require(len(history) == end, "a piece of the wrong length")


def read_long(payload, streams, history, n):
    source, content = Reader(payload), bytearray()
    for length in history.pieces(n):
        read_piece(source, streams, history.data, length)
        content += history.data[-length:]
    source.finish()
    return bytes(content)
