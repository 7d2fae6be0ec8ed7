//! Turns weights into a canonical Huffman code, and that into the tables of each side.
//!
//! Both sides do this, so the format fixes every tie. It is all `const`, so that the tables of the
//! built-in codes are part of the program and a new coder builds nothing.

use super::bits::Reader;
use super::fields::Classes;

/// One for each symbol. None is 0, and they add up to [`MAX_TOTAL`] at most.
pub(in crate::method::lz) type Weights = [u16; 256];
pub(in crate::method::lz) const MAX_TOTAL: u32 = u16::MAX as u32;

/// A longer codeword needs a total of at least the 25th Fibonacci number, which is 75,025.
const MAX_LEN: usize = 22;

/// Codewords up to this length take one look-up.
pub(super) const QUICK_BITS: usize = 9;

/// `for`, which a `const fn` cannot have.
macro_rules! each {
    ($index:ident in $from:expr, $to:expr => $body:expr) => {{
        let (mut $index, end) = ($from, $to);
        while $index < end {
            $body;
            $index += 1;
        }
    }};
}
pub(super) use each;

/// The symbols by rising weight, and then by rising value.
const fn sorted(weights: &Weights) -> [u8; 256] {
    // Counting settles the small weights, and leaves the others nearly sorted for insertion.
    const BUCKETS: usize = 104;
    const fn bucket(weight: u16) -> usize {
        match weight as usize {
            small @ ..64 => small,
            weight => {
                let log = weight.ilog2() as usize - 2;
                48 + 4 * log + (weight >> log) % 4
            }
        }
    }
    let mut places = [0_u16; BUCKETS + 1];
    each!(symbol in 0, 256 => places[bucket(weights[symbol]) + 1] += 1);
    each!(bucket in 0, BUCKETS => places[bucket + 1] += places[bucket]);
    let mut order = [0; 256];
    each!(symbol in 0, 256 => {
        let place = &mut places[bucket(weights[symbol])];
        order[*place as usize % 256] = symbol as u8;
        *place += 1;
    });
    each!(rank in places[63] as usize, 256 => {
        let (symbol, mut place) = (order[rank], rank);
        while place > 0 && weights[order[place - 1] as usize] > weights[symbol as usize] {
            order[place] = order[place - 1];
            place -= 1;
        }
        order[place] = symbol;
    });
    order
}

const fn min(a: u32, b: u32) -> u32 {
    if a < b { a } else { b }
}

/// A complete prefix code. Heavier symbols have the lower codewords.
struct Code {
    /// The symbols from the highest codeword to the lowest.
    rising: [u8; 256],
    /// How many codewords have each length.
    counts: [u16; MAX_LEN + 1],
}

impl Code {
    /// Huffman's algorithm on two queues, where a leaf wins a tie.
    const fn new(weights: &Weights) -> Self {
        let rising = sorted(weights);
        let (mut leaves, mut nodes) = ([u32::MAX; 258], [u32::MAX; 258]);
        each!(rank in 0, 256 => leaves[rank] = weights[rising[rank] as usize] as u32);
        // For each node, the leaves that went into the nodes before it.
        let mut leaves_before = [0_u16; 256];
        let (mut leaf, mut node) = (0, 0);
        each!(made in 0, 255 => {
            let (first_leaf, second_leaf) = (leaves[leaf], leaves[leaf + 1]);
            let (first_node, second_node) = (nodes[node], nodes[node + 1]);
            let taken = (first_leaf <= second_node && leaf < 256) as usize
                + (second_leaf <= first_node && leaf < 255) as usize;
            nodes[made] = min(first_leaf, second_node) + min(second_leaf, first_node);
            (leaf, node) = (leaf + taken, node + 2 - taken);
            leaves_before[made + 1] = leaf as u16;
        });
        // Nodes are made deepest first, so those at a depth or below it are a prefix.
        let mut counts = [0; MAX_LEN + 1];
        let (mut parents, mut len) = (255, 1);
        while parents > 0 {
            let deeper_parents = 2 * parents - leaves_before[parents] as usize;
            counts[len] = leaves_before[parents] - leaves_before[deeper_parents];
            (parents, len) = (deeper_parents, len + 1);
        }
        Self { rising, counts }
    }
}

/// What one side keeps of a code.
pub(in crate::method::lz) trait Table: Clone {
    fn build(weights: &Weights, classes: &Classes) -> Self;
}

/// The encoder's table: each symbol's codeword, above a byte with its length.
#[derive(Clone, Copy)]
pub(in crate::method::lz) struct Codewords([u32; 256]);

impl Codewords {
    pub(super) const BLANK: Self = Self([0; 256]);

    pub(super) const fn new(weights: &Weights) -> Self {
        let Code { rising, counts } = Code::new(weights);
        let (mut table, mut codeword, mut rank) = (Self::BLANK, 0, 256);
        each!(len in 1, MAX_LEN + 1 => {
            codeword <<= 1;
            each!(_place in 0, counts[len] => {
                rank -= 1;
                table.0[rising[rank] as usize] = codeword << 8 | len as u32;
                codeword += 1;
            });
        });
        table
    }

    #[inline(always)]
    pub(super) fn codeword(&self, symbol: u8) -> u32 {
        self.0[usize::from(symbol)] >> 8
    }

    #[inline(always)]
    pub(super) fn len(&self, symbol: u8) -> u32 {
        self.0[usize::from(symbol)] & 0xff
    }
}

impl Table for Codewords {
    fn build(weights: &Weights, _: &Classes) -> Self {
        Self::new(weights)
    }
}

/// The decoder's table.
#[derive(Clone, Copy)]
pub(in crate::method::lz) struct Lookup {
    /// By the next bits: the symbol, its class and its length, in 8, 4 and 4 bits from the top.
    /// It is 0 for a longer codeword. With the class here, a literal waits for one load only.
    quick: [u16; 1 << QUICK_BITS],
    rising: [u8; 256],
    /// For each length, where its codewords end when they are padded to [`MAX_LEN`] bits, and the
    /// rank in `rising` of its last symbol.
    ends: [(u32, u8); MAX_LEN + 1],
}

impl Lookup {
    pub(super) const BLANK: Self =
        Self { quick: [0; 1 << QUICK_BITS], rising: [0; 256], ends: [(0, 0); MAX_LEN + 1] };

    pub(super) const fn new(weights: &Weights, classes: &Classes) -> Self {
        let Code { rising, counts } = Code::new(weights);
        let mut table = Self { rising, ..Self::BLANK };
        let (mut end, mut rank, mut filled) = (0, 256, 0);
        each!(len in 1, MAX_LEN + 1 => {
            if len <= QUICK_BITS {
                each!(place in 0, counts[len] as usize => {
                    let symbol = rising[rank - 1 - place] as usize;
                    let entry = (symbol << 8 | (classes[symbol] as usize) << 4 | len) as u16;
                    let span = 1 << (QUICK_BITS - len);
                    each!(at in filled, filled + span => table.quick[at] = entry);
                    filled += span;
                });
            }
            end += (counts[len] as u32) << (MAX_LEN - len);
            rank -= counts[len] as usize;
            table.ends[len] = (end, rank as u8);
        });
        table
    }

    /// Gives the next symbol, and its class as a byte. It needs [`QUICK_BITS`] ready, and uses up
    /// no more than that.
    #[inline(always)]
    pub(super) fn read(&self, reader: &mut Reader<'_>, classes: &Classes) -> (u8, usize) {
        let entry = self.quick[(reader.peek() >> (64 - QUICK_BITS)) as usize];
        if entry == 0 {
            reader.refill();
            let (symbol, len) = self.find_long((reader.peek() >> (64 - MAX_LEN)) as u32);
            reader.skip(len);
            reader.refill();
            return (symbol, usize::from(classes[usize::from(symbol)] & 15));
        }
        reader.skip(u32::from(entry & 15));
        ((entry >> 8) as u8, usize::from(entry >> 4 & 15))
    }

    #[cold]
    fn find_long(&self, bits: u32) -> (u8, u32) {
        let passed = self.ends[QUICK_BITS + 1..].iter().filter(|&&(end, _)| end <= bits).count();
        let len = QUICK_BITS + 1 + passed;
        let (end, last_rank) = self.ends[len];
        let rank = usize::from(last_rank) + ((end - 1 - bits) >> (MAX_LEN - len)) as usize;
        (self.rising[rank], len as u32)
    }
}

impl Table for Lookup {
    fn build(weights: &Weights, classes: &Classes) -> Self {
        Self::new(weights, classes)
    }
}
