use super::*;
use crate::cpu::Cpu;
use crate::test_data::{random, runs, text};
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
