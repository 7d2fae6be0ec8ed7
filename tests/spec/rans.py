"""docs/format/rans.md"""

from itertools import accumulate

from .reader import require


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
