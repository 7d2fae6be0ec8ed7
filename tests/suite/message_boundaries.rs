//! The tokio-util codec keeps items apart, and knows a clean close from a cut.

use crate::properties::{check, messages};
use crate::support::items::{receive, round_trip, send};
use crate::support::*;
use crate::test_data::text;
use bytes::{Bytes, BytesMut};
use std::io::{ErrorKind, Write};
use surprisal::codec::Codec;
use surprisal::{Error, Limits, Method};
use tokio_util::codec::{Decoder, Encoder};

fn items(lengths: &[usize]) -> Vec<Vec<u8>> {
    lengths.iter().map(|&len| text(len, len as u64)).collect()
}

#[test]
fn items_keep_their_boundaries() {
    let short = items(&[0, 0, 1, 999, 1000, 0, 2001, 30, 0]);
    for options in methods().flat_map(variants) {
        round_trip(&options, &short, &[1, 1, 700], 0);
    }
    let long = items(&[128 << 10, 5, 1_500_000, 0, 1 << 20]);
    round_trip(&Method::default().into(), &long, &[8192, 400_000], 1_000_000);
}

#[test]
fn only_a_close_between_items_is_clean() {
    let items = items(&[20, 0, 45]);
    for method in methods() {
        let options = method.into();
        for cut in 0..send(&options, &items).0.len() {
            round_trip(&options, &items, &[usize::MAX], cut);
        }
    }
}

#[test]
fn a_cut_between_the_blocks_of_one_item_is_an_error() {
    let (options, item) = (small_blocks(Method::default()), text(70_000, 1));
    let mut encoder = surprisal::write::Encoder::new(Vec::new(), options);
    encoder.write_all(&item).unwrap();
    let (received, end) = receive(&mut Codec::default(), encoder.get_ref(), &[100]);
    assert!(received.is_empty() && encoder.total_out() > 0);
    assert_eq!(end.unwrap_err().kind(), ErrorKind::UnexpectedEof);
}

#[test]
fn any_items_round_trip_in_any_pieces() {
    fn property(options: u32, shapes: Vec<(u8, u16)>, lengths: Vec<u8>, cut: u16) {
        let lengths = Schedule::from_bytes(&[], &lengths).lengths;
        round_trip(&pick_options(options.to_le_bytes()), &messages(&shapes), &lengths, cut.into());
    }
    check(property as fn(_, _, _, _));
}

#[test]
fn the_wire_is_that_of_a_flushed_stream() {
    let items = items(&[300, 40, 41]);
    for method in methods() {
        let (finished, ends) = flushed_frame(method, &items);
        assert_eq!(send(method, &items).0, finished[..ends[2]]);
        let (received, end) = receive(&mut Codec::default(), &finished.repeat(2), &[50]);
        assert_eq!(received, [&items[..], &items].concat());
        end.unwrap();
    }
}

#[test]
fn sending_an_oversize_item_changes_nothing() {
    let (mut codec, mut wire) = (Codec::default().max_item_len(10), BytesMut::new());
    codec.encode(Bytes::from("ten bytes."), &mut wire).unwrap();
    let before = wire.clone();
    let error = codec.encode(Bytes::from("eleven long"), &mut wire).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidInput);
    assert_is!(cause(&error), Error::ItemLimit { limit: 10, .. });
    assert_eq!(wire, before);
    codec.encode(Bytes::from("next"), &mut wire).unwrap();
    assert_eq!(receive(&mut codec, &wire, &[3]).0, ["ten bytes.", "next"]);
}

#[test]
fn no_item_follows_an_error() {
    let items = items(&[100, 101, 5]);
    let (wire, ends) = send(Method::default(), &items);
    let mut damaged = wire.clone();
    damaged[ends[1] - 1] ^= 1;
    for (mut codec, wire) in [
        (Codec::default(), &damaged),
        (Codec::default().max_item_len(100), &wire),
        (Codec::default().limits(Limits::new().max_output(200)), &wire),
    ] {
        let (received, end) = receive(&mut codec, wire, &[usize::MAX]);
        assert_eq!(received, items[..1]);
        let error = end.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidData);
        let mut next = BytesMut::from(&wire[ends[1]..]);
        assert_eq!(cause(&codec.decode(&mut next).unwrap_err()), cause(&error));
        assert_eq!(cause(&codec.decode_eof(&mut next).unwrap_err()), cause(&error));
    }
}

#[test]
fn a_damaged_item_never_comes_out_shortened() {
    let items = items(&[100, 2500, 0, 5]);
    let (wire, ends) = send(small_blocks(Method::default()), &items);
    for at in 0..wire.len() {
        let mut damaged = wire.clone();
        damaged[at] ^= 2;
        for piece_len in [7, usize::MAX] {
            let (received, end) = receive(&mut Codec::default(), &damaged, &[piece_len]);
            // A flip of a padding bit does no harm.
            let whole = ends.partition_point(|&item_end| end.is_ok() || item_end <= at);
            assert!(received == items[..whole], "byte {at}, in pieces of {piece_len}");
        }
    }
}
