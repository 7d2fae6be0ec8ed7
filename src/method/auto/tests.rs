use super::tag::{Rival, Tag};
use crate::cpu::Cpu;
use crate::entropy::Start;
use crate::error::Damage;
use crate::frame::{Encoder, Inspector, RecordKind};
use crate::method::test_link::Link;
use crate::test_data::{Rng, arrays, log_lines, random, skewed, text, two_symbols};
use crate::{
    Checksum, Error, Limits, Machine, Method, Op, Options, compress, compress_bound, decompress,
    decompress_with,
};
use alloc::{vec, vec::Vec};

const KIB: usize = 1 << 10;

fn at_level(level: u32) -> Options {
    Options::new(Method::Auto).level(level)
}

fn array(name: &str, len: usize, seed: u64) -> Vec<u8> {
    let kind = arrays::KINDS.iter().find(|kind| kind.generate(0, 0).name == name).unwrap();
    kind.generate(len / kind.size(), seed).bytes
}

/// The checked frame of `content`.
fn packed(content: &[u8], options: impl Into<Options>) -> Vec<u8> {
    let wire = compress(content, options);
    assert!(decompress(&wire).unwrap() == content);
    wire
}

/// Who coded the byte at each of the `offsets`.
fn choices<const N: usize>(wire: &[u8], offsets: [usize; N]) -> [Method; N] {
    let (mut inspector, mut input, mut blocks) = (Inspector::new(), wire, Vec::new());
    while let Some(record) = inspector.next_record(&mut input).unwrap() {
        if let RecordKind::Block { method, .. } = record.kind {
            blocks.push((record.content_offset as usize, method));
        }
    }
    offsets.map(|offset| blocks.iter().rfind(|block| block.0 <= offset).unwrap().1)
}

#[test]
fn each_part_of_mixed_content_gets_the_method_that_suits_it() {
    let len = 200 * KIB;
    let parts = [text(len, 1), array("jittered times", len, 2), random(len, 3), skewed(len, 4)];
    for (level, for_text) in [(1, Method::Lz), (6, Method::Lz), (7, Method::Bwt)] {
        let wire = packed(&parts.concat(), at_level(level));
        let chosen = choices(&wire, [0, 1, 2, 3].map(|part| part * len + len / 2));
        assert_eq!(chosen[..3], [for_text, Method::Numbers, Method::Stored], "level {level}");
        assert!(!matches!(chosen[3], Method::Stored | Method::Bwt), "level {level}: {chosen:?}");

        // Cuts fall on a grain, so a little of each part goes with its neighbour.
        let apart: usize = parts.iter().map(|part| compress(part, at_level(level)).len()).sum();
        assert!(wire.len() < apart + apart / 12, "level {level}: {} for {apart}", wire.len());
    }
}

#[test]
fn it_is_about_as_small_as_its_best_candidate() {
    let len = 96 * KIB;
    let mut contents = vec![text(len, 1), skewed(len, 2), two_symbols(len, 3), random(len, 4)];
    contents.extend(arrays::KINDS.iter().map(|kind| kind.generate(len / kind.size(), 5).bytes));
    for (index, content) in contents.iter().enumerate() {
        let candidates = [Method::Huffman, Method::Rans, Method::Lz, Method::Numbers];
        let least = candidates.map(|method| compress(content, method).len()).into_iter().min();
        let (least, own) = (least.unwrap(), packed(content, Method::Auto).len());
        assert!(own <= least + least / 33 + 4, "content {index}: {own} for {least}");
    }
}

#[test]
fn numbers_are_found_after_a_long_run_without_any() {
    let (before, len) = (text(3 << 20, 1), 400 * KIB);
    for name in ["jittered times", "prices", "stereo", "weights"] {
        let wire = packed(&[&before[..], &array(name, len, 2)].concat(), Method::Auto);
        assert_eq!(choices(&wire, [before.len() + len / 8]), [Method::Numbers], "{name}");
    }
}

#[test]
fn a_copy_costs_little_whoever_coded_the_original() {
    let len = 600 * KIB;
    for original in [random(len, 1), array("jittered times", len, 2), log_lines(9000, 3).concat()] {
        for level in [3, 7] {
            let once = compress(&original, at_level(level)).len();
            let four_times = packed(&original.repeat(4), at_level(level)).len();
            assert!(four_times < once + once / 2, "level {level}: {four_times} for {once}");
        }
    }
}

#[test]
fn a_long_copy_stays_out_of_a_sorted_block() {
    let len = 600 * KIB;
    let wire = packed(&text(len, 1).repeat(3), at_level(9));
    assert_eq!(choices(&wire, [len / 2, 2 * len]), [Method::Bwt, Method::Lz]);
}

#[test]
fn flushed_messages_take_the_bytes_that_they_take_with_lz() {
    let flushed_len = |options: Options| -> usize {
        let (mut encoder, mut out) = (Encoder::new(options.checksum(Checksum::End)), [0; 200]);
        let lines = log_lines(3000, 1);
        lines.iter().map(|line| encoder.step(line, &mut out, Op::Flush).unwrap().produced).sum()
    };
    for level in [1, 3, 9] {
        let with_lz = flushed_len(Options::new(Method::Lz).level(level));
        assert_eq!(flushed_len(at_level(level)), with_lz, "level {level}");
    }
}

#[test]
fn blocks_of_any_length_and_kind_follow_each_other() {
    let kinds = [text, random, skewed, two_symbols, |len, seed| array("counter", len + 4, seed)];
    for (level, seed) in [(1, 1), (3, 2), (7, 3)] {
        let (mut rng, setup) = (Rng(seed), at_level(level).setup(Cpu::best()));
        let (encoder, decoder) = ((super::SPEC.encoder)(&setup), (super::SPEC.decoder)(&setup));
        let mut link = Link { encoder, decoder };
        for _ in 0..80 {
            let longest = 2 << rng.below(17);
            // Few seeds, so that blocks repeat what other candidates have coded.
            link.send(&kinds[rng.below(kinds.len())](2 + rng.below(longest), rng.next() % 2));
            if rng.below(20) == 0 {
                link.encoder.forget();
                link.decoder.forget();
            }
        }
    }
}

#[test]
fn cuts_keep_content_that_will_not_shrink_within_the_bound() {
    // The samples see two kinds in turn, and no coder gains from either.
    let mut content = random(1024 * KIB, 1);
    for grain in content.chunks_mut(96 * KIB).flat_map(|turn| turn.chunks_mut(4 * KIB).take(12)) {
        grain[..128].iter_mut().for_each(|byte| *byte |= 0x20);
    }
    assert!(packed(&content, Method::Auto).len() <= compress_bound(content.len()));
}

#[test]
fn a_tag_must_name_a_candidate_that_the_header_allows() {
    let decode = |payload: &[u8]| {
        let mut decoder = Link::new(Method::Auto, Cpu::best()).decoder;
        decoder.decode(payload, Start::Fresh, &mut [0; 600]).map_err(|Damage(cause)| cause)
    };
    assert_eq!(decode(&[]), Err("a block lacks its tag"));
    assert_eq!(decode(&[6, 0, 0]), Err("a sorted block is longer than the header allows"));
    for byte in 0..=u8::MAX {
        let is_refused = decode(&[byte, 0, 0]) == Err("a tag names no candidate");
        assert_eq!(is_refused, ![1, 2, 6, 8].contains(&(byte & 0x7f)), "{byte}");
    }
    for rival in Rival::ALL {
        let tag = Tag { rival, start: Start::Carried };
        assert!(Tag::read(&[tag.byte()]).is_ok_and(|read| read == tag));
    }
}

#[test]
fn a_receiver_that_refuses_bwt_refuses_the_levels_that_sort() {
    let (fast, all) = (&[Method::Auto], &[Method::Auto, Method::Bwt]);
    let read = |level, methods: &[Method]| {
        decompress_with(&compress(b"hello", at_level(level)), Limits::new().methods(methods))
    };
    assert!(read(6, fast).is_ok() && read(7, all).is_ok());
    assert!(matches!(read(7, fast), Err(Error::MethodRefused { name: "bwt", .. })));
}
