use super::Pricing;
use super::transform::SHORTEST_PLANE;
use crate::cpu::Cpu;
use crate::test_data::{Rng, random, runs, samples, text};
use crate::transform::{Plan, Transform, WIDEST_DELTA};
use alloc::{vec, vec::Vec};

/// Little-endian integers that wander by up to `step`, after `header` other bytes.
fn signal(header: usize, width: usize, step: usize) -> Vec<u8> {
    let (mut rng, mut value) = (Rng(2), 0x1234_5678_9abc_def0_u64);
    let integers = (0..).flat_map(|_| {
        value = value + rng.below(step) as u64 - rng.below(step) as u64;
        value.to_le_bytes().into_iter().take(width)
    });
    vec![b'h'; header].into_iter().chain(integers).take(100_000).collect()
}

#[test]
fn a_delta_finds_its_integers_behind_any_header() {
    for width in 2..=WIDEST_DELTA {
        for header in 44..44 + width {
            let block = signal(header, width, 1000);
            let expected = Some(Plan::Delta { width, phase: header % width });
            let plan = |transform: Transform| transform.plan(Cpu::best(), &block, Pricing::Entropy);
            assert_eq!(plan(Transform::Delta { width }), expected);
            if ![5, 7].contains(&width) {
                assert_eq!(plan(Transform::Auto), expected);
            }
        }
    }
}

#[test]
fn auto_picks_what_suits_the_content_on_every_processor() {
    let mut rng = Rng(5);
    let weights: Vec<f32> = (0..30_000).map(|_| (rng.below(1 << 24) as f32 - 8e6) / 1e8).collect();
    let floats: Vec<u8> = weights.iter().flat_map(|weight| weight.to_le_bytes()).collect();
    let halves: Vec<u8> = floats.chunks(4).flat_map(|float| [float[2], float[3]]).collect();
    let alphabets = random(100, 6).into_iter().flat_map(|seed| {
        let letters = random(3, seed.into());
        random(1000, seed.into()).into_iter().map(move |pick| letters[usize::from(pick) % 3])
    });
    let cases = [
        (text(100_000, 7), None),
        (random(100_000, 8), None),
        (random(300, 9), None),
        (floats, Some(Plan::Planes { width: 4 })),
        (halves, Some(Plan::Planes { width: 2 })),
        (signal(0, 1, 4), Some(Plan::Delta { width: 1, phase: 0 })),
        (signal(0, 8, 20), Some(Plan::Delta { width: 8, phase: 0 })),
        (runs(100_000, 40), Some(Plan::Rle)),
        (alphabets.collect(), Some(Plan::Mtf)),
    ];
    for (block, expected) in cases {
        for cpu in Cpu::all() {
            assert_eq!(Transform::Auto.plan(cpu, &block, Pricing::WholeBits), expected);
        }
    }
    let for_contexts = Transform::Auto.plan(Cpu::best(), &runs(100_000, 40), Pricing::Contexts);
    assert!(!matches!(for_contexts, Some(Plan::Rle | Plan::Mtf)));
}

#[test]
fn any_length_can_be_sampled() {
    for len in (1..70).chain([3071, 3455, 3456, 3457, 3900, 27_647, 27_648, 27_649]) {
        for (_, block) in samples(len) {
            for transform in [Transform::Auto, Transform::Delta { width: 7 }] {
                let plan = transform.plan(Cpu::best(), &block, Pricing::WholeBits);
                assert!(plan.is_none_or(|plan| len >= SHORTEST_PLANE * plan.planes()));
            }
        }
    }
}
