"""docs/format/numbers.md"""

import math
import struct

from .reader import Reader, require
from .streams import Streams

MOST = 131_072


def signed(word, bits):
    word %= 2**bits
    return word - 2**bits if word >> (bits - 1) else word


def unzigzag(value):
    return -(value + 1) // 2 if value % 2 else value // 2


def counted(source, most):
    count = source.varint()
    require(1 <= count <= most, "a count out of range")
    return count


def gamma(source):
    return source.gamma() - 1


def read_gap(source):
    if not source.bits(1):
        return 0
    sign, p, q = 1 - 2 * source.bits(1), gamma(source), gamma(source)
    require(p + q < 64, "a gap too large")
    return sign * (2 * source.bits(q) + 1) * 2**p


def float_bits(value, size):
    try:
        return int.from_bytes(struct.pack("<f" if size == 4 else "<d", value), "little")
    except OverflowError:
        return float_bits(math.copysign(math.inf, value), size)


class Words:
    """Reads the parts of a segment whose numbers have `size` bytes."""

    def __init__(self, source, streams, size):
        self.source, self.streams, self.size = source, streams, size
        self.bits = 32 if size == 3 else 8 * size

    def word(self):
        value = unzigzag(self.source.varint())
        require(signed(value, self.bits) == value, "a word too large")
        return value

    def symbols(self, missing):
        symbols = b""
        while missing:
            after = self.source.varint() if missing > 8192 else 0
            require(after < missing, "a stream of no symbols")
            symbols += self.streams.read(self.source, 8, missing - after)
            missing = after
        return symbols

    def binned(self, n):
        source, bins, bits = self.source, [], 0
        count, lowest = source.integer(1) + 1, self.word()
        for index in range(count):
            if index:
                lowest += 2**bits + read_gap(source)
            bits += unzigzag(gamma(source))
            require(0 <= bits <= self.bits, "a bin too wide")
            bins.append((lowest, bits))
        source.pad()
        symbols = self.symbols(n) if count > 1 else bytes(n)
        require(max(symbols) < count, "a bin that is not there")
        words = [(bins[s][0] + source.bits(bins[s][1])) % 2**self.bits for s in symbols]
        source.pad()
        return words

    def exceptions(self, count, among):
        """Each one's word by its place."""
        places, place = [], -1
        for gap in Words(self.source, self.streams, 4).binned(count):
            place += gap + 1
            places.append(place)
        require(place < among, "an exception past the end")
        return dict(zip(places, self.binned(count)))

    def sequence(self, n):
        sparse, count = divmod(self.source.integer(1), 16)
        require(sparse < 2, "an unknown sequence")
        lags = [counted(self.source, MOST) for _ in range(count)]
        if sparse:
            common, e = self.word(), self.source.varint()
            require(e <= n, "too many exceptions")
            others = self.exceptions(e, n) if e else {}
            r = [others.get(i, common) for i in range(n)]
        else:
            r = self.binned(n)
        for d in lags:
            for i in range(d, n):
                r[i] += r[i - d]
        return [word % 2**self.bits for word in r]

    def conversion(self, kind):
        bits = self.bits
        if kind == 0:
            return lambda t: t
        if kind == 1:
            z = self.source.integer(1)
            require(self.size in (2, 4, 8) and z < bits, "a bad conversion")
            inverted = 2 ** (bits - 1) - 2**z
            return lambda t: t << z ^ (inverted if signed(t << z, bits) < 0 else 0)
        (s,) = struct.unpack(">d", self.source.varint().to_bytes(8, "little"))
        require(self.size in (4, 8) and 2.0**-512 <= s <= 2.0**512, "a bad conversion")
        if kind == 2:
            return lambda t: float_bits(signed(t, min(bits, 52)) * s, self.size)
        return lambda t: float_bits(signed(t, min(bits, 52)) / s, self.size)

    def mapped(self, n):
        corrected, kind = divmod(self.source.integer(1), 4)
        require(corrected < 2, "an unknown mapping")
        convert, factor, base = self.conversion(kind), self.word(), self.word()
        integers = self.sequence(n)
        corrections = self.sequence(n) if corrected else [0] * n
        return [convert(base + factor * k) + c for k, c in zip(integers, corrections)]

    def dictionary(self, n):
        entries = self.mapped(counted(self.source, n))
        indices = self.sequence(n)
        require(max(indices) < len(entries), "an entry that is not there")
        return [entries[index] for index in indices]

    def planes(self, n):
        require(self.size != 3, "planes of three bytes")
        planes = [self.streams.read(self.source, slot, n) for slot in range(self.size)]
        return [int.from_bytes(bytes(number), "little") for number in zip(*planes)]

    def rotated_planes(self, n):
        require(self.size > 1, "a rotated byte")
        unit = 2 ** (self.bits - 16)
        halves = (divmod(word, unit) for word in self.planes(n))
        return [(top >> 1 | top % 2 << 15) * unit + rest for top, rest in halves]

    def short_weights(self, n):
        require(self.size == 2, "short weights of another size")
        m = n // 8
        kept, lowest = self.source.take(n - m), self.source.varint()
        require(lowest <= 256 and not any(b >> 7 for b in kept[7 * m :]), "bad weights")
        fields = [byte % 128 for byte in kept]
        fields += [sum(kept[i * m + j] >> 7 << i for i in range(7)) for j in range(m)]
        stream = self.streams.read(self.source, 1, n)
        levels = [lowest + (y - lowest) % 256 for y in stream]
        return [f >> 6 << 15 | level << 6 | f % 64 for f, level in zip(fields, levels)]


def read_segment(source, streams, room):
    mode = source.integer(1)
    size, big_endian, form, holed = mode % 8 + 1, mode & 8, mode >> 4 & 7, mode >> 7
    require(size in (2, 3, 4, 8) or mode % 16 == 0, "an unknown type")
    require(form in (2, 3) or (form < 5 and not holed), "an unknown form")
    n = counted(source, min(MOST, room // size))
    h = counted(source, n - 1) if holed else 0
    w = Words(source, streams, size)
    forms = [w.planes, w.rotated_planes, w.mapped, w.dictionary, w.short_weights]
    body = iter(forms[form](n - h))
    holes = w.exceptions(h, n) if h else {}
    words = (holes[i] if i in holes else next(body) for i in range(n))
    order = "big" if big_endian else "little"
    return b"".join((word % 256**size).to_bytes(size, order) for word in words)


class Numbers:
    def __init__(self, parameter, codebook):
        require(parameter == 0 and codebook is None, "an unsupported parameter")
        self.streams = Streams()

    def forget(self):
        self.streams.forget()

    def decode(self, fresh, payload, n):
        if fresh:
            self.forget()
        source, content = Reader(payload), bytearray()
        while len(content) < n:
            content += read_segment(source, self.streams, n - len(content))
        source.finish()
        return bytes(content)
