//! `lz` takes memory as content comes, only so much, and gives back what is not history.

use crate::quiet_after_bulk::held_after;
use crate::test_data::{log_lines, random, text};
use crate::{drain, measure, memory_needed, streamed};
use std::io::{self, BufRead, Write};
use surprisal::{Method, Options, read, write};

const KIB: u64 = 1 << 10;
const MIB: u64 = 1 << 20;

/// The history's capacity, and the length of a unit.
const UNIT: usize = 8 << 20;

#[test]
fn any_length_takes_at_most_32_mib_to_encode_and_16_to_decode() {
    // Matches every few bytes and then none fill the working buffers. Messages bring the short
    // layout's index to its full size before the history last grows, over a quick long repeat.
    let dense: Vec<u8> = random(256 << 10, 1).iter().map(|byte| byte % 4).collect();
    let start = [dense, random(256 << 10, 2), text(1000, 1).repeat(1000)].concat();
    let messages =
        [vec![start], log_lines(300, 1), vec![text(1000, 2).repeat(UNIT / 1000)]].concat();
    for level in 1..=9 {
        let mut wire = Vec::with_capacity(1 << 20);
        let encoding = measure(|| {
            let mut encoder = write::Encoder::new(&mut wire, Options::new(Method::Lz).level(level));
            for message in &messages {
                message.chunks(10_000).for_each(|piece| encoder.write_all(piece).unwrap());
                encoder.flush().unwrap();
            }
            encoder.finish().unwrap();
        });
        assert!(encoding.bytes_max <= 32 * MIB, "level {level}: {encoding:?}");
        let decoding =
            measure(|| assert!(drain(read::Decoder::new(&wire[..])).unwrap() > UNIT as u64));
        assert!(decoding.bytes_max.max(memory_needed(&wire)) <= 16 * MIB, "{decoding:?}");
    }
}

#[test]
fn after_one_short_message_a_connection_holds_under_64_kib_a_direction() {
    for (level, len) in (1..=9).flat_map(|level| [(level, 100), (level, 1000)]) {
        let (options, message) = (Options::new(Method::Lz).level(level), text(len, 1));
        let wire = streamed(&options, &message);
        let sending = measure(|| {
            let mut encoder = Box::new(write::Encoder::new(io::sink(), &options));
            encoder.write_all(&message).and_then(|()| encoder.flush()).unwrap();
        });
        let receiving = measure(|| {
            assert_eq!(Box::new(read::Decoder::new(&wire[..])).fill_buf().unwrap(), message);
        });
        let both = sending.bytes_max + receiving.bytes_max;
        assert!(both < 64 * KIB, "level {level}: {sending:?}, {receiving:?}");
    }
}

#[test]
fn only_the_history_and_its_tables_outlast_a_long_message() {
    let (options, short) = (Options::new(Method::Lz), log_lines(40, 1));
    let long = vec![text(200_000, 2)];
    let (busy, quiet) =
        (held_after(&options, &long), held_after(&options, &[long, short].concat()));
    assert!(quiet < 2 * MIB as i64 && busy > 3 * quiet / 2, "{busy} bytes, and then {quiet}");
}

#[test]
fn the_history_and_its_tables_go_once_their_unit_has_ended() {
    let (options, short) = (Options::new(Method::Lz), log_lines(40, 1));
    // Runs bypass the method, so they bring the unit to its end quickly.
    let long = [text(512 << 10, 2), vec![0; UNIT - (512 << 10)]].concat();
    let quiet = held_after(&options, &short);
    let after_bulk = held_after(&options, &[vec![long], short].concat());
    // The streams' own small tables stay.
    assert!(after_bulk < quiet + 64 * KIB as i64, "{after_bulk} bytes, against {quiet}");
}
