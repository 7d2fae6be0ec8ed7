//! Large buffers are given back when the traffic turns small, and no byte changes for it.

use crate::measure;
use crate::support::*;
use crate::test_data::{log_lines, text};
use surprisal::frame::{Decoder, Encoder};
use surprisal::{Machine, Method, Op, Options, Partition, Status, Transform};

/// Flushes `input` through `machine` in small pieces, so that it has to hold whole blocks.
fn pass(machine: &mut impl Machine, input: &[u8]) -> Vec<u8> {
    let (mut output, mut room) = (Vec::new(), [0; 4096]);
    let pieces = input.chunks(4096).map(|piece| (piece, Op::Continue));
    for (mut piece, op) in pieces.chain([(&[][..], Op::Flush)]) {
        loop {
            let progress = machine.step(piece, &mut room, op).unwrap();
            output.extend_from_slice(&room[..progress.produced]);
            piece = &piece[progress.consumed..];
            if progress.status != Status::NeedsOutput {
                break;
            }
        }
    }
    output
}

/// The heap that an encoder and a decoder hold together after `messages`.
pub fn held_after(options: &Options, messages: &[Vec<u8>]) -> i64 {
    let mut pair = None;
    let heap = measure(|| {
        let (encoder, decoder) = pair.insert((Encoder::new(options), Decoder::new()));
        for message in messages {
            assert_same(&pass(decoder, &pass(encoder, message)), message);
        }
    });
    heap.bytes_current
}

#[test]
fn every_method_gives_back_what_a_long_message_took() {
    const LONG: usize = 256 << 10;
    let short = log_lines(40, 1);
    let both = [vec![text(LONG, 2)], short.clone()].concat();
    for method in methods() {
        let options = Options::new(method)
            .partition(Partition::fixed(LONG).unwrap())
            .transform(Transform::planes(2).unwrap());
        // A model or a history of the long message is state, and stays until its unit ends.
        let name = method.to_string();
        if ["mix", "lz", "auto"].contains(&name.as_str()) {
            continue;
        }
        let (quiet, after_bulk) = (held_after(&options, &short), held_after(&options, &both));
        assert!(after_bulk < quiet + (32 << 10), "{after_bulk} bytes, against {quiet}");
    }
}

#[test]
fn a_model_shrinks_once_its_unit_has_ended() {
    const UNIT: usize = 8 << 20;
    let short = log_lines(40, 1);
    // Runs bypass the method, so they bring the unit to its end quickly.
    let long = [text(256 << 10, 2), vec![0; UNIT - (256 << 10)]].concat();
    let both = [vec![long], short.clone()].concat();
    let options = Options::new(Method::Mix);
    let (quiet, after_bulk) = (held_after(&options, &short), held_after(&options, &both));
    assert!(after_bulk < quiet + (32 << 10), "{after_bulk} bytes, against {quiet}");
}

#[test]
fn traffic_that_stays_large_keeps_its_buffers() {
    let messages = [vec![text(200_000, 1)], log_lines(5, 1)].concat();
    let (mut encoder, mut decoder) = (Encoder::new(Method::Bwt), Decoder::new());
    let mut round = || {
        measure(|| {
            messages.iter().for_each(|one| drop(pass(&mut decoder, &pass(&mut encoder, one))))
        })
    };
    assert!(round().bytes_current > 1 << 20);
    (0..5).for_each(|_| assert!(round().bytes_current > -(32 << 10)));
}

#[cfg(feature = "tokio-util")]
#[test]
fn a_bwt_codec_pair_is_under_four_mib_after_one_long_item() {
    use tokio_util::codec::{Decoder, Encoder};
    let long = text(if thorough() { 8 << 20 } else { 1 << 20 }, 1);
    let items: Vec<bytes::Bytes> =
        [long].into_iter().chain(log_lines(1000, 1)).map(Into::into).collect();
    let mut pair = None;
    let heap = measure(|| {
        let [sender, receiver] = pair.insert([Method::Bwt; 2].map(surprisal::codec::Codec::new));
        for item in &items {
            let mut wire = bytes::BytesMut::new();
            sender.encode(item.clone(), &mut wire).unwrap();
            assert!(receiver.decode(&mut wire).unwrap().as_ref() == Some(item));
        }
    });
    assert!(heap.bytes_current < 1 << 20, "{heap:?}");
}
