//! Streams that are made to cost a decoder far more than they cost their sender.

use super::forge::{self, FORGET, Header, Tally};
use surprisal::frame::BlockKind;
use surprisal::{Method, Options, compress};

pub const LONGEST_BLOCK: usize = 64 << 20;

/// A header that declares the longest blocks and units, and the largest model.
pub fn greediest(method: Method) -> Header {
    let header = Header { transforms: true, ..Header::new(method, 2 * LONGEST_BLOCK) };
    // The parameter is the header's seventh byte.
    let largest = compress(b"", Options::new(method).model_memory(u64::MAX).level(u32::MAX));
    Header { parameter: largest[6], ..header }
}

/// A frame of about twenty bytes that declares one block of 64 MiB. Only decoding shows it false.
pub fn bomb(method: Method, kind: BlockKind) -> Vec<u8> {
    let end = [&[0x1c], &forge::varint(LONGEST_BLOCK as u64)[..], b"lies"].concat();
    [greediest(method).bytes(), forge::block(kind, LONGEST_BLOCK, &[1]), end].concat()
}

/// Frames that declare huge sizes and then end, by name.
pub fn boasts(method: Method) -> [(&'static str, Vec<u8>); 5] {
    let (header, nothing) = (greediest(method), forge::end(Tally::default()));
    let declared = Header { content_size: Some(u64::MAX), ..header };
    let after_header = |rest: &[&[u8]]| [header.bytes(), rest.concat()].concat();
    let stored_head = forge::block(BlockKind::Stored, LONGEST_BLOCK, &[]);
    [
        ("content", [declared.bytes(), nothing.clone()].concat()),
        ("payload", after_header(&[&stored_head, &nothing])),
        ("block", after_header(&[&forge::block(BlockKind::Run, u32::MAX as usize, b"a")])),
        ("skippable", after_header(&[&[0x5c], &forge::varint(u64::MAX), &nothing])),
        ("end marker", after_header(&[&[0x1c], &forge::varint(u64::MAX), b"lies"])),
    ]
}

/// What a flood is made of. Each makes the method start over.
#[derive(Clone, Copy, Debug)]
pub enum Flood {
    Blocks,
    Units,
    Frames,
    /// Frames of the method and modest ones of another in turn, so that nothing can be kept.
    Methods,
}

impl Flood {
    pub const ALL: [Self; 4] = [Self::Blocks, Self::Units, Self::Frames, Self::Methods];

    /// A sound stream with the greediest headers that holds `content` over and over, until it has
    /// `len` bytes or four times as much content. Gives how often, too.
    pub fn of(self, method: Method, content: &[u8], len: usize) -> (Vec<u8>, usize) {
        let header = greediest(method);
        let pieces = forge::pieces(method, &[content]);
        let blocks: Vec<u8> = pieces.into_iter().flat_map(|piece| piece.bytes).collect();
        let other = if method == Method::Stored { Method::Fgk } else { Method::Stored };
        let interlude = [Header::new(other, 0).bytes(), forge::end(Tally::default())].concat();

        let (mut wire, mut tally, mut count) = (header.bytes(), Tally::default(), 0);
        while wire.len() < len && count * content.len() < 4 * len {
            wire.extend(&blocks);
            (tally, count) = (tally.and(content), count + 1);
            match self {
                Self::Blocks => wire.push(FORGET),
                Self::Units => wire.extend(header.restart(wire.len(), tally)),
                Self::Frames | Self::Methods => {
                    wire.extend(forge::end(std::mem::take(&mut tally)));
                    wire.extend(if let Self::Methods = self { &interlude[..] } else { &[] });
                    wire.extend(header.bytes());
                }
            }
        }
        wire.extend(forge::end(tally));
        (wire, count)
    }
}

/// The least content that is no run, the least that most methods code, and the least that `bwt` sorts.
pub fn tiny_contents() -> [Vec<u8>; 3] {
    [2, 24, 512].map(|len| [vec![b'a'; len - 1], vec![b'b']].concat())
}
