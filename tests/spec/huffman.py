"""docs/format/huffman.md"""

from .reader import require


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
