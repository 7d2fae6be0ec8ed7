//! Hostile streams are refused before their cost is paid. A block that is decoded needs a buffer
//! of its length, so little memory also shows that little time was spent.

use crate::support::hostile::{Flood, LONGEST_BLOCK, boasts, bomb, tiny_contents};
use crate::support::{assert_is, cause, methods};
use crate::{drain, measure};
use std::io::{self, Cursor};
use surprisal::frame::{BlockKind, Decoder};
use surprisal::seek::{self, Piece, Recovery};
use surprisal::{Error, Limits, Method, bufread, compress, decompress, decompress_with};

#[track_caller]
fn cheaply<T>(work: impl FnOnce() -> T) -> T {
    let mut result = None;
    let heap = measure(|| result = Some(work()));
    assert!(heap.bytes_total < 32 << 10, "{heap:?}");
    result.unwrap()
}

/// The length of what is saved.
fn recover(wire: &[u8], limits: Limits) -> io::Result<usize> {
    let (mut recovery, mut saved) = (Recovery::with_machine(Cursor::new(wire), limits.into())?, 0);
    while let Some(piece) = recovery.next_piece()? {
        if let Piece::Intact { content, .. } = piece {
            saved += content.len();
        }
    }
    Ok(saved)
}

fn read_by_seeking(wire: &[u8], limits: Limits) -> io::Result<u64> {
    drain(seek::Decoder::with_machine(Cursor::new(wire), limits.into())?)
}

/// What the stream decoder, seeking and recovery each refuse `wire` with.
fn refusals(wire: &[u8], limits: Limits) -> [Error; 3] {
    let errors = [
        cheaply(|| drain(bufread::Decoder::with_limits(wire, limits)).unwrap_err()),
        cheaply(|| read_by_seeking(wire, limits).unwrap_err()),
        cheaply(|| recover(wire, limits).unwrap_err()),
    ];
    errors.map(|error| cause(&error).clone())
}

#[test]
fn each_limit_refuses_a_bomb_undecoded() {
    for method in methods() {
        let wire = bomb(method, BlockKind::Fresh);
        let lifted = Limits::new().max_memory(u64::MAX);
        for refusal in refusals(&wire, lifted.max_output(LONGEST_BLOCK as u64 - 1)) {
            assert_is!(refusal, Error::OutputLimit { .. });
        }
        for refusal in refusals(&wire, Limits::new().max_memory(LONGEST_BLOCK as u64)) {
            assert_is!(refusal, Error::MemoryLimit { .. });
        }
    }
}

#[test]
fn decompress_adds_up_the_blocks_before_it_decodes_one() {
    for method in methods() {
        let wire = bomb(method, BlockKind::Fresh).repeat(17);
        let refusal = cheaply(|| decompress(&wire).unwrap_err());
        assert_is!(refusal, Error::OutputLimit { limit: 0x4000_0000, .. });
    }
    let wire = [compress(b"first", Method::Stored), bomb(Method::Stored, BlockKind::Run)].concat();
    let first_only = Decoder::from(Limits::new().max_output(5)).single_frame();
    assert_eq!(decompress_with(&wire, first_only).unwrap(), b"first");
}

#[test]
fn a_short_slice_refuses_a_bomb_undecoded() {
    for method in methods() {
        let wire = bomb(method, BlockKind::Fresh);
        let refusal = cheaply(|| surprisal::decompress_into(&wire, &mut [0; 100]).unwrap_err());
        assert_is!(refusal, Error::BufferTooSmall { capacity: 100, .. });
    }
}

#[test]
#[cfg(feature = "tokio-util")]
fn the_cap_on_an_item_refuses_a_bomb_undecoded() {
    for method in methods() {
        let (mut codec, wire) = (Default::default(), bomb(method, BlockKind::Fresh));
        let (_, end) = cheaply(|| crate::support::items::receive(&mut codec, &wire, &[7]));
        assert_is!(cause(&end.unwrap_err()), Error::ItemLimit { .. });
    }
}

#[test]
fn recovery_stops_when_too_much_is_decoded_in_vain() {
    // A stored frame fails at its first coded block, so this test is spared the work.
    let bombs = |count| bomb(Method::Stored, BlockKind::Fresh).repeat(count);
    let wire = |count| [bombs(count), compress(b"intact", Method::Stored)].concat();
    let capped = Limits::new().max_output(3 * LONGEST_BLOCK as u64);
    for (limits, most) in [(capped, 2), (Limits::new(), 15)] {
        assert_eq!(recover(&wire(most), limits).unwrap(), 6);
        let refusal = recover(&wire(most + 2), limits).unwrap_err();
        assert_is!(cause(&refusal), Error::OutputLimit { .. });
    }
    assert_eq!(recover(&wire(20), Limits::new().max_output(u64::MAX)).unwrap(), 6);
}

#[test]
fn sizes_that_no_bytes_back_are_refused() {
    for method in methods() {
        for (name, wire) in boasts(method) {
            assert!(cheaply(|| read_by_seeking(&wire, Limits::new())).is_err(), "{name}");
            let mut refusal = None;
            let heap = measure(|| refusal = decompress(&wire).err());
            // Room for a payload is reserved, but not touched, as soon as its head is read.
            let reserved = if name == "payload" { LONGEST_BLOCK as u64 } else { 0 };
            assert!(heap.bytes_total < reserved + (32 << 10), "{name}: {heap:?}");
            assert_is!(
                refusal.unwrap(),
                Error::OutputLimit { .. } | Error::Truncated { .. } | Error::Corrupt { .. }
            );
        }
    }
}

/// Tables that are made anew for each frame or block show as bytes allocated.
#[test]
fn floods_of_tiny_frames_and_blocks_do_not_rebuild_large_tables() {
    for method in methods() {
        for (flood, content) in
            Flood::ALL.iter().flat_map(|flood| tiny_contents().map(|content| (flood, content)))
        {
            let (wire, count) = flood.of(method, &content, 6000);
            let len = (count * content.len()) as u64;
            let streaming =
                measure(|| assert_eq!(drain(bufread::Decoder::new(&wire[..])).unwrap(), len));
            let lifted = Limits::new().max_memory(u64::MAX);
            let seeking = measure(|| assert_eq!(read_by_seeking(&wire, lifted).unwrap(), len));
            let recovering = measure(|| assert_eq!(recover(&wire, lifted).unwrap() as u64, len));
            let bytes_each = if let Flood::Methods = flood { 128 << 10 } else { 4 << 10 };
            for heap in [streaming, seeking, recovering] {
                let most = (1 << 20) + count as u64 * bytes_each + 100 * len;
                assert!(heap.bytes_total < most, "{flood:?} of {count}: {heap:?}");
            }
        }
    }
}
