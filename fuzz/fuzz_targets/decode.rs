//! Hostile bytes for the decoder. Two of the three forms get past the checksums, to the methods.
#![no_main]

use arbitrary::Arbitrary;
use surprisal::Checksum;
use surprisal_fuzz::support::{flushed_frame, pick_options, properties::decode_anything};
use surprisal_fuzz::{Messages, Timing};

#[derive(Arbitrary, Debug)]
enum Wire<'a> {
    Raw(&'a [u8]),
    /// Any header with the right check and no block checksums, and any bytes after it.
    Forged {
        transforms: bool,
        method: u8,
        parameter: u8,
        sizes: u8,
        body: &'a [u8],
    },
    /// A true frame with no block checksums, and then edits.
    Edited {
        options: [u8; 4],
        edits: Vec<(u16, Edit)>,
        messages: Messages,
    },
}

#[derive(Arbitrary, Debug)]
enum Edit {
    Xor(u8),
    Set(u8),
    Insert(u8),
    Remove,
}

impl Wire<'_> {
    fn bytes(&self) -> Vec<u8> {
        match *self {
            Self::Raw(bytes) => bytes.to_vec(),
            Self::Forged { transforms, method, parameter, sizes, body } => {
                let fields = [1, u8::from(transforms) << 1, method % 32, parameter, sizes];
                let header = [&b"\xd3SR"[..], &fields].concat();
                [&header, &crc32fast::hash(&header).to_le_bytes()[..2], body].concat()
            }
            Self::Edited { options, ref edits, ref messages } => {
                let options = pick_options(options).checksum(Checksum::End);
                let (mut wire, _) = flushed_frame(options, &messages.contents());
                for (position, edit) in edits.iter().take(8) {
                    let position = usize::from(*position) % wire.len();
                    match *edit {
                        Edit::Xor(mask) => wire[position] ^= mask,
                        Edit::Set(byte) => wire[position] = byte,
                        Edit::Insert(byte) => wire.insert(position, byte),
                        Edit::Remove => drop(wire.remove(position)),
                    }
                }
                wire
            }
        }
    }
}

libfuzzer_sys::fuzz_target!(|input: (u8, Timing, Wire)| {
    let (adapter, timing, wire) = input;
    decode_anything(&wire.bytes(), adapter, &timing.schedule());
});
