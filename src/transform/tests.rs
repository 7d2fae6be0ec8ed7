use super::*;
use crate::test_data::{Rng, random, samples, text};
use alloc::vec;
use alloc::vec::Vec;

fn apply(plan: Plan, cpu: Cpu, block: &[u8]) -> Vec<u8> {
    plan.apply(cpu, block, &mut vec![0xa5; 2 * block.len()]).to_vec()
}

fn undo(plan: Plan, cpu: Cpu, planes: &[u8], block: &[u8]) -> Vec<u8> {
    let (mut out, len) = (block.to_vec(), block.len());
    let Some(body) = plan.body(len) else { return out };
    out[body].fill(0x5a);
    if plan == Plan::Rle {
        let (bytes, repeats) = planes.split_at(planes.len() / 2);
        out[len - repeats.len()..].copy_from_slice(repeats);
        rle::expand(bytes, &mut out).unwrap();
    } else {
        plan.undo(cpu, planes, &mut out);
    }
    out
}

fn runs(len: usize, longest: usize) -> Vec<u8> {
    let mut rng = Rng(1);
    (0..).flat_map(|_| vec![rng.next() as u8; 1 + rng.below(longest)]).take(len).collect()
}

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
fn small_examples_come_out_as_specified() {
    let apply = |plan, block: &[u8]| apply(plan, Cpu::best(), block);
    assert_eq!(apply(Plan::Planes { width: 3 }, b"abcABCxy"), b"aAxbBycC");
    let words = [9, 0xff, 0, 1, 1, 0, 1, 7];
    let planes = [0x82, 0x7f, 0x80, 0x80];
    assert_eq!(apply(Plan::Delta { width: 2, phase: 1 }, &words), planes);
    assert_eq!(apply(Plan::Rle, b"aaabcc"), b"abc\x02\x00\x01");
    assert_eq!(apply(Plan::Rle, &[0; 300]), [0, 0, 255, 43]);
    assert_eq!(apply(Plan::Mtf, b"banana"), [98, 98, 110, 1, 1, 1]);
}

#[test]
fn every_plan_is_undone_and_the_same_on_every_processor() {
    let planes = [1, 2, 3, 4, 5, 8, 13, 255].map(|width| Plan::Planes { width });
    let deltas = (1..=WIDEST_DELTA)
        .flat_map(|width| [0, width / 2, width - 1].map(|phase| Plan::Delta { width, phase }));
    for plan in planes.into_iter().chain(deltas).chain([Plan::Rle, Plan::Mtf]) {
        let tile = 256 * plan.planes().min(8);
        for len in (1..20).chain(tile - 1..tile + 9).chain([5003]) {
            for block in [random(len, 3), text(len, 4), runs(len, 5), runs(len, 600)] {
                let planes = apply(plan, Cpu::Plain, &block);
                for cpu in Cpu::all() {
                    assert_eq!(apply(plan, cpu, &block), planes, "{plan:?} {len}");
                    assert_eq!(undo(plan, cpu, &planes, &block), block, "{plan:?} {len}");
                }
            }
        }
    }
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

#[test]
fn names_round_trip_and_bad_ones_say_what_is_allowed() {
    for name in ["none", "auto", "planes:1", "planes:255", "delta:1", "delta:8", "rle", "mtf"] {
        assert_eq!(alloc::format!("{}", name.parse::<Transform>().unwrap()), name);
    }
    let refusal = |name: &str| alloc::format!("{}", name.parse::<Transform>().unwrap_err());
    for name in ["planes:0", "planes:256", "planes:", "planes:-2", "planes:99999999999999999999"] {
        assert!(refusal(name).contains("1 to 255"), "{name}");
    }
    assert!(refusal("delta:9").contains("1 to 8"));
    for name in ["", "planes", "rle:2", "Auto"] {
        assert!(refusal(name).contains("choose none, auto"), "{name}");
    }
}
