//! Writes the parts of a frame by hand, for streams that no encoder would make.

use std::io::Write;
use std::sync::LazyLock;
use surprisal::frame::{BlockKind, Inspector, RecordKind};
use surprisal::{Checksum, Method, Options, compress, write};

pub const FORGET: u8 = 0x7c;

pub fn varint(mut number: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
    bytes
}

#[derive(Clone, Copy, Debug)]
pub struct Header {
    pub id: u8,
    pub parameter: u8,
    pub block_checksums: bool,
    pub transforms: bool,
    /// The base-2 logarithms of the longest block and unit, from 12 to 27.
    pub block_log: u8,
    pub unit_log: u8,
    pub content_size: Option<u64>,
}

impl Header {
    /// With the method's default parameter and no block checksums, for units of `len` bytes.
    pub fn new(method: Method, len: usize) -> Self {
        static EMPTY_FRAMES: LazyLock<Vec<Vec<u8>>> =
            LazyLock::new(|| Method::ALL.iter().map(|&method| compress(b"", method)).collect());
        let frame = &EMPTY_FRAMES[Method::ALL.iter().position(|&other| other == method).unwrap()];
        let log = len.next_power_of_two().ilog2().max(12) as u8;
        Self {
            id: frame[5],
            parameter: frame[6],
            block_checksums: false,
            transforms: false,
            block_log: log.min(26),
            unit_log: log,
            content_size: None,
        }
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.with_tail(0, &[])
    }

    /// The restart after `coded_len` bytes of the frame, which hold `content`.
    pub fn restart(&self, coded_len: usize, content: Tally) -> Vec<u8> {
        let tail = [varint(coded_len as u64), content.bytes()].concat();
        [vec![0x3c], self.with_tail(1 << 4, &tail)].concat()
    }

    fn with_tail(&self, mut flags: u8, tail: &[u8]) -> Vec<u8> {
        flags |= u8::from(self.block_checksums)
            | u8::from(self.transforms) << 1
            | u8::from(self.content_size.is_some()) << 2;
        let sizes = (self.block_log - 12) | (self.unit_log - 12) << 4;
        let mut bytes = vec![0xd3, b'S', b'R', 1, flags, self.id, self.parameter, sizes];
        bytes.extend(self.content_size.into_iter().flat_map(varint));
        bytes.extend(tail);
        bytes.extend((crc32fast::hash(&bytes) as u16).to_le_bytes());
        bytes
    }
}

/// By their numbers in the format.
pub const KINDS: [BlockKind; 5] = [
    BlockKind::Stored,
    BlockKind::Run,
    BlockKind::Fresh,
    BlockKind::Carried,
    BlockKind::Transformed,
];

/// A block in the long form, without a checksum.
pub fn block(kind: BlockKind, content_len: usize, payload: &[u8]) -> Vec<u8> {
    let number = KINDS.iter().position(|&other| other == kind).unwrap();
    let mut bytes = varint((content_len as u64) << 5 | (number as u64) << 2);
    if !matches!(kind, BlockKind::Stored | BlockKind::Run) {
        bytes.extend(varint(payload.len() as u64));
    }
    bytes.extend_from_slice(payload);
    bytes
}

pub fn skippable(data: &[u8]) -> Vec<u8> {
    let checked = [&[0x5c], &varint(data.len() as u64)[..], data].concat();
    [&checked[..], &crc32fast::hash(&checked).to_le_bytes()].concat()
}

/// The seek index that lists these numbers: each unit's coded length, then its content's.
pub fn index(numbers: &[u64]) -> Vec<u8> {
    let entries: Vec<u8> = numbers.iter().copied().flat_map(varint).collect();
    skippable(&[&entries[..], &(entries.len() as u64).to_le_bytes(), b"SIDX"].concat())
}

pub fn end(content: Tally) -> Vec<u8> {
    [vec![0x1c], content.bytes()].concat()
}

/// The length and the CRC-32 of a frame's content so far.
#[derive(Clone, Copy, Default)]
pub struct Tally(u64, u32);

impl Tally {
    pub fn of(content: &[u8]) -> Self {
        Self::default().and(content)
    }

    pub fn and(self, more: &[u8]) -> Self {
        let mut crc = crc32fast::Hasher::new_with_initial(self.1);
        crc.update(more);
        Self(self.0 + more.len() as u64, crc.finalize())
    }

    fn bytes(self) -> Vec<u8> {
        [&varint(self.0)[..], &self.1.to_le_bytes()].concat()
    }
}

/// A block that an encoder wrote, without its checksum, or a forget marker.
pub struct Piece {
    pub bytes: Vec<u8>,
    pub kind: Option<BlockKind>,
    pub content_len: usize,
    pub ends_message: bool,
}

impl Piece {
    pub fn payload(&self) -> &[u8] {
        let after_varint = |at| at + 1 + self.bytes[at..].iter().take_while(|&&b| b > 127).count();
        &self.bytes[match self.kind {
            None => 1,
            _ if self.bytes[0] & 1 == 1 => 2,
            Some(BlockKind::Stored | BlockKind::Run) => after_varint(0),
            _ => after_varint(after_varint(0)),
        }..]
    }
}

/// What the encoder makes of `messages`, as one unit: a restart becomes a forget marker.
pub fn pieces<T: AsRef<[u8]>>(options: impl Into<Options>, messages: &[T]) -> Vec<Piece> {
    let mut encoder = write::Encoder::new(Vec::new(), options.into().checksum(Checksum::End));
    for message in messages {
        encoder.write_all(message.as_ref()).and_then(|()| encoder.flush()).unwrap();
    }
    let wire = encoder.finish().unwrap();
    let (mut inspector, mut rest) = (Inspector::new(), &wire[..]);
    let records = std::iter::from_fn(|| inspector.next_record(&mut rest).unwrap());
    let pieces = records.filter_map(|record| match record.kind {
        RecordKind::Block { kind, content_len, ends_message, .. } => Some(Piece {
            bytes: wire[record.offset as usize..][..record.len as usize].to_vec(),
            kind: Some(kind),
            content_len: content_len as usize,
            ends_message,
        }),
        RecordKind::Forget | RecordKind::Restart => {
            Some(Piece { bytes: vec![FORGET], kind: None, content_len: 0, ends_message: false })
        }
        _ => None,
    });
    pieces.collect()
}
