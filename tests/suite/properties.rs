//! Seeded quickcheck runs of the stream properties.

use crate::support::properties::{decode_anything, round_trip};
use crate::support::*;
use crate::test_data::samples;
use quickcheck::{Gen, QuickCheck, Testable};

pub fn check(property: impl Testable) {
    let tests = if thorough() { 5000 } else { 200 };
    QuickCheck::new().rng(Gen::from_size_and_seed(8, 1)).tests(tests).quickcheck(property);
}

/// Content by kind and length, since random bytes would all be stored. Most of it is short.
pub fn messages(shapes: &[(u8, u16)]) -> Vec<Vec<u8>> {
    let message = |&(kind, len): &(u8, u16)| {
        let len = usize::from(len % 4096) >> (kind % 8);
        samples(len).into_iter().nth(usize::from(kind % 5)).unwrap().1
    };
    shapes.iter().map(message).collect()
}

type Timing = (Vec<u8>, Vec<u8>);

#[test]
fn any_messages_round_trip_under_any_schedule() {
    fn property(options: u32, shapes: Vec<(u8, u16)>, adapters: (u8, u8, u8), timing: Timing) {
        let options = pick_options(options.to_le_bytes());
        let schedule = Schedule::from_bytes(&timing.0, &timing.1);
        round_trip(&options, &messages(&shapes), adapters.into(), &schedule);
    }
    check(property as fn(_, _, _, _));
}

#[test]
fn any_damage_gives_one_verdict_and_no_wrong_content() {
    fn property(options: u32, shapes: Vec<(u8, u16)>, flips: Vec<(u16, u8)>, timing: Timing) {
        let messages = messages(&shapes);
        let (mut wire, _) = flushed_frame(pick_options(options.to_le_bytes()), &messages);
        for &(position, mask) in flips.iter().take(2) {
            let position = usize::from(position) % wire.len();
            wire[position] ^= mask;
        }
        let schedule = Schedule::from_bytes(&timing.0, &timing.1);
        let (content, accepted) = decode_anything(&wire, (options % 251) as u8, &schedule);
        assert!(!accepted || content == messages.concat());
    }
    check(property as fn(_, _, _, _));
}
