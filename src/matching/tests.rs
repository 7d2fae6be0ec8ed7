use super::levels::Level;
use super::sequence::MIN_MATCH;
use super::*;
use crate::cpu::Cpu;
use crate::test_data::{random, runs, samples, text};
use alloc::vec::Vec;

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
