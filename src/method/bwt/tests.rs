use super::vector_ops::{Plain, Row, SURE, VectorOps};
use super::*;
use crate::method::{MAX_BLOCK, test_link::Link};
use crate::test_data::{Rng, random, samples, skewed, text};
use alloc::vec;

fn link() -> Link {
    Link::new(Method::Bwt, Cpu::best())
}

#[test]
fn every_processor_writes_the_same_bytes_around_each_threshold() {
    let mut links: Vec<_> = Cpu::all().into_iter().map(|cpu| Link::new(Method::Bwt, cpu)).collect();
    for len in [SORTED_FROM, 2052, 1 << 14, 1 << 15].into_iter().flat_map(|len| len - 1..len + 2) {
        for (name, content) in samples(len) {
            let payloads: Vec<_> = links.iter_mut().map(|link| link.send(&content)).collect();
            assert!(payloads.iter().all(|payload| *payload == payloads[0]), "{name} {len}");
            let is_coded = payloads[0].len() < len;
            assert!(is_coded || ["skewed", "random"].contains(&name), "{name} {len} was declined");
        }
    }
}

#[test]
fn the_format_is_frozen() {
    let content = [text(20_000, 1), skewed(9000, 2), vec![7; 5000]].concat();
    assert_eq!(crc32fast::hash(&link().send(&content)), 0xd901_e792);
}

#[test]
fn the_most_walks_and_the_first_longer_stride_round_trip() {
    for len in [MOST_WALKS << 14, (MOST_WALKS << 14) + 1] {
        assert!(link().send(&text(len, 1)).len() < len / 5);
    }
}

#[test]
fn a_repeat_costs_a_fraction_of_the_first_time() {
    let once = random(3000, 2);
    assert_eq!(link().send(&once), once);
    assert!(link().send(&once.repeat(30)).len() < 2 * 3000);
}

#[test]
fn a_table_of_counters_repeats_its_far_rank() {
    let content: Vec<u8> =
        (0..30_000_u32).flat_map(|at| [at as u8, 7, 7, (at >> 8) as u8]).collect();
    assert!(link().send(&content).len() < 3000);
}

#[test]
fn short_blocks_share_a_model_that_sorted_blocks_leave_alone() {
    let (mut bwt, mut arithmetic) = (link(), Link::new(Method::Arithmetic, Cpu::best()));
    for seed in 0..10 {
        let line = text(50 * seed as usize + 1, seed);
        assert_eq!(bwt.send(&line), arithmetic.send(&line));
        bwt.send(&text(2000, seed));
    }
}

fn nearly_constant(len: usize) -> Vec<u8> {
    let (mut content, mut rng) = (vec![7; len], Rng(3));
    (0..500).for_each(|_| content[rng.below(len)] = rng.next() as u8);
    content
}

#[test]
fn one_byte_can_come_more_than_2_to_the_24_times() {
    assert!(link().send(&nearly_constant((1 << 24) + 5000)).len() < 5000);
}

#[test]
#[ignore = "slow"]
fn the_longest_block_round_trips() {
    for content in [nearly_constant(MAX_BLOCK), vec![0; MAX_BLOCK], text(MAX_BLOCK, 4)] {
        assert!(link().send(&content).len() < MAX_BLOCK / 5);
    }
}

#[test]
fn a_decoder_for_the_longest_block_fits_the_default_limit() {
    // The frame holds two blocks, and a third with a transform.
    let needed = (SPEC.decoder_memory)(0, MAX_BLOCK).unwrap() + 3 * MAX_BLOCK as u64;
    assert!(needed < 500 << 20);
}

#[test]
fn damage_is_nearly_always_refused() {
    for len in [600, 20_000] {
        assert!(link().refusals_of_damage(&text(len, 5), 200) > 180);
    }
}

#[test]
fn broken_rules_are_named() {
    let cause =
        |payload: &[u8], start| link().decoder.decode(payload, start, &mut [0; 600]).unwrap_err().0;
    assert!(cause(&[], Start::Carried).contains("carry a model"));
    assert!(cause(&[0, 5, 1], Start::Fresh).contains("ends inside"));
    assert!(cause(&[0xd8, 4], Start::Fresh).contains("anchor is past"));
    assert!(cause(&[0, 0, b'a'], Start::Fresh).contains("run passes the end"));
    assert!(cause(&[0, 0, b'a', 0x50], Start::Fresh).contains("rank is past"));
    assert!(link().decoder.learn(&[0; 600], Start::Fresh).is_err());
}

#[test]
fn vector_lanes_agree_with_plain_ones_and_products_never_rise() {
    #[inline(always)]
    fn all_steps(ops: impl VectorOps, [a, b]: &[Row; 2]) -> ([Row; 3], usize) {
        let chances = ops.squash(ops.add(ops.load(a), ops.load(b)));
        let products = ops.running_products(chances);
        let mixed = ops.and(ops.mul(ops.load(a), chances), ops.load(b));
        let rows = [ops.store(chances), ops.store(products), ops.store(mixed)];
        (rows, ops.count_above(products, a.0[0]))
    }
    let mut rng = Rng(6);
    for round in 0..20_000 {
        let mut lane = |_| match round % 3 {
            0 => rng.next() as i16,
            1 => [i16::MIN, -1, 0, 1, i16::MAX][rng.below(5)],
            _ => i16::MAX / 2 - rng.below(4000) as i16,
        };
        let rows = [Row(core::array::from_fn(&mut lane)), Row(core::array::from_fn(&mut lane))];
        let plain = all_steps(Plain, &rows);
        let Row(products) = plain.0[1];
        assert!(products.is_sorted_by(|a, b| a >= b) && products[0] <= SURE && products[15] >= 0);
        for cpu in Cpu::all() {
            assert_eq!(with_vector_ops!(cpu, ops => all_steps(ops, &rows)), plain);
        }
    }
}
