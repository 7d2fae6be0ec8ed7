//! A decoder takes the short blocks that are at hand together. That must not show in its verdict.

use crate::support::properties::verdict;
use crate::support::*;
use crate::test_data::{log_lines, text};
use surprisal::{Error, Limits, Method, Options};

/// One byte at a time, no two blocks are ever at hand.
fn verdict_at_any_pace(wire: &[u8], limits: Limits) -> (Vec<u8>, Option<Error>) {
    let [together, apart] = [Schedule::smooth(), Schedule::trickle()]
        .map(|schedule| verdict(wire, limits.into(), Adapter::BufRead, &schedule));
    assert_eq!(together.1, apart.1);
    assert_same(&together.0, &apart.0);
    together
}

#[test]
fn the_output_limit_stops_at_the_last_block_that_fits() {
    let lines = log_lines(8, 1);
    let (wire, _) = flushed_frame(Method::Lz, &lines);
    for count in 1..=lines.len() {
        let (fewer, all) = (lines[..count - 1].concat(), lines[..count].concat());
        let limit = |len: usize| Limits::new().max_output(len as u64);
        assert_same(&verdict_at_any_pace(&wire, limit(all.len())).0, &all);
        let (content, error) = verdict_at_any_pace(&wire, limit(all.len() - 1));
        assert_same(&content, &fewer);
        assert_is!(error, Some(Error::OutputLimit { .. }));
    }
}

#[test]
fn damage_among_short_blocks_is_found_at_its_own_block() {
    let messages = [log_lines(3, 1), vec![vec![0; 9]], log_lines(3, 2)].concat();
    for checksum in CHECKSUMS {
        let (wire, _) = flushed_frame(Options::new(Method::Lz).checksum(checksum), &messages);
        for position in 0..wire.len() {
            let mut damaged = wire.clone();
            damaged[position] ^= 4 << (position % 6);
            let (content, error) = verdict_at_any_pace(&damaged, Limits::new());
            assert!(error.is_some() || content == messages.concat(), "at {position}");
        }
    }
}

#[test]
fn long_blocks_may_come_between_short_ones() {
    let messages = [log_lines(900, 1), vec![text(5000, 1)], log_lines(3, 2)].concat();
    for checksum in CHECKSUMS {
        let (wire, _) = flushed_frame(Options::new(Method::Lz).checksum(checksum), &messages);
        assert!(verdict_at_any_pace(&wire, Limits::new()) == (messages.concat(), None));
    }
}
