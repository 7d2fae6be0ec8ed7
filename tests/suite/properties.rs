//! Seeded quickcheck runs of the stream properties.

use crate::support::properties::{decode_anything, round_trip};
use crate::support::*;
use crate::test_data::{Rng, random, samples};
use quickcheck::{Gen, QuickCheck, Testable};
use surprisal::{Codebook, Method, Options, Partition, compress, compress_bound};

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

fn assert_within_bound(content: &[u8], options: &Options) {
    let (len, bound) = (compress(content, options).len(), compress_bound(content.len()));
    assert!(len <= bound, "{len} bytes for a bound of {bound}: {options:?}");
}

/// The header and every restart then carry both of their optional fields.
fn with_longest_headers(method: Method) -> Options {
    let codebook = Codebook::train(method, ["abracadabra"]);
    codebook.map_or(Options::new(method), |codebook| (&codebook).into()).content_size(0)
}

#[test]
fn noise_stays_within_compress_bound_under_any_options() {
    let (noise, mut rng) = (random(300_000, 1), Rng(2));
    for method in methods() {
        let base = with_longest_headers(method);
        for round in 0..if thorough() { 200 } else { 8 } {
            let longest = if round == 0 || affordable(method) { noise.len() } else { 5000 };
            let len = rng.below(longest) >> rng.below(4);
            let block_len = 16 + (rng.below(140_000) >> rng.below(14));
            let partition = match rng.below(4) {
                0 if len < 5000 => PARTITIONS[rng.below(PARTITIONS.len())].parse().unwrap(),
                _ => Partition::fixed(block_len).unwrap(),
            };
            let options = (base.clone().partition(partition))
                .transform(TRANSFORMS[rng.below(TRANSFORMS.len())].parse().unwrap())
                .model_memory(1 << (18 + rng.below(8)))
                .level(rng.below(10) as u32);
            assert_within_bound(&noise[..len], &options);
        }
    }
}

/// Only many units show a cost for each that is over its share, so this measures that cost on a few
/// and adds the bytes that the numbers in a restart would gain in a stream of 256 TiB.
#[test]
fn no_unit_takes_more_than_its_share_of_compress_bound() {
    const GROWTH_OF_NUMBERS: usize = 3 * (7 - 3);
    let noise = random(2 * units::MIB + 1, 3);
    for method in [Method::Bwt, Method::Huffman] {
        for (block_len, transform) in [(65_536, "none"), (65_536, "mtf"), (4096, "planes:2")] {
            let options = with_longest_headers(method)
                .partition(Partition::fixed(block_len).unwrap())
                .transform(transform.parse().unwrap());
            let len = if method == Method::Bwt { 400_000 } else { noise.len() };
            let (coded, content) = units::units(&compress(&noise[..len], &options))[1].clone();
            let share = compress_bound(content.len()) - compress_bound(0);
            assert!(coded.len() + GROWTH_OF_NUMBERS <= share, "{coded:?} for {content:?}");
        }
    }
}
