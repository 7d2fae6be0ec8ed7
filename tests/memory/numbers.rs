//! The buffers of `numbers`, which only content with numbers in it fills.

use crate::support::forge::{self, Header, Tally, varint};
use crate::test_data::arrays;
use crate::{drain, memory_needed, streamed};
use allocation_counter::measure;
use std::io::{self, Write};
use surprisal::frame::BlockKind;
use surprisal::{Method, bufread, write};

#[test]
fn a_stream_of_any_array_takes_under_16_mib() {
    for array in arrays::all(140_000, 1) {
        let heap = measure(|| {
            let mut chain = write::Encoder::new(write::Decoder::new(io::sink()), Method::Numbers);
            array.bytes.chunks(50_000).for_each(|piece| chain.write_all(piece).unwrap());
            assert_eq!(chain.finish().unwrap().total_out(), array.bytes.len() as u64);
        });
        assert!(heap.bytes_max < 16 << 20, "{}: {heap:?} for both ends", array.name);
    }
    assert!(memory_needed(&streamed(Method::Numbers, b"abracadabra")) < 16 << 20);
}

/// A frame of one block, which `payload` makes `len` zeros.
fn frame_of_zeros(payload: &[u8], len: usize) -> Vec<u8> {
    let block = forge::block(BlockKind::Fresh, len, payload);
    let end = forge::end(Tally::of(&vec![0; len]));
    [Header::new(Method::Numbers, len).bytes(), block, end].concat()
}

/// `count` zeros, as a dictionary with corrections, in which every word is an exception.
fn greediest_segment(width: usize, count: usize) -> Vec<u8> {
    let (count, zeros) = (varint(count as u64), [0, 0, 1]);
    // The lag keeps the corrections from being added in place.
    let sequence = [&[0x11, 1, 2], &count[..], &zeros, &zeros].concat();
    let head = [&[0x30 | (width as u8 - 1)], &count[..], &count, &[4, 2, 0]].concat();
    [head, sequence.repeat(3)].concat()
}

#[test]
fn the_greediest_segments_stay_within_the_declared_memory() {
    for (width, count) in [(1, 1 << 17), (3, 1 << 12), (3, 1 << 17), (8, 1 << 17)] {
        // The odd byte in front keeps the words from being decoded in place.
        let payload = [&[0, 1, 0, 0], &greediest_segment(width, count - 1)[..]].concat();
        let len = 1 + width * (count - 1);
        let wire = frame_of_zeros(&payload, len);
        let heap =
            measure(|| assert_eq!(drain(bufread::Decoder::new(&wire[..])).unwrap(), len as u64));
        assert!(heap.bytes_max > 4 * len as u64, "{heap:?}: this segment is not greedy");
        assert!(heap.bytes_max <= memory_needed(&wire), "{width}, {count}: {heap:?}");
    }
}

#[test]
fn a_flood_of_tiny_segments_allocates_nothing_for_each() {
    let (count, segments) = (5, 20_000);
    let len = 8 * count * segments;
    let wire = frame_of_zeros(&greediest_segment(8, count).repeat(segments), len);
    let heap = measure(|| assert_eq!(drain(bufread::Decoder::new(&wire[..])).unwrap(), len as u64));
    assert!(heap.count_total < 100, "{heap:?}");
}
