use super::*;
use crate::test_data::{Rng, random, samples, text};
use alloc::{vec, vec::Vec};

const STRIDE_BITS: u32 = 5;

/// The rows, the anchors and the work.
fn sorted(text: &[u8]) -> (Vec<u32>, Vec<u32>, usize) {
    let mut rows = vec![u32::MAX; text.len()];
    let mut anchors = vec![u32::MAX; text.len().div_ceil(1 << STRIDE_BITS)];
    let work = transform(Cpu::Plain, text, &mut rows, STRIDE_BITS, &mut anchors);
    (rows, anchors, work)
}

fn assert_sorts_as_defined(text: &[u8]) {
    let mut suffixes: Vec<usize> = (0..text.len()).collect();
    suffixes.sort_unstable_by_key(|&at| &text[at..]);
    let before = suffixes.iter().filter(|&&at| at > 0).map(|&at| text[at - 1]);
    let expected: Vec<u32> =
        text.last().copied().into_iter().chain(before).map(u32::from).collect();
    let (rows, anchors, _) = sorted(text);
    assert!(rows == expected, "{:?}", &text[..text.len().min(300)]);
    assert!(anchors.iter().enumerate().all(|(k, &row)| suffixes[row as usize] == k << STRIDE_BITS));
}

fn periodic(len: usize, period: usize) -> Vec<u8> {
    random(period, 1).into_iter().cycle().take(len).collect()
}

/// Content on which sorting by comparison takes quadratic time.
fn repetitive(len: usize) -> Vec<Vec<u8>> {
    let mut all: Vec<_> = [1, 2, 3, 7, 256, len / 10, len / 2].map(|p| periodic(len, p)).into();
    let mut rng = Rng(2);
    for mut nearly in all.clone() {
        (0..5).for_each(|_| nearly[rng.below(len)] ^= 1 << rng.below(8));
        all.push(nearly);
    }
    let (mut fibonacci, mut before) = (vec![1, 0], 1);
    while fibonacci.len() < len {
        let grown = fibonacci.len();
        fibonacci.extend_from_within(..before);
        before = grown;
    }
    all.push(fibonacci[..len].to_vec());
    all.push((0..len).map(|at| at.count_ones() as u8 % 2).collect());
    all.push((0..len).map(|at| u8::from(at % 300 == 0)).collect());
    all.push((0..len).map(|at| u8::from(at.isqrt().pow(2) != at)).collect());
    // An LMS suffix at every other byte leaves the least room for settling ties.
    let zigzag = periodic(len, len / 4 * 2).into_iter().enumerate();
    all.push(zigzag.map(|(at, byte)| byte >> 1 | (at as u8) << 7).collect());
    all
}

#[test]
fn every_short_text_of_three_letters_sorts() {
    for len in 1..=8 {
        for number in 0..3_u32.pow(len) {
            let text: Vec<u8> =
                (0..len).map(|digit| (number / 3_u32.pow(digit) % 3) as u8).collect();
            assert_sorts_as_defined(&text);
        }
    }
}

#[test]
fn ordinary_and_repetitive_content_sorts() {
    for len in [63, 64, 65, 66, 129, 700, 3001] {
        samples(len).iter().for_each(|(_, content)| assert_sorts_as_defined(content));
        repetitive(len).iter().for_each(|content| assert_sorts_as_defined(content));
    }
    assert_sorts_as_defined(&text(140_000, 3));
}

#[test]
fn texts_pasted_together_from_their_own_parts_sort() {
    let mut rng = Rng(4);
    for _ in 0..300 {
        let (letters, longest) = (2 + rng.below(5), 1 << rng.below(10));
        let mut text = vec![0];
        while text.len() < 1500 {
            text.extend((0..rng.below(longest)).map(|_| rng.below(letters) as u8));
            let from = rng.below(text.len());
            text.extend_from_within(from..text.len().min(from + rng.below(300)));
        }
        assert_sorts_as_defined(&text);
    }
}

#[test]
fn repetitive_content_takes_work_in_proportion_to_its_length() {
    for len in [20_000, 200_000] {
        for (index, content) in repetitive(len).iter().enumerate() {
            // At most half the suffixes are LMS suffixes. Each has six keys before it counts as
            // tied, and the levels of names add up to twice their number.
            let (.., work) = sorted(content);
            assert!(work <= len / 2 * (6 + 2), "sample {index}: {work} for {len} bytes");
        }
    }
}
