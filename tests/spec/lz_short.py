"""docs/format/lz-short.md"""

from collections import deque
from string import ascii_lowercase, ascii_uppercase, digits

from .reader import require

PIECE, CODES = 4096, 28
PRINTABLE = range(0x21, 0x7F)
CLASS_ROWS = [
    digits.encode(),
    b"aeiou",
    ascii_lowercase.encode(),
    ascii_uppercase.encode(),
    b" \n",
    PRINTABLE,
    b"\0",
    range(0x01, 0x80),
    range(0x80, 0xC0),
    range(0xC0, 0x100),
]
USUAL_WEIGHTS = [
    (64, b" "),
    (40, b"aeinorst"),
    (16, (ascii_lowercase + digits + '\0",.:').encode()),
    (4, [0x0A, *PRINTABLE]),
    (1, range(256)),
]
CLASSES = [
    next(number for number, row in enumerate(CLASS_ROWS) if byte in row)
    for byte in range(256)
]


def built_in_weight(code, s):
    u = next(weight for weight, row in USUAL_WEIGHTS if s in row)
    if code in (0, 3):
        return 8 * u if CLASSES[s] == code else u
    if code in (1, 2):
        return 2 * u if CLASSES[s] in (1, 2) else u
    if 6 <= code <= 9:
        return 8 + u // 4
    if code <= 15:
        return u
    if 18 <= code <= 20:
        return 1 + (256 if s >> 5 == 6 else 32) // (s % 32 + 1)
    if code in (23, 24):
        return 16 if s < 80 else 8 if s < 128 else 1
    return 1 + 512 // (s + 4)


def build(weights):
    """Maps (length, codeword) to the symbol."""
    symbols = sorted(range(256), key=lambda s: (weights[s], s))
    # An item is its weight, and the depths of the leaves below it.
    leaves, nodes = deque((weights[s], [0]) for s in symbols), deque()

    def lighter():
        is_leaf = leaves and (not nodes or leaves[0][0] <= nodes[0][0])
        return (leaves if is_leaf else nodes).popleft()

    for _ in range(255):
        (first, left), (second, right) = lighter(), lighter()
        nodes.append((first + second, [depth + 1 for depth in left + right]))
    code, codeword, previous = {}, -1, 0
    for length, symbol in zip(sorted(nodes[0][1]), reversed(symbols), strict=True):
        codeword = (codeword + 1) << (length - previous)
        code[length, codeword], previous = symbol, length
    return code


class Short:
    """The state of the short layout. `body` is a reader of a codebook's body, or None."""

    def __init__(self, body):
        self.has_codebook = body is not None
        if body is None:
            self.classes, self.dictionary = CLASSES, b""
            weights = [
                [built_in_weight(c, s) for s in range(256)] for c in range(CODES)
            ]
        else:
            self.classes = body.take(256)
            require(max(self.classes) <= 15, "a bad class")
            weights = [[body.varint() for _ in range(256)] for _ in range(CODES)]
            require(all(min(w) and sum(w) <= 65535 for w in weights), "bad weights")
            self.dictionary = body.take(body.varint())
            body.finish()
        self.first = [(w, sum(w), build(w)) for w in weights]
        self.forget()

    def forget(self):
        self.forget_codes()
        self.recent, self.positions, self.content = [1, 2, 3, 4], [], 0

    def forget_codes(self):
        self.weights = [list(weights) for weights, _, _ in self.first]
        self.built = [(total, code) for _, total, code in self.first]
        self.list, self.earlier = [], 0

    def begin_block(self, payload, n):
        """Comes before every block. Gives the payload for the long layout, if it has that."""
        self.positions.append(self.content)
        self.content += n
        if len(payload) == n:
            if n > PIECE:
                self.forget_codes()
            return None
        if n > 65536:
            return payload
        self.payload, self.at = payload, 0
        if n >= 1024 and not self.has_codebook:
            if payload[:1] == b"\0":
                return payload[1:]
            require(self.bits(1), "a block names neither layout")
        return None

    def bits(self, count):
        value = 0
        for at in range(self.at, self.at + count):
            require(at < 8 * len(self.payload), "cut short")
            value = 2 * value + (self.payload[at // 8] >> (7 - at % 8) & 1)
        self.at += count
        return value

    def symbol(self, number):
        (_, code), length, codeword = self.built[number], 0, 0
        while (length, codeword) not in code:
            length, codeword = length + 1, 2 * codeword + self.bits(1)
        self.list.append((number, code[length, codeword]))
        return code[length, codeword]

    def count(self, number):
        s = self.symbol(number)
        return s if s < 224 else 224 + 128 * (s - 224) + self.bits(7)

    def adapt(self):
        if len(self.list) < min(max(self.earlier // 2, 256), 8192):
            return
        for number, s in self.list[-2048:]:
            self.weights[number][s] = min(self.weights[number][s] + 32, 65535)
        self.earlier += len(self.list)
        self.list = []
        for number, weights in enumerate(self.weights):
            if sum(weights) >= min(131070, 4 * self.built[number][0]):
                while sum(weights) > 65535:
                    weights[:] = [(weight + 1) // 2 for weight in weights]
                self.built[number] = sum(weights), build(weights)

    def offset(self, kind, block_so_far):
        if kind <= 3:
            return self.recent[kind]
        s = self.symbol(17 + kind)
        if kind == 4:
            return self.recent[0] + (-(s + 1) // 2 if s % 2 else s // 2 + 1)
        if kind == 5:
            require(s < len(self.positions), "no such block")
            return self.positions[-1] - self.positions[-1 - s]
        distance = (8 + s % 8) * 2 ** (s // 8) + self.bits(s // 8) - 7
        return distance + (self.positions[-1] + block_so_far if kind == 7 else 0)

    def piece(self, history, done, n):
        """Appends `n` bytes to `history`, after `done` bytes of the block."""
        self.adapt()
        count, literals, number = self.count(16), bytearray(), 15
        require(count <= n, "too many literals")
        for _ in range(count):
            literals.append(self.symbol(number))
            number = self.classes[literals[-1]]
        block_start, remaining, number = len(history) - done, n - count, 18
        while remaining:
            kind, taken = divmod(self.symbol(number), 32)
            taken += self.count(17) if taken == 31 else 0
            require(taken <= len(literals), "too few literals")
            history += literals[:taken]
            del literals[:taken]
            offset = self.offset(kind, len(history) - block_start)
            require(1 <= offset <= len(history), "an offset outside the history")
            c = self.count(25 if kind == 0 else 26 if kind <= 4 else 27)
            length = c + 1 if c else remaining
            require(length <= remaining, "a match is too long")
            remaining -= length
            for _ in range(length):
                history.append(history[-offset])
            del self.recent[kind if kind <= 3 else 0 if kind == 4 else 3]
            self.recent.insert(0, offset)
            number = 19 if kind <= 4 else 20
        history += literals

    def extend(self, history, done, n):
        """Appends the block's next `n` bytes to `history`, which has slid to make room for them."""
        for at in range(0, n, PIECE):
            self.piece(history, done + at, min(PIECE, n - at))

    def end_block(self):
        require(self.bits(-self.at % 8) == 0, "a padding bit is set")
        require(self.at == 8 * len(self.payload), "bytes are left over")
