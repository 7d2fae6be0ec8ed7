//! What the bytes so far say about the place of the next one.

/// The number of hashed contexts.
pub(super) const CONTEXTS: usize = 6;

/// The number of values of [`Context::kind`].
pub(super) const KINDS: usize = 15;

/// The number of values of [`Context::column`].
pub(super) const COLUMNS: usize = 64;

/// The bytes that the match model looks up.
pub(super) const MATCH_ORDER: usize = 6;

const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;

/// Keeps the contexts apart in the one table that they share.
const SALT: u64 = 0xd6e8_feb8_6659_fd93;

fn spread(value: u64) -> u64 {
    value.wrapping_mul(GOLDEN)
}

fn extend(hash: u64, byte: u8) -> u64 {
    spread(hash + u64::from(byte)) >> 8
}

#[derive(Clone, Copy)]
pub(super) struct Context {
    /// The last eight bytes, the latest lowest.
    recent: u64,
    /// The hash of the open word without its case, or 0 between words.
    word: u64,
    last_word: u64,
    word_len: u8,
    /// The hash of the open run of digits.
    number: u64,
    /// The hash of about the last twenty bytes that are not digits. It finds the same field in
    /// the next record, whatever the numbers before it were.
    skeleton: u64,
    line_len: u8,
}

impl Context {
    /// As at the start of a line.
    pub(super) const START: Self = Self {
        recent: b'\n' as u64,
        word: 0,
        last_word: 0,
        word_len: 0,
        number: 0,
        skeleton: 0,
        line_len: 0,
    };

    #[inline(always)]
    pub(super) fn push(&mut self, byte: u8) {
        let is_letter = byte.is_ascii_alphabetic() || byte >= 0x80;
        // Scripts with long UTF-8 sequences often have no spaces, so each character is a word.
        let starts_character = byte >= 0xe0 && self.recent & 0xc0 == 0x80;
        if (!is_letter || starts_character) && self.word_len > 0 {
            (self.last_word, self.word, self.word_len) = (self.word, 0, 0);
        }
        if is_letter {
            self.word = extend(self.word, byte.to_ascii_lowercase());
            self.word_len = (self.word_len + 1).min(7);
        }
        if byte.is_ascii_digit() {
            self.number = extend(self.number, byte);
        } else {
            self.number = 0;
            self.skeleton = (self.skeleton << 3).wrapping_add(spread(byte.into()) >> 20);
        }
        self.line_len = if byte == b'\n' { 0 } else { (self.line_len + 1).min(127) };
        self.recent = self.recent << 8 | u64::from(byte);
    }

    /// Orders 1 to 4, the word or field, and the word with the one before it.
    #[inline(always)]
    pub(super) fn hashes(&self) -> [u64; CONTEXTS] {
        let (token, tail) = match self.word_len {
            0 => (self.skeleton ^ spread(self.number), self.last(1)),
            _ => (self.word, self.word),
        };
        let pair = tail.wrapping_add(spread(self.last_word));
        let mut hashes = [self.last(1), self.last(2), self.last(3), self.last(4), token, pair];
        for (number, hash) in (1..).zip(&mut hashes) {
            let product = spread(hash.wrapping_add(SALT.wrapping_mul(number)));
            *hash = spread(product ^ product >> 32);
        }
        hashes
    }

    #[inline(always)]
    pub(super) fn match_hash(&self) -> usize {
        (spread(self.last(MATCH_ORDER)) >> 40) as usize
    }

    /// The class of the last byte, and for a small letter how deep in its word it is.
    #[inline(always)]
    pub(super) fn kind(&self) -> usize {
        const CLASSES: [u8; 256] = {
            let mut classes = [0; 256];
            let mut byte = 0;
            while byte < 256 {
                classes[byte] = match byte as u8 {
                    b' ' => 0,
                    ..b' ' => 1,
                    b'0'..=b'9' => 2,
                    b'A'..=b'Z' => 11,
                    0xc0.. => 12,
                    0x80.. => 13,
                    _ => 3,
                };
                byte += 1;
            }
            classes
        };
        let class = CLASSES[self.last_byte()];
        let depth = if class == 3 { self.word_len } else { 0 };
        usize::from(class + depth + u8::from(class == 13 && self.last(2) >= 0xe000))
    }

    /// The place in the line, which tells where wrapped text breaks.
    #[inline(always)]
    pub(super) fn column(&self) -> usize {
        usize::from(self.line_len / 2)
    }

    #[inline(always)]
    fn last_byte(&self) -> usize {
        self.last(1) as usize
    }

    #[inline(always)]
    fn last(&self, bytes: usize) -> u64 {
        self.recent & ((1 << (8 * bytes)) - 1)
    }
}
