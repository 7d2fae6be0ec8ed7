//! Arbitrary options, and arbitrary behaviour of an adapter's two ends.

use crate::support::{CHECKSUMS, Schedule};
use arbitrary::Arbitrary;
use std::sync::LazyLock;
use surprisal::{Method, NumberType, Options, Partition, Transform};

pub fn pick<T: Copy>(values: &[T], number: u8) -> T {
    values[usize::from(number) % values.len()]
}

/// The method that `FUZZ_METHOD` names, if a run is to spend all its time on one.
pub fn only_method() -> Option<Method> {
    static ONLY: LazyLock<Option<Method>> =
        LazyLock::new(|| std::env::var("FUZZ_METHOD").ok().map(|name| name.parse().unwrap()));
    *ONLY
}

/// Roughly how many times less content a run can afford with `method` than with `huffman`.
pub fn slowness(method: Method) -> usize {
    match method {
        Method::Stored | Method::Huffman | Method::Rans | Method::RansO1 => 1,
        Method::Mix => 64,
        Method::ArithmeticClassic | Method::Vitter | Method::Fgk => 16,
        Method::Auto | Method::Lz | Method::Bwt | Method::Numbers | Method::Arithmetic => 2,
        _ => 4,
    }
}

#[derive(Arbitrary, Debug)]
pub struct Choices {
    method: u8,
    partition: u8,
    block_len: u16,
    transform: u8,
    width: u8,
    checksum: u8,
    seekable: bool,
    model_memory: u8,
    level: u8,
    number_type: u8,
}

impl Choices {
    /// The methods with vector code come up most often.
    pub fn method(&self) -> Method {
        use Method::{Auto, Bwt, Huffman, Lz, Numbers, Rans, RansO1};
        let common = [Huffman, Rans, RansO1, Bwt, Huffman, Lz, Lz, Numbers, Numbers, Auto, Auto];
        only_method().unwrap_or_else(|| match self.method {
            ..128 => pick(Method::ALL, self.method),
            _ => pick(&common, self.method / 2),
        })
    }

    fn block_len(&self) -> Option<usize> {
        self.partition
            .is_multiple_of(7)
            .then(|| 1 + (usize::from(self.block_len) >> (self.block_len % 15)))
    }

    fn partition(&self) -> Partition {
        match (self.block_len(), self.partition % 7) {
            (Some(len), _) => Partition::fixed(len).unwrap(),
            (_, 1) => Partition::Markov,
            (_, 2..4) => Partition::Entropy,
            _ => Partition::Fixed,
        }
    }

    /// The method's [`slowness`], and more where there are many blocks or the cuts are slow.
    pub fn slowness(&self) -> usize {
        let markov = if self.partition() == Partition::Markov { 8 } else { 0 };
        slowness(self.method()) + markov + self.block_len().map_or(0, |len| 2000 / len)
    }

    /// Small models and histories fill up soonest.
    fn model_memory_log(&self) -> u8 {
        pick(&[18, 18, 19, 22, 25], self.model_memory)
    }

    /// The method's parameter under these options, which is a header's seventh byte.
    pub fn parameter(&self) -> u8 {
        surprisal::compress(b"", self.options())[6]
    }

    /// Half of the runs name a type, which is seldom that of their content.
    fn with_number_type(&self, options: Options) -> Options {
        use NumberType as Type;
        let types = [
            Type::U8,
            Type::I16,
            Type::BF16,
            Type::I24,
            Type::U32,
            Type::F32,
            Type::I64,
            Type::F64,
        ];
        match self.number_type {
            ..128 => options,
            128..224 => options.number_type(pick(&types, self.number_type)),
            _ => options.number_type(pick(&types, self.number_type).big_endian()),
        }
    }

    pub fn options(&self) -> Options {
        let width = usize::from(self.width);
        let transform = match self.transform % 15 {
            0 => Transform::Auto,
            1 => Transform::planes(1 + width % 8).unwrap(),
            2 => Transform::planes(width.max(1)).unwrap(),
            3 => Transform::delta(1 + width % 8).unwrap(),
            4 => Transform::Rle,
            5 => Transform::Mtf,
            _ => Transform::None,
        };
        self.with_number_type(Options::new(self.method()))
            .partition(self.partition())
            .transform(transform)
            .checksum(pick(&CHECKSUMS, self.checksum / 2))
            .seekable(self.seekable)
            .level(u32::from(self.level % 9 + 1))
            .model_memory(1 << self.model_memory_log())
    }
}

#[derive(Arbitrary, Debug)]
pub struct Timing {
    events: [u8; 6],
    lengths: [u8; 4],
}

impl Timing {
    pub fn schedule(&self) -> Schedule {
        Schedule::from_bytes(&self.events, &self.lengths)
    }
}
