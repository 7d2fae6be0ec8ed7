use super::{Decoder, Encoder, survey};
use crate::cpu::Cpu;
use crate::entropy::{BlockDecoder, Outcome, PAYLOAD_SLACK, Start};
use crate::error::Damage;
use crate::method::test_link::Link;
use crate::method::{Method, NumberType};
use crate::test_data::{Rng, arrays, log_lines, random, text};
use alloc::{boxed::Box, vec, vec::Vec};

fn link(cpu: Cpu, number_type: Option<NumberType>) -> Link {
    Link { encoder: Box::new(Encoder::new(cpu, number_type)), decoder: Box::new(Decoder::new(cpu)) }
}

fn payload(content: &[u8], number_type: Option<NumberType>) -> Vec<u8> {
    link(Cpu::best(), number_type).send(content)
}

fn decode(payload: &[u8], len: usize) -> Result<Vec<u8>, Damage> {
    let mut out = vec![0x5a; len];
    Decoder::new(Cpu::best()).decode(payload, Start::Fresh, &mut out).map(|()| out)
}

#[test]
fn each_kind_of_array_comes_near_its_entropy_whether_or_not_its_type_is_told() {
    const COUNT: usize = 30_000;
    let mut misses = Vec::new();
    for array in arrays::all(COUNT, 1) {
        for told in [array.number_type.parse().ok(), None] {
            let bits = 8.0 * payload(&array.bytes, told).len() as f64 / COUNT as f64;
            misses.extend((bits > array.most_bits).then_some((array.name, told, bits)));
        }
    }
    assert!(misses.is_empty(), "{misses:?}");
}

#[test]
fn every_instruction_set_writes_the_same_bytes() {
    for array in arrays::all(9001, 2) {
        let expected = link(Cpu::Plain, None).send(&array.bytes);
        for cpu in Cpu::all() {
            assert!(link(cpu, None).send(&array.bytes) == expected, "{}, {cpu:?}", array.name);
        }
    }
}

#[test]
fn a_header_or_a_ragged_end_costs_little() {
    let npy = [&b"\x93NUMPY\x01\x00\x76\x00"[..], &text(0x76, 1)].concat();
    let safetensors = [&301_u64.to_le_bytes()[..], b"{\"", &text(299, 1)].concat();
    let wav = [&b"RIFF....WAVEfmt "[..], &random(22, 1), b"data...."].concat();
    for (index, array) in arrays::all(20_000, 3).into_iter().enumerate() {
        let told = array.number_type.parse().ok().filter(|_| index % 2 == 0);
        let alone = payload(&array.bytes, told).len();
        for header in [&npy, &safetensors, &wav, &text(index + 1, 1)] {
            let content = [header, &array.bytes[..array.bytes.len() - 1]].concat();
            let (len, most) = (payload(&content, told).len(), alone + alone / 25 + header.len());
            assert!(len < most + 100, "{} after {}: {len} for {alone}", array.name, header.len());
        }
    }
}

#[test]
fn text_takes_what_an_order_0_coder_takes_under_any_type() {
    let content = text(50_000, 1);
    let huffman = Link::new(Method::Huffman, Cpu::best()).send(&content).len();
    for told in NumberType::LITTLE_ENDIAN.map(Some).into_iter().chain([None]) {
        assert!(payload(&content, told).len() < huffman + huffman / 100, "{told:?}");
    }
}

/// The bits of NaNs, zeros, subnormals, infinities and extremes, for a type of `bits` bits.
fn special_value(rng: &mut Rng, bits: u32) -> u64 {
    let (sign, fraction_bits) =
        (1 << (bits - 1), [3, 7, 15, 23, 0, 0, 0, 52][bits as usize / 8 - 1]);
    let (fraction, small) = ((1_u64 << fraction_bits) - 1, rng.next() % 3);
    let infinity = (sign - 1) & !fraction;
    let payload = rng.next() & fraction;
    let values = [small, payload, fraction + small, infinity - small, infinity | payload, sign - 1];
    values[rng.below(values.len())] | (sign * (rng.next() % 2))
}

#[test]
fn special_values_come_back_exactly() {
    let mut rng = Rng(18);
    for round in 0..40 {
        let count = 1 + rng.below([40, 300, 2500][round % 3]);
        for mut array in arrays::all(count, rng.next()) {
            let own: NumberType = array.number_type.parse().unwrap();
            let (rarity, fixed) = (1 << rng.below(9), Rng(rng.next()).next());
            for number in array.bytes.chunks_mut(own.size()) {
                if rng.below(rarity) == 0 {
                    let source = &mut Rng(if round % 2 == 0 { fixed } else { rng.next() });
                    let value = special_value(source, 8 * u32::from(own.width));
                    number.copy_from_slice(&value.to_le_bytes()[..own.size()]);
                    if own.is_big_endian {
                        number.reverse();
                    }
                }
            }
            let other = NumberType::LITTLE_ENDIAN[rng.below(NumberType::LITTLE_ENDIAN.len())];
            let told = [Some(own), Some(own), None, Some(other), Some(other.big_endian())];
            let (told, content) = (told[rng.below(5)], &array.bytes[rng.below(2) % count..]);
            assert!(
                payload(content, told) == link(Cpu::Plain, told).send(content),
                "{}",
                array.name
            );
        }
    }
}

#[test]
fn weights_come_back_exactly_with_any_stray_value_among_them() {
    let mut rng = Rng(7);
    let kind = arrays::KINDS.iter().find(|kind| kind.generate(0, 0).name == "weights").unwrap();
    let mut forms = Vec::new();
    for round in 0..32 {
        let mut content = kind.generate(20_000 + round, rng.next()).bytes;
        let floats = content.as_chunks_mut::<2>().0;
        // Every other round has them so large that the highest levels are in reach.
        let scale = if round % 2 == 0 { 0 } else { 128 << 7 };
        floats.iter_mut().for_each(|it| *it = (u16::from_le_bytes(*it) + scale).to_le_bytes());
        floats[rng.below(floats.len())] = (special_value(&mut rng, 16) as u16).to_le_bytes();
        let mut told = NumberType::BF16;
        if round % 3 == 0 {
            floats.iter_mut().for_each(|it| it.reverse());
            told = told.big_endian();
        }
        let expected = link(Cpu::Plain, Some(told)).send(&content);
        assert!(Cpu::all().into_iter().all(|cpu| link(cpu, Some(told)).send(&content) == expected));
        forms.push(expected[0] >> 4);
    }
    forms.sort_unstable();
    forms.dedup();
    assert_eq!(forms, [1, 4], "a value that is too far out leaves the others to planes");
}

#[test]
fn a_long_block_has_many_segments_of_their_own_types() {
    let arrays = arrays::all(70_000, 4);
    let chosen = || arrays.iter().filter(|it| ["even times", "prices"].contains(&it.name));
    let content: Vec<u8> = chosen().flat_map(|it| &it.bytes[..512 << 10]).copied().collect();
    assert!(payload(&content, None).len() < (64 << 10) * 42 / 80);
    let narrow: Vec<u8> = (0..300_001_u64).map(|at| (at * at / 1024) as u8).collect();
    assert!(payload(&narrow, None).len() < narrow.len() / 3);
}

#[test]
fn a_survey_turns_down_text_and_noise_and_foresees_the_size_of_numbers() {
    for content in [text(100_000, 1), log_lines(2000, 1).concat(), random(100_000, 1), vec![7]] {
        assert!(survey(Cpu::best(), &content, None).is_none());
    }
    for array in arrays::all(30_000, 5) {
        let (name, content) = (array.name, &array.bytes);
        let finding = survey(Cpu::best(), content, None).expect(name);
        let mut out = vec![0; content.len() + PAYLOAD_SLACK];
        let outcome =
            Encoder::new(Cpu::best(), None).encode_found(content, Some(finding), &mut out);
        let Outcome::Coded { len, .. } = outcome else { panic!("{name} is declined") };
        assert!(out[..len] == payload(content, None), "{name}");
        // A survey does not look for rows.
        let foreseen = finding.coded_len(content.len());
        let is_close = foreseen.abs_diff(len) < len / 5 + content.len() / 100;
        assert!(is_close || name == "grid", "{name}: {foreseen} for {len}");
    }
}

#[test]
fn a_survey_sees_the_one_byte_of_a_weight_that_is_not_noise() {
    let kind = arrays::KINDS.iter().find(|it| it.generate(0, 0).name == "wide weights").unwrap();
    for seed in 0..20 {
        let singles = kind.generate(8000, seed).bytes;
        // The product fills all the bits of a double.
        let widen = |&bytes: &[u8; 4]| (f64::from(f32::from_le_bytes(bytes)) * 0.3).to_le_bytes();
        let doubles: Vec<u8> = singles.as_chunks().0.iter().flat_map(widen).collect();
        assert!(survey(Cpu::best(), &singles, None).is_some(), "{seed}");
        assert!(survey(Cpu::best(), &doubles, None).is_some(), "{seed}");
        assert!(survey(Cpu::best(), &random(32_000, seed), None).is_none(), "{seed}");
    }
}

#[test]
fn damage_is_refused_or_decoded_without_a_panic() {
    let mut rng = Rng(6);
    for array in arrays::all(700, 6) {
        let (intact, len) = (payload(&array.bytes, None), array.bytes.len());
        for cut in 0..intact.len().min(60) {
            assert!(decode(&intact[..cut], len).is_err(), "{} cut at {cut}", array.name);
        }
        for round in 0..200 {
            let mut damaged = intact.clone();
            let at = rng.below(if round % 2 == 0 { intact.len() } else { intact.len().min(40) });
            damaged[at] ^= 1 << rng.below(8);
            // Whatever is accepted must not depend on what the output held.
            let mut other = vec![0xc3; len];
            let again = Decoder::new(Cpu::Plain).decode(&damaged, Start::Fresh, &mut other);
            assert!(decode(&damaged, len) == again.map(|()| other), "{}", array.name);
        }
    }
}

#[test]
fn the_example_of_the_format_page_decodes() {
    let payload =
        [0x27, 0x05, 0x03, 0xc0, 0x48, 0x0a, 0x9a, 0x03, 0x01, 0x01, 0x00, 0x00, 0x0c, 0x64, 0x03];
    let numbers = [20.5, 21.0, 22.0, 22.5, 24.0_f64].map(f64::to_le_bytes).concat();
    assert_eq!(decode(&payload, 40), Ok(numbers));
}

#[test]
fn the_eighth_weight_is_read_from_the_spare_bits_of_the_others() {
    // Levels from 200, all 1 mod 256. The spare bits, from the first, are 1, 0, 1, 0, 0, 0 and 1.
    let payload = [0x49, 8, 0x80, 0x01, 0xc2, 0x03, 0x04, 0x05, 0xbf, 0xc8, 0x01, 1, 1];
    let floats = [0x4040, 0x4041, 0xc042, 0x4043, 0x4044, 0x4045, 0x407f, 0xc045_u16];
    assert_eq!(decode(&payload, 16), Ok(floats.map(u16::to_be_bytes).concat()));
}

#[test]
fn each_broken_rule_is_named() {
    // Eight numbers of four bytes, under the identity, and a list of one bin with no raw bits.
    let mapped = |rest: &[&[u8]]| [&[0x23, 8, 0, 2, 0], &rest.concat()[..]].concat();
    let all = |value: u8| [0, 2 * value, 1];
    let cases: [(Vec<u8>, &str); 29] = [
        (vec![0x53, 8], "a segment of numbers has an unknown mode"),
        (vec![0x24, 6], "a segment of numbers has an unknown mode"),
        (vec![0x02, 8], "a segment of numbers has an unknown mode"),
        (vec![0x83, 8, 1], "a segment of numbers has an unknown mode"),
        (vec![0x43, 8], "a segment of numbers has an unknown mode"),
        (vec![0xc1, 8, 1], "a segment of numbers has an unknown mode"),
        (vec![0x41, 2, 0], "a block ends inside a segment of numbers"),
        (vec![0x41, 1, 0x80], "padding bits are not zero"),
        (vec![0x41, 1, 0, 0x81, 0x02], "the exponents of weights are out of range"),
        (vec![0x23, 9], "a segment has no numbers, or more than fit"),
        (vec![0x23, 0], "a segment has no numbers, or more than fit"),
        (vec![0xa3, 8, 8], "a segment has no holes, or nothing else"),
        (vec![0x23, 8, 8], "a segment of numbers has an unknown mapping"),
        (vec![0x21, 8, 2], "a segment of numbers has an unknown mapping"),
        (vec![0x23, 8, 1, 32], "a float has more zeros than bits"),
        (vec![0x23, 8, 3, 0], "the scale of floats is out of range"),
        (vec![0x23, 8, 2, 0xff, 0xf0, 0x03], "the scale of floats is out of range"),
        (vec![0x20, 8, 0, 0x80, 0x02], "a value does not fit its type"),
        (mapped(&[&[0x20]]), "a sequence of numbers has an unknown mode"),
        (mapped(&[&[1, 0]]), "a difference has a lag of zero, or too long"),
        (mapped(&[&[0, 0, 0, 0b010]]), "a bin's width does not fit its type"),
        (mapped(&[&[0, 1, 0, 0b101, 1, 2]]), "a number is in a bin that its table lacks"),
        (mapped(&[&[0, 1, 0, 0b011, 0x06, 0x01]]), "a gap between bins does not fit in 64 bits"),
        (mapped(&[&[0, 0, 0, 0b110]]), "a block's bits run past its end"),
        (mapped(&[&[0x10, 0, 9]]), "a sequence has more exceptions than numbers"),
        (mapped(&[&[0x10, 0, 2], &all(4)]), "a list of exceptions runs past its segment"),
        (mapped(&[&[0x10, 0, 0, 0]]), "a block has bytes left over"),
        (vec![0x33, 8, 9], "a dictionary is empty, or longer than its segment"),
        (
            vec![0x33, 8, 1, 0, 2, 0, 0x10, 0, 0, 0x10, 2, 0],
            "an index is past the end of its dictionary",
        ),
    ];
    for (payload, cause) in cases {
        assert_eq!(decode(&payload, 32), Err(Damage(cause)), "{payload:02x?}");
    }
}

#[test]
fn a_stream_of_a_long_list_must_have_symbols() {
    // 8,193 bytes in two bins, and then how many the first stream leaves to the others.
    let list = |rest: &[u8]| [&[0x20, 0x81, 0x40, 0, 2, 0, 0, 1, 0, 0b101], rest].concat();
    let expected = [vec![1; 8190], vec![0; 3]].concat();
    assert_eq!(decode(&list(&[3, 1, 1, 1, 0]), 8193), Ok(expected));
    let refusal = Err(Damage("a stream of bins has no symbols"));
    assert_eq!(decode(&list(&[0x81, 0x40, 1, 1]), 8193), refusal);
}

#[test]
fn quiet_and_loud_stretches_get_codes_of_their_own() {
    let mut rng = Rng(8);
    let loudness = |at: usize| if (at / 16_384).is_multiple_of(2) { 4 } else { 64 };
    let samples = (0..1 << 16).map(|at| rng.below(loudness(at)) as i16);
    let content: Vec<u8> = samples.flat_map(i16::to_le_bytes).collect();
    // They have 2 and 6 bits. One code for both would take 4.8 on average.
    assert!(8 * payload(&content, Some(NumberType::I16)).len() < (41 << 16) / 10);
}

#[test]
fn types_parse_as_they_print() {
    for little_endian in NumberType::LITTLE_ENDIAN {
        for number_type in [little_endian, little_endian.big_endian()] {
            assert_eq!(alloc::format!("{number_type}").parse(), Ok(number_type));
        }
    }
    assert_eq!("F64LE".parse(), Ok(NumberType::F64));
    assert_eq!("u8be".parse(), Ok(NumberType::U8));
    for unknown in ["", "be", "f8", "i128", "f32bele", " f32"] {
        let error = unknown.parse::<NumberType>().unwrap_err();
        assert!(alloc::format!("{error}").contains("bf16, f32 or f64"), "{error}");
    }
}
