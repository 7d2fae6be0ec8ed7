use super::*;
use crate::method::test_link::Link;
use crate::stats::{count_bytes, entropy_bits};
use crate::test_data::{random, samples, skewed, text};
use alloc::vec;

fn link() -> Link {
    Link::new(Method::Arithmetic, Cpu::best())
}

#[test]
fn every_processor_writes_the_same_bytes_around_each_threshold() {
    let mut links: Vec<_> =
        Cpu::all().into_iter().map(|cpu| Link::new(Method::Arithmetic, cpu)).collect();
    for len in (1..40).chain(LANES_FROM - 9..LANES_FROM + 9).chain([70_001]) {
        for (name, content) in samples(len) {
            let payloads: Vec<_> = links.iter_mut().map(|link| link.send(&content)).collect();
            assert!(payloads.iter().all(|payload| *payload == payloads[0]), "{name} {len}");
            let is_coded = payloads[0].len() < len;
            assert!(is_coded || len < 100 || name == "random", "{name} {len} was only learned");
        }
    }
}

#[test]
fn the_format_is_frozen() {
    assert_eq!(crc32fast::hash(&link().send(&text(1001, 1))), 0x5d62_c00b);
    let in_lanes = [text(9000, 1), skewed(4003, 2)].concat();
    assert_eq!(crc32fast::hash(&link().send(&in_lanes)), 0x1702_b91c);
}

#[test]
fn steady_content_costs_little_more_than_its_entropy() {
    for content in [text(100_000, 1), skewed(100_000, 2)] {
        let ideal = entropy_bits(&count_bytes(Cpu::Plain, &content)) as usize / 8;
        assert!(link().send(&content).len() < ideal + ideal / 100);
    }
}

#[test]
fn the_model_lives_across_blocks_until_a_cut() {
    let (mut link, line) = (link(), text(60, 3));
    let first = link.send(&line);
    link.send(&text(5000, 4));
    assert!(link.send(&line).len() + 8 < first.len());
    assert_eq!(link.send_block(Block { after_cut: true, ..Block::new(&line) }), first);
}

#[test]
fn a_block_that_does_not_shrink_still_teaches_both_sides() {
    let mut link = link();
    for seed in 0..20 {
        let noise = random(37 + 500 * seed as usize, seed);
        assert_eq!(link.send(&noise), noise);
        assert!(link.send(&text(3000, seed)).len() < 3000);
    }
}

#[test]
fn a_new_byte_is_learnt_long_before_the_table_is_due() {
    let mut link = link();
    link.send(&text(20_000, 5));
    // At its first price of 16 bits this would not shrink at all.
    assert!(link.send(&[0xee; 1000]).len() < 450);
}

#[test]
fn one_lane_may_take_all_the_noise() {
    let noise = random(40_000, 6).into_iter().enumerate();
    let content: Vec<u8> = noise.map(|(at, byte)| if at % GROUP < 2 { byte } else { 0 }).collect();
    assert!(link().send(&content).len() < 15_000);
}

#[test]
fn slots_stay_in_order_and_weights_bounded_whatever_is_counted() {
    let mut model = Model::NEW;
    let content = [vec![0; 50_000], random(50_000, 7), vec![255; 50_000], text(50_000, 8)].concat();
    for group in content.chunks(GROUP) {
        if model.is_stale() {
            // No other state depends on the past, so no length of stream can overflow.
            assert!(model.total_weight() <= model::MOST_WEIGHT);
            model.rebuild();
            assert!(model.starts().is_sorted_by(|start, next| start < next));
            assert!((65_500..=1 << SLOT_BITS).contains(&model.starts()[256]));
        }
        model.count(group);
    }
}

#[test]
#[ignore = "slow"]
fn more_than_2_to_the_32_bytes_go_through_one_model() {
    let (mut link, content) = (link(), text(1 << 20, 9));
    let first = link.send(&content).len();
    for _ in 0..1 << 12 {
        assert!(link.send(&content).len().abs_diff(first) < 100);
    }
}

#[test]
fn damage_never_panics_and_broken_rules_are_named() {
    for len in [300, 5000] {
        assert!(link().refusals_of_damage(&text(len, 10), 300) > 0);
    }
    let decode =
        |payload: &[u8], len| link().decoder.decode(payload, Start::Fresh, &mut vec![0; len]);
    assert_eq!(decode(&[0xff; 8], 10), Err(OUTSIDE));
    assert_eq!(decode(&[1, 0], 10), Err(Damage("a range-coded payload has bytes left over")));
    assert_eq!(
        decode(&[9, 1], 5000),
        Err(Damage("a lane of the range coder runs past the payload"))
    );
}
