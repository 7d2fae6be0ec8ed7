use super::tree::Tree;
use super::*;
use crate::cpu::Cpu;
use crate::entropy::{BlockDecoder, BlockEncoder, Outcome, PAYLOAD_SLACK, Start};
use crate::error::Damage;
use crate::partition::Block;
use crate::symbol::prefix::lengths::LengthBuilder;
use crate::test_data::{self, Rng};
use alloc::{vec, vec::Vec};

fn encode(encoder: &mut Encoder, content: &[u8]) -> Option<(Start, Vec<u8>)> {
    let mut out = vec![0xa5; content.len() + PAYLOAD_SLACK];
    match encoder.encode(Block::new(content), &mut out) {
        Outcome::Coded { start, len } => Some((start, out[..len].to_vec())),
        _ => None,
    }
}

/// Returns the payload, after checking that every processor writes it and reads it back.
fn assert_paths_agree(content: &[u8]) -> Option<Vec<u8>> {
    let expected = encode(&mut Encoder::new(Cpu::Plain, None), content);
    for cpu in Cpu::all() {
        assert!(
            encode(&mut Encoder::new(cpu, None), content) == expected,
            "{cpu:?}, {}",
            content.len()
        );
        if let Some((start, payload)) = &expected {
            let mut back = vec![0; content.len()];
            Decoder::new(cpu, None).decode(payload, *start, &mut back).unwrap();
            assert!(back == content && payload.len() < content.len(), "{cpu:?}, {}", content.len());
        }
    }
    expected.map(|(_, payload)| payload)
}

fn shuffled(counts: impl IntoIterator<Item = usize>, rng: &mut Rng) -> Vec<u8> {
    let runs =
        counts.into_iter().enumerate().map(|(symbol, count)| vec![(symbol * 7) as u8; count]);
    let mut content: Vec<u8> = runs.flatten().collect();
    (1..content.len()).for_each(|at| content.swap(at, rng.below(at + 1)));
    content
}

#[test]
fn every_path_writes_the_same_bytes_around_each_threshold() {
    let near = |len: usize| [len - 1, len, len + 1, len + 63];
    let long = [PIVOT_FROM, 64 << 10, 128 << 10].into_iter().flat_map(near);
    for len in (2..300).chain(PIVOT_FROM..PIVOT_FROM + 130).chain(long) {
        for (name, content) in &test_data::samples(len)[1..] {
            if content.iter().any(|&byte| byte != content[0]) {
                let coded = assert_paths_agree(content).is_some();
                assert!(coded || len < 1000 || *name == "random", "{name}, {len}");
            }
        }
    }
}

#[test]
fn every_path_writes_the_same_bytes_for_every_shape_of_tree() {
    let mut rng = Rng(2);
    for symbols in (2..=256).step_by(3).chain([4, 16, 64, 128, 129, 192]) {
        assert_paths_agree(&shuffled(vec![3000 / symbols + 9; symbols], &mut rng));
        let counts: Vec<usize> = (0..symbols).map(|_| 1 + (2000 >> rng.below(12))).collect();
        assert_paths_agree(&shuffled(counts, &mut rng));
    }
}

#[test]
fn the_first_rank_may_be_the_only_byte_outside_ascii() {
    for common in [0x80, 0x8f, 0xc3, 0xef, 0xff] {
        let mut content = test_data::text(6000, 8);
        content.iter_mut().for_each(|byte| *byte &= 0x7f);
        content.iter_mut().step_by(2).for_each(|byte| *byte = common);
        assert!(assert_paths_agree(&content).is_some());
    }
}

#[test]
fn fibonacci_counts_past_the_length_limit_get_the_optimal_size() {
    let mut counts = vec![1, 1];
    while counts.len() < 22 {
        counts.push(counts[counts.len() - 1] + counts[counts.len() - 2]);
    }
    // With no limit the lengths are 21, 21, 20, ..., 1. The limit takes a level, which costs a bit.
    let unlimited_bits =
        counts.iter().zip((1..=22).rev()).map(|(n, len)| n * len.min(21)).sum::<usize>();
    let content = shuffled(counts, &mut Rng(3));
    let code = Code::read(&mut &assert_paths_agree(&content).unwrap()[..]).unwrap();
    let cost = code.cost(&Block::new(&content).counts(Cpu::Plain));
    assert_eq!(cost, Some((unlimited_bits + 1).div_ceil(8)));
}

#[test]
fn shaping_costs_fibonacci_counts_no_more_than_the_padding_that_it_saves() {
    let (mut counts, mut builder) = ([0; 256], LengthBuilder::default());
    counts[..2].fill(1);
    for symbol in 2..36 {
        counts[symbol] = counts[symbol - 1] + counts[symbol - 2];
        let pieces = pivot::pieces(counts.iter().sum::<u32>() as usize);
        let size = |code: Code| {
            let nodes = Tree::new(&code.sorted(Cpu::Plain)).nodes.len();
            code.cost(&counts).unwrap() + nodes * pieces / 2
        };
        let optimal = size(Code::optimal(&counts, &mut builder));
        let shaped = size(Code::shaped(&counts, &mut builder, pieces));
        assert!(shaped <= optimal + 2 * pieces, "{symbol}: {shaped} for {optimal}");
    }
}

#[test]
fn a_shaped_code_is_complete_and_close_to_optimal_and_has_fewer_nodes() {
    let (mut rng, mut builder) = (Rng(7), LengthBuilder::default());
    let (mut optimal_nodes, mut shaped_nodes) = (0, 0);
    for round in 0..500 {
        let (symbols, spread) = (2 + rng.below(255), 1 + round % 17);
        let mut count = || 1 + (rng.below(100_000) as u32 >> rng.below(spread));
        let counts = core::array::from_fn(|symbol| if symbol < symbols { count() } else { 0 });
        let (optimal, shaped) =
            (Code::optimal(&counts, &mut builder), Code::shaped(&counts, &mut builder, 2));
        let (least, cost) = (optimal.cost(&counts).unwrap(), shaped.cost(&counts).unwrap());
        assert!((least..=least + least / 220 + 1).contains(&cost), "{cost} for {least}");
        let mut table = [0; PAYLOAD_SLACK];
        let len = shaped.write(&mut table);
        assert_eq!(Code::read(&mut &table[..len]).unwrap().cost(&counts), Some(cost));
        optimal_nodes += Tree::new(&optimal.sorted(Cpu::Plain)).nodes.len();
        shaped_nodes += Tree::new(&shaped.sorted(Cpu::Plain)).nodes.len();
    }
    assert!(shaped_nodes < optimal_nodes * 9 / 10, "{shaped_nodes} for {optimal_nodes}");
}

#[test]
fn a_sample_that_misleads_gives_way_to_exact_counts() {
    // The sample is text. Under its code the rest would grow a little, or overflow the output.
    let misleading = crate::stats::count_bytes(Cpu::Plain, &test_data::text(60_000, 1));
    for content in [test_data::skewed(60_000, 2), test_data::two_symbols(60_000, 3)] {
        let (mut out, exact) =
            (vec![0; content.len() + PAYLOAD_SLACK], Block::new(&content).counts(Cpu::Plain));
        let mut outcome = |block| Encoder::new(Cpu::best(), None).encode(block, &mut out);
        let from_sample =
            outcome(Block { estimated_counts: Some(&misleading), ..Block::new(&content) });
        assert_eq!(
            from_sample,
            outcome(Block { known_counts: Some(&exact), ..Block::new(&content) })
        );
    }
}

#[test]
fn short_messages_settle_on_one_table() {
    let (mut encoder, mut decoder) =
        (Encoder::new(Cpu::best(), None), Decoder::new(Cpu::best(), None));
    let mut carried = 0;
    for message in test_data::text(100 * 150, 4).chunks(150) {
        let (start, payload) = encode(&mut encoder, message).unwrap();
        let mut back = [0; 150];
        decoder.decode(&payload, start, &mut back).unwrap();
        assert_eq!(back, message);
        carried += usize::from(start == Start::Carried);
    }
    assert!(carried > 85, "{carried}");
}

#[test]
fn damaged_payloads_give_every_path_the_same_result_and_reveal_nothing_old() {
    let mut rng = Rng(5);
    let secret = shuffled([3000; 20], &mut rng).iter().map(|byte| byte | 0x80).collect::<Vec<_>>();
    let (_, secret_payload) = encode(&mut Encoder::new(Cpu::Plain, None), &secret).unwrap();
    let mut decoders: Vec<Decoder> =
        Cpu::all().into_iter().map(|cpu| Decoder::new(cpu, None)).collect();
    let mut fresh = Decoder::new(Cpu::Plain, None);
    for decoder in &mut decoders {
        decoder.decode(&secret_payload, Start::Fresh, &mut secret.clone()).unwrap();
    }
    let (mut refused, mut accepted) = (0, 0);
    for round in 0..1500 {
        let len = [300, 2500, 4096][round % 3];
        let (_, mut payload) =
            encode(&mut Encoder::new(Cpu::best(), None), &test_data::text(len, 6)).unwrap();
        let at = if round % 2 == 0 { rng.below(40) } else { rng.below(payload.len()) };
        payload[at] ^= 1 << rng.below(8);
        let run = |decoder: &mut Decoder, leftover: u8| {
            let mut out = vec![leftover; len];
            decoder.decode(&payload, Start::Fresh, &mut out).map(|()| out)
        };
        let expected = run(&mut fresh, 0);
        decoders.iter_mut().for_each(|decoder| assert!(run(decoder, 0xff) == expected));
        *(if expected.is_ok() { &mut accepted } else { &mut refused }) += 1;
    }
    assert!(refused > 100 && accepted > 100, "{refused} refused, {accepted} accepted");
}

#[test]
fn bad_tables_are_named() {
    use crate::bits::lsb::BitWriter;
    // One run from symbol 0, with unary steps from a length of 8.
    let table = |steps: &[u32]| {
        let mut bytes = vec![0; 64];
        let mut writer = BitWriter::new(&mut bytes);
        writer.put(0, 2);
        writer.put_gamma(1);
        writer.put_gamma(steps.len() as u32);
        steps.iter().for_each(|&step| writer.put_unary(step));
        writer.put_gamma(300);
        writer.put_gamma(1);
        Code::read(&mut &bytes[..]).err().map(|damage| damage.0)
    };
    assert_eq!(table(&[13, 0, 0]), Some("a Huffman table breaks Kraft's inequality"));
    assert_eq!(table(&[13, 2]), Some("a Huffman table is incomplete"));
    assert_eq!(table(&[15]), Some("a Huffman table has a length out of range"));
    assert_eq!(table(&[26]), Some("a Huffman table has a length out of range"));
    let orphan = Decoder::new(Cpu::Plain, None).decode(&[0], Start::Carried, &mut [0; 8]);
    assert_eq!(orphan, Err(Damage("a block reuses a table, and there is none")));
}

/// The payloads that the decoder accepts are all content under all complete codes, however ill
/// the two are matched. An encoder's own codes never send most symbols to the deepest nodes.
#[test]
fn any_content_under_any_code_comes_back_through_used_buffers() {
    let (mut rng, mut builder) = (Rng(8), LengthBuilder::default());
    let mut scratches: Vec<_> =
        Cpu::all().into_iter().map(|cpu| (cpu, pivot::Scratch::default())).collect();
    for round in 0..400 {
        let (symbols, spread) = (2 + rng.below(255), 1 + round % 22);
        let mut count = || 1 + (1 << 21 >> rng.below(spread)) as u32;
        let counts = core::array::from_fn(|symbol| if symbol < symbols { count() } else { 0 });
        let tree = Tree::new(&Code::optimal(&counts, &mut builder).sorted(Cpu::Plain));
        let used: Vec<usize> = (0..1 << rng.below(9)).map(|_| rng.below(symbols)).collect();
        let len = if round % 50 == 0 { 65_500 } else { PIVOT_FROM } + rng.below(130);
        let content: Vec<u8> = (0..len).map(|_| used[rng.below(used.len())] as u8).collect();
        let mut expected = None;
        for (cpu, scratch) in &mut scratches {
            let (mut payload, mut back) = (vec![0xa5; 3 * len], vec![0xa5; len]);
            let payload_len = pivot::encode(*cpu, &tree, &content, scratch, &mut payload);
            payload.truncate(payload_len.unwrap());
            let rest = pivot::decode(*cpu, &tree, &payload, scratch, &mut back);
            assert!(rest == Ok(&[]) && back == content, "{cpu:?}, round {round}");
            assert!(*expected.get_or_insert(payload.clone()) == payload, "{cpu:?}, round {round}");
        }
    }
}
