use super::kernels::{self, LaneStates, WordWriter};
use super::lookup::{Lookup, Lookups};
use super::model::Model;
use super::weights::{BitSink, Span};
use super::*;
use crate::bits::lsb::BitWriter;
use crate::cpu::Cpu;
use crate::entropy::{BlockDecoder, BlockEncoder, Outcome, PAYLOAD_SLACK, Start};
use crate::error::Damage;
use crate::partition::Block;
use crate::stats::{count_bytes, entropy_bits};
use crate::test_data::{Rng, random, samples, skewed, text};
use alloc::vec;
use alloc::vec::Vec;

const ORDERS: [Order; 2] = [Order::Zero, Order::One];

fn encode(encoder: &mut Encoder, content: &[u8]) -> Option<(Start, Vec<u8>)> {
    let mut out = vec![0xa5; content.len() + PAYLOAD_SLACK];
    match encoder.encode(Block::new(content), &mut out) {
        Outcome::Coded { start, len } => {
            assert!(len < content.len());
            Some((start, out[..len].to_vec()))
        }
        Outcome::Declined => None,
        Outcome::Learned { .. } => panic!("a static method learns nothing"),
    }
}

fn decode(cpu: Cpu, order: Order, payload: &[u8], len: usize) -> Result<Vec<u8>, Damage> {
    let mut out = vec![0xa5; len];
    Decoder::new(cpu, order, None).decode(payload, Start::Fresh, &mut out).map(|()| out)
}

/// Checks that every instruction set writes the same payloads and reads them back.
fn round_trip(order: Order, blocks: &[&[u8]]) -> Vec<Option<(Start, Vec<u8>)>> {
    let mut plain = None;
    for cpu in Cpu::all() {
        let mut encoder = Encoder::new(cpu, order, None);
        let mut decoder = Decoder::new(cpu, order, None);
        let coded: Vec<_> = blocks.iter().map(|block| encode(&mut encoder, block)).collect();
        for (block, coded) in blocks.iter().zip(&coded) {
            let Some((start, payload)) = coded else { continue };
            let mut out = vec![0xa5; block.len()];
            assert_eq!(decoder.decode(payload, *start, &mut out), Ok(()), "{cpu:?} {}", out.len());
            assert!(out == *block, "{cpu:?} {order:?} {}", out.len());
        }
        assert!(*plain.get_or_insert_with(|| coded.clone()) == coded, "{cpu:?} {order:?}");
    }
    plain.unwrap()
}

fn payload(order: Order, content: &[u8]) -> Vec<u8> {
    round_trip(order, &[content]).remove(0).expect("the content shrinks").1
}

fn model_of(order: Order, payload: &[u8]) -> Model {
    let mut model = Model::default();
    model.read(payload, order).unwrap();
    model
}

/// A walk over all 256 bytes in small steps, which only order 1 can shrink.
fn walk(len: usize, seed: u64) -> Vec<u8> {
    let mut byte = 0u8;
    let step = |step: u8| {
        byte = byte.wrapping_add(step / 8);
        byte
    };
    skewed(len, seed).into_iter().map(step).collect()
}

/// A cycle through `symbols` bytes, with a stray one once in `rarity` on average.
fn noisy_cycle(len: usize, symbols: usize, rarity: usize) -> Vec<u8> {
    let mut rng = Rng(rarity as u64);
    let mut next = |at| if rng.below(rarity) == 0 { rng.below(symbols) } else { at % symbols };
    (0..len).map(|at| next(at) as u8).collect()
}

#[test]
fn every_short_length_and_those_around_each_threshold_round_trip() {
    let thresholds = [2048, 4096, 4096 + 2048, 32_768, 65_536];
    let around = thresholds.into_iter().flat_map(|len| [len - 1, len, len + 1, len + 63]);
    for len in (1..=1100).chain(around) {
        for (name, content) in samples(len) {
            for order in ORDERS {
                let coded = round_trip(order, &[&content]).remove(0);
                let must_shrink = len >= 200 && !["random", "skewed"].contains(&name);
                assert!(coded.is_some() || !must_shrink, "{name} {len}");
            }
        }
    }
}

#[test]
fn every_count_of_leftover_bytes_round_trips() {
    let content = text(33_000, 1);
    for len in (4096..4112).chain(32_768..32_832) {
        for order in ORDERS {
            assert_eq!(model_of(order, &payload(order, &content[..len])).order(), order);
        }
    }
}

#[test]
fn order_0_is_close_to_the_entropy_at_any_alphabet_size() {
    for symbols in [2, 3, 127, 128, 129, 256] {
        let content: Vec<u8> =
            skewed(200_000, 2).into_iter().map(|byte| (u32::from(byte) % symbols) as u8).collect();
        let ideal = entropy_bits(&count_bytes(Cpu::Plain, &content)) as usize / 8;
        let len = payload(Order::Zero, &content).len();
        assert!(len < ideal + ideal / 500 + 400, "{symbols}: {len} for {ideal}");
    }
}

#[test]
fn order_1_takes_the_lowest_precision_that_costs_little() {
    let precision =
        |content: &[u8]| model_of(Order::One, &payload(Order::One, content)).precision();
    assert_eq!(precision(&text(300_000, 3)), 10);
    assert_eq!(precision(&noisy_cycle(300_000, 20, 150)), 11);
    assert_eq!(precision(&noisy_cycle(300_000, 40, 2000)), 12);
    assert_eq!(precision(&walk(300_000, 3)), 12);
}

#[test]
fn tables_with_one_symbol_cost_no_words() {
    let cycle: Vec<u8> = (0..64 * 1024).map(|at| at as u8).collect();
    assert!(payload(Order::One, &cycle).len() < 5 * MAX_LANES + 1100);
    assert_eq!(payload(Order::Zero, &[7; 1000]).len(), 3);
}

#[test]
fn every_lookup_gives_the_same_content_on_every_instruction_set() {
    let contents = [text(40_001, 4), walk(40_001, 4), walk(9001, 4), noisy_cycle(5000, 9, 30)];
    for (content, order) in contents.iter().flat_map(|content| ORDERS.map(|o| (content, o))) {
        let Some((_, payload)) = round_trip(order, &[content]).remove(0) else { continue };
        let mut model = Model::default();
        let stream = model.read(&payload, order).unwrap();
        let (mut for_cells, mut for_slots) = (Lookups::default(), Lookups::default());
        let ranked = Lookup::Ranked { cells: for_cells.cells(&model), spans: model.spans() };
        let count = lane_count(content.len());
        let coded_len = content.len() - if model.order() == Order::One { count } else { 0 };
        let mut expected = None;
        for lookup in [Lookup::Search(&model), ranked, for_slots.direct(&model)] {
            for cpu in Cpu::all() {
                let mut lanes = LaneStates::start(&model, count, stream).unwrap();
                let mut out = vec![0; coded_len];
                let (rows, leftovers) = out.split_at_mut(coded_len / count * count);
                kernels::pop_rows(cpu, lookup, &mut lanes, rows);
                assert_eq!(lanes.finish(lookup, leftovers), Ok(()));
                assert!(*expected.get_or_insert_with(|| out.clone()) == out, "{cpu:?}");
            }
        }
    }
}

#[test]
fn vector_division_is_exact_for_every_frequency() {
    let mut rng = Rng(5);
    for precision in MIN_PRECISION..=MAX_PRECISION {
        for frequency in 1..=1 << precision {
            let spans = [Span::new(0, (1 << precision) - frequency, frequency); MAX_LANES];
            // The hard cases are the largest quotients, with remainders at either end.
            let states: [u32; MAX_LANES] = core::array::from_fn(|lane| {
                let quotient = (1 << (31 - precision)) - (lane / 2 * rng.below(4000)) as u32;
                (quotient * frequency - lane as u32 % 2).min(i32::MAX as u32)
            });
            let push = |cpu| {
                let (mut states, mut buffer) = (states, [0; 512]);
                let mut words = WordWriter::new(&mut buffer);
                assert!(
                    kernels::push_rows(cpu, &spans, precision, &mut states, &mut words).is_ok()
                );
                let len = words.finish();
                (states, buffer[..len].to_vec())
            };
            let expected = push(Cpu::Plain);
            assert!(Cpu::all().into_iter().all(|cpu| push(cpu) == expected), "{frequency}");
        }
    }
}

#[test]
fn a_payload_that_outgrows_its_buffer_is_given_up() {
    let mut counts = [0; 256];
    counts[0] = 1 << 20;
    let model = Model::from_counts(&counts);
    for (cpu, len) in
        Cpu::all().into_iter().flat_map(|cpu| [4000, 5000, 40_000].map(|len| (cpu, len)))
    {
        let mut buffer = vec![0; len + PAYLOAD_SLACK];
        let mut words = WordWriter::new(&mut buffer);
        assert!(tiles::push_block(cpu, &model, None, &vec![9; len], &mut words).is_err());
    }
}

#[test]
fn messages_soon_carry_one_table_and_waste_little() {
    let content = text(60_000, 6);
    let messages: Vec<&[u8]> = content.chunks(120).collect();
    let ideal = entropy_bits(&count_bytes(Cpu::Plain, &content)) as usize / 8;
    for order in ORDERS {
        let coded: Vec<_> = round_trip(order, &messages).into_iter().flatten().collect();
        assert_eq!(coded.len(), messages.len());
        assert!(coded.iter().filter(|(start, _)| *start == Start::Fresh).count() < 12);
        let total: usize = coded.iter().map(|(_, payload)| payload.len()).sum();
        assert!(total < ideal + 4 * messages.len(), "{total} for {ideal}");
    }
}

#[test]
fn tables_are_carried_past_other_lengths_and_declined_blocks_while_they_fit() {
    let (words, noise, other) = (text(50_000, 7), random(3000, 7), skewed(9000, 7));
    let blocks = [&words, &noise[..], &words[..5000], &words[..1100], &words[..40_000], &other];
    let (fresh, carried) = (Some(Start::Fresh), Some(Start::Carried));
    for order in ORDERS {
        let coded = round_trip(order, &blocks);
        let starts: Vec<_> = coded.iter().map(|coded| Some(coded.as_ref()?.0)).collect();
        assert_eq!(starts, [fresh, None, carried, carried, carried, fresh], "{order:?}");
    }
}

#[test]
fn the_examples_of_the_format_pages_hold() {
    let table = [0x60, 0x08, 0x04, 0x08, 0x36, 0x60, 0x63, 0x69, 0x01];
    let words = [0x05, 0xe2, 0xb2, 0x76, 0xa9, 0x93, 0xbb, 0xeb];
    assert_eq!(payload(Order::Zero, b"abracadabra abracadabra"), [&table[..], &words].concat());

    let tables = [0x01, 0x45, 0x03, 0x72, 0xea, 0x7e, 0x01];
    let expected = [&tables[..], b"abca", &[0x00, 0x80, 0x00, 0x00].repeat(4)].concat();
    assert_eq!(payload(Order::One, &b"abc".repeat(342)), expected);

    let lanes = [1023, 1024, 4095, 4096, 32_767, 32_768].map(lane_count);
    assert_eq!(lanes, [1, 4, 4, 16, 16, 64]);
}

#[test]
fn a_restart_forgets_the_table() {
    let message = text(300, 8);
    for order in ORDERS {
        let mut encoder = Encoder::new(Cpu::best(), order, None);
        let mut decoder = Decoder::new(Cpu::best(), order, None);
        let first = encode(&mut encoder, &message).unwrap();
        let (start, second) = encode(&mut encoder, &message).unwrap();
        encoder.forget();
        assert_eq!(encode(&mut encoder, &message).as_ref(), Some(&first));

        let mut out = [0; 300];
        decoder.decode(&first.1, first.0, &mut out).unwrap();
        decoder.forget();
        let error = decoder.decode(&second, start, &mut out).unwrap_err();
        assert!(error.0.contains("none came before"));
    }
}

#[test]
fn a_preset_is_carried_at_the_start_and_after_a_restart() {
    let counts = count_bytes(Cpu::Plain, &text(20_000, 9)).map(|count| count + 1);
    let mut model = Model::default();
    model.read(&Model::describe_order_0(&counts), Order::Zero).unwrap();
    let preset = Some(alloc::sync::Arc::new(model));
    // The preset has never counted the first byte.
    let message = [&[0xfe], &text(400, 10)[..]].concat();
    for order in ORDERS {
        let mut encoder = Encoder::new(Cpu::best(), order, preset.clone());
        let mut decoder = Decoder::new(Cpu::best(), order, preset.clone());
        for _ in 0..2 {
            for (block, expected) in [(&message, Start::Carried), (&skewed(5000, 9), Start::Fresh)]
            {
                let (start, payload) = encode(&mut encoder, block).unwrap();
                let mut out = vec![0; block.len()];
                decoder.decode(&payload, start, &mut out).unwrap();
                assert_eq!((start, &out), (expected, block));
            }
            encoder.forget();
            decoder.forget();
        }
    }
}

/// A description of the given kind bits and gamma codes.
fn description(kind: u32, gammas: &[u32]) -> Vec<u8> {
    let mut bytes = vec![0; 100];
    let mut writer = BitWriter::new(&mut bytes);
    writer.bits(kind, 2);
    gammas.iter().for_each(|&value| writer.gamma(value));
    let len = writer.finish();
    bytes[..len].to_vec()
}

#[test]
fn bad_tables_are_named() {
    for (kind, gammas, cause) in [
        (0, &[257][..], "no symbols"),
        (0, &[258], "past the alphabet"),
        (0, &[1, 257], "past the alphabet"),
        (0, &[1, 2, 255], "past the alphabet"),
        (0, &[1, 2, 254, 14], "too large"),
        (0, &[1, 2, 254, 1, 8193], "too large"),
        (0, &[1, 2, 254, 13, u32::MAX], "too large"),
        (0, &[1, 2, 254, 1, 1], "too large"),
        (1, &[257], "no symbols"),
        (1, &[1, 2, 254, 2], "not been sent"),
        (1, &[1, 2, 254, 1, 1, 1, 1, 3], "not been sent"),
        (3, &[1, 2, 254, 1, 1, 3], "past the alphabet"),
    ] {
        let error = decode(Cpu::Plain, Order::One, &description(kind, gammas), 100).unwrap_err();
        assert!(error.0.contains(cause), "{gammas:?}: {error:?}");
    }
}

#[test]
fn bad_states_and_word_counts_are_named() {
    for (len, order) in [2000, 5000, 40_000].into_iter().flat_map(|len| ORDERS.map(|o| (len, o))) {
        let good = payload(order, &text(len, 11));
        let mut states_at = good.len() - Model::default().read(&good, order).unwrap().len();
        if order == Order::One {
            let mut bad = good.clone();
            bad[states_at + 1] = 0xff;
            assert!(
                decode(Cpu::best(), order, &bad, len)
                    .unwrap_err()
                    .0
                    .contains("outside the alphabet")
            );
            states_at += lane_count(len);
        }
        let with_state = |state: u32| {
            [&good[..states_at + 4], &state.to_le_bytes(), &good[states_at + 8..]].concat()
        };
        for (bad, cause) in [
            (with_state(STATE_LOWER_BOUND - 1), "out of range"),
            (with_state(1 << 31), "out of range"),
            (with_state(STATE_LOWER_BOUND), "do not end"),
            (good[..states_at + 7].to_vec(), "ends in its states"),
            (good[..good.len() - 1].to_vec(), "do not end"),
            (good[..good.len() / 2].to_vec(), "do not end"),
            ([&good[..], &[0]].concat(), "do not end"),
            ([&good[..], &[0, 0]].concat(), "do not end"),
        ] {
            for cpu in Cpu::all() {
                let error = decode(cpu, order, &bad, len).unwrap_err();
                assert!(error.0.contains(cause), "{len} {cpu:?}: {error:?} for {cause}");
            }
        }
    }
}

#[test]
fn every_instruction_set_treats_damage_alike() {
    let mut rng = Rng(12);
    for content in [text(200, 12), text(1500, 12), text(5000, 12), walk(33_000, 12)] {
        for order in ORDERS {
            let Some((_, good)) = round_trip(order, &[&content]).remove(0) else { continue };
            for _ in 0..200 {
                let mut bad = good.clone();
                // Most of the damage lands in the tables.
                let reach = 1 + rng.below(bad.len());
                bad[rng.below(reach) >> rng.below(4)] ^= 1 << rng.below(8);
                let len = content.len() + rng.below(2);
                let expected = decode(Cpu::Plain, order, &bad, len);
                for cpu in &Cpu::all()[1..] {
                    assert!(decode(*cpu, order, &bad, len) == expected, "{cpu:?}");
                }
            }
        }
    }
}

#[test]
fn short_blocks_build_no_large_lookup() {
    let wide = model_of(Order::One, &payload(Order::One, &walk(100_000, 13)));
    assert!(matches!(Lookups::default().for_block(&wide, 1000), Lookup::Search(_)));

    let narrow = Model::from_counts(&[1; 256]);
    let mut lookups = Lookups::default();
    assert!(matches!(lookups.for_block(&narrow, 20), Lookup::Search(_)));
    for _ in 0..1000 {
        assert!(matches!(lookups.for_block(&narrow, 400), Lookup::Ranked { .. }));
    }
    assert!(matches!(lookups.for_block(&narrow, 4096), Lookup::Direct(_)));
}
