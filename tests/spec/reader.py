"""The conventions of docs/format.md."""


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
