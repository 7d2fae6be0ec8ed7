"""A second decoder for `stored`, `huffman` and `rans` frames, written from docs/format.md alone.

It shows that those pages are enough, so change it to follow them, never to follow the library.

Usage: spec_decoder.py FILE [CODEBOOK...] > CONTENT
"""

import sys
from itertools import accumulate, pairwise
from pathlib import Path
from zlib import crc32

STORED, RUN, FRESH, CARRIED, TRANSFORMED = range(5)
END, RESTART, SKIPPABLE, FORGET = 0x1C, 0x3C, 0x5C, 0x7C
CHECKSUMS, TRANSFORMS, DECLARED, CODEBOOK, IN_RESTART = 1, 2, 4, 8, 16


class Refused(Exception):
    """The input breaks a rule of the format, or uses a part that this decoder lacks."""


def require(condition, rule):
    if not condition:
        raise Refused(rule)


class Reader:
    """Bytes, and bits from the lowest of each byte."""

    def __init__(self, data):
        self.data, self.at, self.bit = data, 0, 0

    def left(self):
        return len(self.data) - self.at

    def peek(self):
        require(self.left(), "cut short")
        return self.data[self.at]

    def take(self, count):
        require(count <= self.left(), "cut short")
        self.at += count
        return self.data[self.at - count : self.at]

    def integer(self, size):
        return int.from_bytes(self.take(size), "little")

    def varint(self):
        value = 0
        for shift in range(0, 64, 7):
            byte = self.integer(1)
            value |= (byte & 0x7F) << shift
            if byte < 0x80:
                require((byte or not shift) and value < 2**64, "a bad varint")
                return value
        raise Refused("a bad varint")

    def bits(self, count):
        value = 0
        for place in range(count):
            value |= (self.peek() >> self.bit & 1) << place
            self.at += self.bit == 7
            self.bit = (self.bit + 1) % 8
        return value

    def pad(self):
        require(self.bits(-self.bit % 8) == 0, "a padding bit is set")

    def unary(self):
        zeros = 0
        while not self.bits(1):
            zeros += 1
        return zeros

    def gamma(self):
        k = self.unary()
        return 2**k + self.bits(k)

    def finish(self):
        require(not self.left(), "bytes are left over")


# docs/format/huffman.md


def huffman_table(source):
    """Each symbol's codeword length."""
    r = source.bits(2)
    lengths, value, length, space = {}, -1, 8, 2**20
    while space:
        value += source.gamma()
        for _ in range(source.gamma()):
            z = source.unary() * 2**r + source.bits(r)
            length += -(z + 1) // 2 if z % 2 else z // 2
            require(1 <= length <= 20 and value <= 255, "a bad huffman table")
            lengths[value] = length
            value += 1
            space -= 2 ** (20 - length)
            require(space >= 0, "a bad huffman table")
    source.pad()
    return lengths


def canonical(items):
    """Maps (length, codeword) to the item, for (length, item) pairs in order."""
    code, codeword, previous = {}, -1, 0
    for length, item in items:
        codeword = (codeword + 1) << (length - previous)
        code[length, codeword] = item
        previous = length
    return code


def huffman_serial(source, lengths, n):
    code = canonical(sorted((length, value) for value, length in lengths.items()))
    content = []
    for _ in range(n):
        length = codeword = 0
        while (length, codeword) not in code:
            length, codeword = length + 1, 2 * codeword + source.bits(1)
        content.append(code[length, codeword])
    source.pad()
    return content


def pivot_tree(lengths):
    leaves = []
    for length in range(1, 21):
        symbols = sorted(value for value in lengths if lengths[value] == length)
        for width in range(6, -1, -1):
            while len(symbols) >= 2**width:
                leaves.append((length - width, (width, symbols[: 2**width])))
                symbols = symbols[2**width :]
    return canonical(sorted(leaves))


def pivot_node(source, tree, depth, path, n):
    width, symbols = tree.get((depth, path), (1, None))
    fields = [source.bits(width) for _ in range(n)]
    source.pad()
    if symbols:
        return [symbols[place] for place in fields]
    children = [
        iter(pivot_node(source, tree, depth + 1, 2 * path + bit, fields.count(bit)))
        for bit in (0, 1)
    ]
    return [next(children[bit]) for bit in fields]


def huffman_content(source, lengths, n):
    if n < 2048:
        return huffman_serial(source, lengths, n)
    tree = pivot_tree(lengths)
    pieces = -(-n // 65536)
    piece = -(-n // (pieces * 64)) * 64
    content = []
    for start in range(0, n, piece):
        content += pivot_node(source, tree, 0, 0, min(piece, n - start))
    return content


# docs/format/rans.md


def number(source, k=0):
    value = (source.gamma() - 1) * 2**k + source.bits(k)
    require(value < 8192, "a number is too large")
    return value


def members(source, bound):
    found, at = [], number(source)
    while at < bound:
        run = number(source) + 1
        found += range(at, at + run)
        at += run
        if at < bound:
            at += number(source) + 1
    require(found and at == bound, "a bad set")
    return found


def slots(source, bound, precision):
    """For each slot, its owner's (symbol, start, frequency)."""
    symbols, levels = members(source, bound), [0]
    if len(symbols) > 1:
        k = number(source)
        require(k <= 12, "a bad rans table")
        levels = [number(source, k) for _ in symbols]
    sums = list(accumulate(((2 * level + 1) ** 2 for level in levels), initial=0))
    scale = (2**precision - len(symbols)) * 2**40 // sums[-1]
    edges = [i + (scale * total + 2**39) // 2**40 for i, total in enumerate(sums)]
    owners = []
    for symbol, start, stop in zip(symbols, edges, edges[1:]):
        owners += [(symbol, start, stop - start)] * (stop - start)
    return owners


def rans_table(source):
    table = slots(source, 256, 12)
    source.pad()
    return table


def lane_count(n):
    return 1 if n < 1024 else 4 if n < 4096 else 16 if n < 32768 else 64


class Lanes:
    def __init__(self, source, count):
        self.source = source
        if count == 1:
            self.states = [self.refill(self.refill(source.integer(source.left() % 2)))]
        else:
            self.states = [source.integer(4) for _ in range(count)]
            require(all(2**15 <= x < 2**31 for x in self.states), "a bad first state")

    def refill(self, x):
        if x < 2**15 and self.source.left() >= 2:
            return x * 2**16 + self.source.integer(2)
        return x

    def step(self, lane, table):
        rest, slot = divmod(self.states[lane], len(table))
        symbol, start, frequency = table[slot]
        self.states[lane] = self.refill(frequency * rest + slot - start)
        return symbol

    def finish(self):
        last = 0 if len(self.states) == 1 else 2**15
        require(all(x == last for x in self.states), "a bad last state")


def rans_content(source, table, n):
    count = lane_count(n)
    lanes = Lanes(source, count)
    order = list(range(count)) * (n // count) + [count - 1] * (n % count)
    content = [lanes.step(lane, table) for lane in order]
    lanes.finish()
    return content


# docs/format/transforms.md


def interleave(read_plane, width, n):
    content = bytearray(n)
    for j in range(width):
        content[j::width] = read_plane(len(range(j, n, width)))
    return content


def undo_planes(source, read_plane, n):
    width = source.integer(1)
    require(width, "a bad width")
    return interleave(read_plane, width, n)


def undo_delta(source, read_plane, n):
    width, phase = source.take(2)
    require(phase < width <= 8 and phase + width <= n, "a bad width or phase")
    content = bytearray(source.take(phase + width))
    tail = source.take((n - phase) % width)
    differences = Reader(interleave(read_plane, width, n - len(content) - len(tail)))
    value = int.from_bytes(content[phase:], "little")
    bias = int.from_bytes(b"\x80" * width, "little")
    while differences.left():
        value = (value + differences.integer(width) - bias) % 256**width
        content += value.to_bytes(width, "little")
    return content + tail


def undo_rle(source, read_plane, n):
    runs = source.varint()
    require(runs <= n, "too many runs")
    values, lengths = read_plane(runs), read_plane(runs)
    require(sum(lengths) + runs == n, "the runs do not add up")
    return b"".join(bytes([value]) * (more + 1) for value, more in zip(values, lengths))


def undo_mtf(_source, read_plane, n):
    order, content = list(range(256)), bytearray()
    for place in read_plane(n):
        order.insert(0, order.pop(place))
        content.append(order[0])
    return content


UNDO = {0: undo_planes, 1: undo_delta, 2: undo_rle, 3: undo_mtf}


def untransform(payload, method, n):
    source = Reader(payload)

    def read_plane(size):
        plane = b""
        while len(plane) < size:
            kind, ends_message, length, part = read_block(source, size - len(plane))
            require(kind != TRANSFORMED and not ends_message, "a bad part")
            plane += expand(kind, part, method, length)
        return plane

    undo = UNDO.get(source.integer(1))
    require(undo, "an unsupported transform")
    content = undo(source, read_plane, n)
    source.finish()
    return content


# docs/format.md and docs/format/codebook.md


class Stored:
    def __init__(self, parameter, codebook):
        require(parameter == 0 and codebook is None, "an unsupported parameter")

    def forget(self):
        pass

    def decode(self, _fresh, _payload, _n):
        raise Refused("a coded block in a stored frame")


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


METHODS = {0: Stored, 1: Huffman, 2: Rans}


def read_codebook(data):
    """The identity, and then the method's id with the body."""
    require(10 <= len(data) <= 10 + 2**20, "a codebook of a bad length")
    require(data[:5] == b"\xd3SUB\x01", "not a codebook of version 1")
    identity = int.from_bytes(data[-4:], "little")
    require(crc32(data[:-4]) == identity, "a wrong codebook checksum")
    return identity, (data[5], data[6:-4])


def read_header(source):
    """The fields that the whole frame shares, and those of a restart."""
    start = source.at
    require(source.take(3) == b"\xd3SR", "not a frame")
    version, flags, method, parameter, sizes = source.take(5)
    require(version == 1 and flags < 32, "an unsupported version or flag")
    declared = source.varint() if flags & DECLARED else None
    identity = source.integer(4) if flags & CODEBOOK else None
    place = None
    if flags & IN_RESTART:
        place = source.varint(), source.varint(), source.integer(4)
    check = crc32(source.data[start : source.at]) & 0xFFFF
    require(source.integer(2) == check, "a wrong header checksum")
    require(sizes & 15 <= min(14, sizes >> 4), "bad sizes")
    return (flags & ~IN_RESTART, method, parameter, sizes, declared, identity), place


def read_block(source, most):
    """The kind, whether it ends a message, the content's length and the payload."""
    if source.peek() & 1:
        head, n = source.integer(1), source.integer(1) + 1
        kind, size = CARRIED, head >> 2
    else:
        head = source.varint()
        kind, n = head >> 2 & 7, head >> 5
        require(kind <= TRANSFORMED, "an unsupported kind of block")
        size = n if kind == STORED else 1 if kind == RUN else source.varint()
    ends_message = head >> 1 & 1
    require(size <= n <= most, "a block or its payload is too long")
    require(n or (kind == STORED and ends_message), "an empty block")
    return kind, ends_message, n, source.take(size)


def expand(kind, payload, method, n):
    if kind == STORED:
        return payload
    if kind == RUN:
        return payload * n
    if kind == TRANSFORMED:
        return untransform(payload, method, n)
    return method.decode(kind == FRESH, payload, n)


def check_index(data, starts):
    """`starts` has each unit's offsets in the stream and the content, and then the index's."""
    entries = Reader(data[:-12])
    require(int.from_bytes(data[-12:-4], "little") == entries.left(), "a bad index")
    for (at, offset), (next_at, next_offset) in pairwise(starts):
        entry = entries.varint(), entries.varint()
        require(entry == (next_at - at, next_offset - offset), "a wrong index")
    entries.finish()


def read_frame(source, codebooks):
    starts = [(source.at, 0)]
    header, place = read_header(source)
    require(place is None, "a frame starts with a restart")
    flags, method_id, parameter, sizes, declared, identity = header
    require(method_id in METHODS, "an unsupported method")
    book_method, body = codebooks.get(identity, (None, None))
    require(identity is None or book_method == method_id, "a codebook is missing")
    method = METHODS[method_id](parameter, body)
    content, index, unit_crc = bytearray(), 0, 0

    while True:
        at, tag, offset = source.at, source.peek(), starts[-1][1]
        if tag in (END, RESTART, SKIPPABLE, FORGET):
            source.take(1)
        if tag == END:
            require(source.varint() == len(content), "a wrong length")
            require(source.integer(4) == crc32(content), "a wrong content checksum")
            require(declared in (None, len(content)), "a wrong declared length")
            return content
        if tag == RESTART:
            place = at - starts[0][0], len(content), crc32(content)
            require(read_header(source) == (header, place), "a wrong restart")
            starts.append((at, len(content)))
            index = unit_crc = 0
            method.forget()
        elif tag == FORGET:
            method.forget()
        elif tag == SKIPPABLE:
            data = source.take(source.varint())
            checksum = crc32(source.data[at : source.at])
            require(source.integer(4) == checksum, "a wrong skippable checksum")
            if data.endswith(b"SIDX") and source.peek() == END:
                check_index(data, [*starts, (at, len(content))])
        else:
            room = 2 ** (12 + (sizes >> 4)) - (len(content) - offset)
            most = min(2 ** (12 + (sizes & 15)), room)
            kind, ends_message, n, payload = read_block(source, most)
            require(kind != TRANSFORMED or flags & TRANSFORMS, "a stray transform")
            block = expand(kind, payload, method, n)
            content += block
            unit_crc = crc32(block, unit_crc)
            if flags & CHECKSUMS:
                salt = (offset * 0x9E3779B97F4A7C15 % 2**64) >> 32
                checksum = unit_crc ^ ((salt + 2 * index + ends_message) % 2**32)
                require(source.integer(4) == checksum, "a wrong block checksum")
            index += 1


def decode(stream, codebooks=()):
    source, codebooks = Reader(stream), dict(map(read_codebook, codebooks))
    content = read_frame(source, codebooks)
    while source.left():
        content += read_frame(source, codebooks)
    return bytes(content)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    try:
        stream, *codebooks = (Path(name).read_bytes() for name in sys.argv[1:])
        sys.stdout.buffer.write(decode(stream, codebooks))
    except (Refused, OSError) as error:
        sys.exit(f"{sys.argv[1]}: {error}")
