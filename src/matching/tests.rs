use super::compare::{Compare, Plain, STRIDE};
use super::levels::Level;
use super::sequence::MIN_MATCH;
use super::table::{FACTOR, Hasher};
use super::*;
use crate::cpu::Cpu;
use crate::test_data::{Rng, random, runs, samples, text};
use alloc::{vec, vec::Vec};
use core::cell::Cell;

const FAR: Reach =
    Reach { max_offset: 1 << 20, max_window: 1 << 20, recent_offsets_are_cheap: true };
const NEAR: Reach = Reach { max_offset: 700, max_window: 1 << 16, recent_offsets_are_cheap: false };

/// Checks each sequence against the window, and gives the bytes that the matches cover.
fn matched(sequences: &[Sequence], window: &[u8], start: usize, reach: Reach) -> usize {
    let mut at = start;
    for sequence in sequences {
        let (len, offset) = (sequence.match_len as usize, sequence.offset as usize);
        at += sequence.literal_len as usize;
        assert!(len >= MIN_MATCH && (1..=reach.max_offset).contains(&offset), "{sequence:?}");
        assert!(window[at..at + len] == window[at - offset..][..len], "{sequence:?}");
        at += len;
    }
    sequences.iter().map(|sequence| sequence.match_len as usize).sum()
}

fn parse_in_blocks(finder: &mut MatchFinder, content: &[u8], reach: Reach) -> Vec<Sequence> {
    let (mut all, mut sequences) = (Vec::new(), Vec::new());
    for start in (0..content.len()).step_by(2500) {
        let window = &content[..content.len().min(start + 2500)];
        finder.parse(window, start, &mut sequences);
        matched(&sequences, window, start, reach);
        all.extend(&sequences);
    }
    all
}

fn all_levels() -> impl Iterator<Item = (Level, Reach)> {
    LZ_LEVELS.map(|level| (level, FAR)).into_iter().chain(DEFLATE_LEVELS.map(|level| (level, NEAR)))
}

#[test]
fn matches_are_real_and_the_same_on_every_processor_and_after_forgetting() {
    for (level, reach) in all_levels() {
        let mut reused = MatchFinder::new(Cpu::best(), level, reach);
        for len in [1, 16, 17, 18, 49, 9000] {
            for content in
                samples(len).map(|(_, content)| content).into_iter().chain([runs(len, 300)])
            {
                reused.forget();
                let expected = parse_in_blocks(&mut reused, &content, reach);
                for cpu in Cpu::all() {
                    let found =
                        parse_in_blocks(&mut MatchFinder::new(cpu, level, reach), &content, reach);
                    assert!(found == expected, "{level:?}, {cpu:?}, {len}");
                }
            }
        }
    }
}

#[test]
fn bytes_that_were_never_parsed_or_have_slid_are_found() {
    let (repeated, mut sequences) = (random(600, 1), Vec::new());
    for (level, reach) in all_levels() {
        let mut finder = MatchFinder::new(Cpu::best(), level, reach);
        let later = text(300, 2).iter().map(|byte| !byte).collect::<Vec<_>>();
        let window = [&text(5000, 1)[..], &repeated, &repeated, &later, &later].concat();
        finder.parse(&window[..6500], 5600, &mut sequences);
        assert!(matched(&sequences, &window, 5600, reach) > 590, "{level:?}");
        finder.slide(4000);
        finder.parse(&window[4000..], 2500, &mut sequences);
        assert!(matched(&sequences, &window[4000..], 2500, reach) > 280, "{level:?}");
    }
}

/// Counts the comparisons. All that a finder does beside them is bounded for each position.
#[derive(Clone, Copy)]
struct Counting<'a>(&'a Cell<usize>);

impl Compare for Counting<'_> {
    fn vectorize(self, work: impl FnOnce()) {
        work()
    }

    fn common_prefix(self, a: &[u8; STRIDE], b: &[u8; STRIDE]) -> usize {
        self.0.set(self.0.get() + 1);
        Plain.common_prefix(a, b)
    }

    fn in_range(self, entries: &[u32; 8], tag: u32, first: u32, count: u32) -> u32 {
        Plain.in_range(entries, tag, first, count)
    }
}

/// Different words of `hashed_len` bytes whose hashes have the same place and the same tag.
fn colliding(len: usize, hashed_len: u32) -> Vec<u8> {
    // Each of Newton's steps doubles the bits of the inverse that are right.
    let step =
        |inverse: u64, _| inverse.wrapping_mul(2_u64.wrapping_sub(FACTOR.wrapping_mul(inverse)));
    let (inverse, mut rng) = ((0..6).fold(1, step), Rng(1));
    let hasher = Hasher::new(hashed_len, 1 << 16, FAR.position_mask());
    let mut content = Vec::new();
    while content.len() < len {
        // The product of such a word has nothing in its top 28 bits.
        let word = (rng.next() >> (64 + 28 - 8 * hashed_len)).wrapping_mul(inverse);
        assert_eq!((hasher.key(word).place, hasher.key(word).tag), (0, 0));
        content.extend(&word.to_le_bytes()[..hashed_len as usize]);
    }
    content
}

#[test]
fn the_work_is_linear_on_runs_short_periods_and_collisions() {
    const LEN: usize = 32 << 10;
    let broken = |mut content: Vec<u8>, mean_gap: usize| {
        let mut rng = Rng(2);
        (0..LEN / mean_gap).for_each(|_| content[rng.below(LEN)] = rng.next() as u8);
        content
    };
    let periodic = |period: usize| random(period, 1).repeat(LEN.div_ceil(period));
    let one_prefix = random(LEN, 3).chunks(4).flat_map(|end| [b"a prefix", end].concat()).collect();
    let mut contents = vec![runs(LEN, 3000), one_prefix];
    for content in [1, 2, 3, 7, 40].map(periodic) {
        contents.extend([broken(content.clone(), 200), broken(content.clone(), 5000), content]);
    }
    for (level, reach) in all_levels() {
        let collisions = [level.hashed_len, 8].map(|hashed_len| colliding(LEN, hashed_len));
        for (number, content) in contents.iter().chain(&collisions).enumerate() {
            let [quarter, whole] = [LEN / 4, LEN].map(|len| {
                let (count, mut finder) =
                    (Cell::new(0), MatchFinder::new(Cpu::Plain, level, reach));
                finder.parse_with(Counting(&count), &content[..len], 0, &mut Vec::new());
                count.get()
            });
            // Quadratic work would be sixteen times as much. Filling the rows takes a while, too.
            let is_linear = whole <= 6 * quarter + LEN / 2 && whole <= 32 * LEN;
            assert!(is_linear, "{quarter} and {whole} for content {number} at {level:?}");
        }
    }
}
