"""A second decoder for `stored`, `huffman`, `rans`, `lz` and `numbers`, written from docs/format.md alone.

It shows that those pages are enough, so change it to follow them, never to follow the library.

Usage: spec_decoder.py FILE [CODEBOOK...] > CONTENT

A FILE whose name ends in `.packets` holds packets, each after its length in four bytes.
"""

import sys
from itertools import pairwise
from pathlib import Path
from zlib import crc32

from spec.auto import Auto
from spec.lz import Lz
from spec.numbers import Numbers
from spec.reader import Reader, Refused, require
from spec.static import Huffman, Rans

STORED, RUN, FRESH, CARRIED, TRANSFORMED = range(5)
END, RESTART, SKIPPABLE, FORGET = 0x1C, 0x3C, 0x5C, 0x7C
CHECKSUMS, TRANSFORMS, DECLARED, CODEBOOK, IN_RESTART = 1, 2, 4, 8, 16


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


METHODS = {0: Stored, 1: Huffman, 2: Rans, 7: Lz, 8: Numbers, 9: Auto}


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


# docs/format/packet.md


def read_packet(packet, codebooks):
    require(len(packet) >= 4, "a packet without its check")
    identity = crc32(packet[:-4]) ^ int.from_bytes(packet[-4:], "little")
    method_id, book = codebooks.get(identity, (None, None))
    require(
        method_id in METHODS, "damage, or a codebook that is missing or unsupported"
    )
    source = Reader(packet[:-4])
    kind = source.varint()
    n = source.left() if kind == 0 else source.varint() if kind <= 2 else kind
    body = source.take(source.left())
    require(n <= 65536 and (kind == 0 or len(body) < n), "a packet of a bad length")
    require(kind != 1 or len(body) == 1, "a run of several bytes")
    method = METHODS[method_id](20 if method_id in (7, 9) else 0, book)
    return expand([STORED, RUN, FRESH, CARRIED][min(kind, 3)], body, method, n)


def decode_packets(file, codebooks):
    source, codebooks = Reader(file), dict(map(read_codebook, codebooks))
    content = b""
    while source.left():
        content += read_packet(source.take(source.integer(4)), codebooks)
    return content


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    try:
        stream, *codebooks = (Path(name).read_bytes() for name in sys.argv[1:])
        read = decode_packets if sys.argv[1].endswith(".packets") else decode
        sys.stdout.buffer.write(read(stream, codebooks))
    except (Refused, OSError) as error:
        sys.exit(f"{sys.argv[1]}: {error}")
