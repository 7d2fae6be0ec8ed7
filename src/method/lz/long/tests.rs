use super::super::history::History;
use super::fields::{self, Modes};
use super::{Decoder, Encoder};
use crate::bits::varint;
use crate::cpu::Cpu;
use crate::entropy::PAYLOAD_SLACK;
use crate::error::Damage;
use crate::test_data::{Rng, random, runs, samples, text};
use alloc::{vec, vec::Vec};

/// Sends `blocks` through histories of 2^`log` bytes, and gives the payloads of those that shrank.
fn send(cpu: Cpu, level: u8, log: u8, blocks: &[&[u8]]) -> Vec<Option<Vec<u8>>> {
    let (mut sent, mut received) = (History::new(log, None), History::new(log, None));
    let (mut encoder, mut decoder) = (Encoder::new(cpu, level, &sent), Decoder::new(cpu));
    let send_one = |&block: &&[u8]| {
        let (mut payload, mut back) =
            (vec![0xa5; block.len() + PAYLOAD_SLACK], vec![0x5a; block.len()]);
        let Some(len) = encoder.encode(&mut sent, block, &mut payload) else {
            block.chunks(received.max_piece()).for_each(|piece| _ = received.append(piece));
            return None;
        };
        decoder.decode(&mut received, &payload[..len], &mut back).unwrap();
        assert!(back == block && len < block.len(), "{cpu:?}, level {level}, {}", block.len());
        Some(payload[..len].to_vec())
    };
    blocks.iter().map(send_one).collect()
}

fn payload(content: &[u8]) -> Vec<u8> {
    send(Cpu::best(), 3, 20, &[content]).remove(0).expect("the content shrinks")
}

fn decode(history: &[u8], payload: &[u8], len: usize) -> Result<Vec<u8>, Damage> {
    let (mut received, mut out) = (History::new(20, None), vec![0; len]);
    received.append(history);
    Decoder::new(Cpu::best()).decode(&mut received, payload, &mut out).map(|()| out)
}

/// Records of 16 bytes: a counter, and one of many names.
fn records(count: usize) -> Vec<u8> {
    let (mut rng, names) = (Rng(1), random(8 * 300, 1));
    let record = |number: usize| {
        [&number.to_le_bytes()[..4], b"....", &names[8 * rng.below(300)..][..8]].concat()
    };
    (0..count).flat_map(record).collect()
}

#[test]
fn every_processor_writes_the_same_bytes_at_every_level() {
    let mut blocks = samples(3000).map(|(_, content)| content).to_vec();
    blocks.extend([runs(9000, 700), records(1000), text(20_000, 1)]);
    let blocks: Vec<&[u8]> = blocks.iter().map(Vec::as_slice).collect();
    for level in 1..=9 {
        let expected = send(Cpu::Plain, level, 16, &blocks);
        assert_eq!(expected.iter().flatten().count(), blocks.len() - 1, "all but the noise shrink");
        assert!(send(Cpu::best(), level, 16, &blocks) == expected, "level {level}");
    }
}

#[test]
fn matches_reach_into_learned_blocks_and_follow_a_sliding_history() {
    let noise: Vec<_> = (0..9).map(|seed| random(15_000, seed)).collect();
    let blocks: Vec<&[u8]> = noise.iter().flat_map(|noise| [&noise[..]; 2]).collect();
    for level in [1, 3, 6, 9] {
        for pair in send(Cpu::best(), level, 16, &blocks).chunks(2) {
            assert!(pair[0].is_none() && pair[1].as_ref().unwrap().len() < 1000, "level {level}");
        }
    }
}

#[test]
fn a_block_may_be_longer_than_the_history() {
    let (words, noise) = (text(100_000, 1), random(150_000, 2));
    // The first piece of the second block brings tables, and then the block does not pay.
    let failing = [&text(40, 3)[..], &noise].concat();
    let payloads = send(Cpu::best(), 3, 16, &[&words, &failing, &words]);
    assert!(payloads.iter().map(Option::is_some).eq([true, false, true]));
}

#[test]
fn records_get_the_modes_that_suit_them() {
    let modes = |content: &[u8]| Modes::from_bits(payload(content)[0].into());
    assert_eq!(modes(&text(50_000, 1)), Modes::default());
    assert!(modes(&records(4000)).aligned_offsets);
    let rows: Vec<u8> = (0..4000_u32)
        .flat_map(|row| [&[row as u8, (row / 7 * 3) as u8][..], b" a fixed part"].concat())
        .collect();
    assert!(modes(&rows).delta_literals);
}

/// A piece whose streams are all stored.
fn forged(counts: [usize; 2], huge_lengths: &[u8], streams: &[&[u8]], raw_bits: &[u8]) -> Vec<u8> {
    let mut payload = Vec::new();
    for number in [counts[0] << Modes::BITS, counts[1], huge_lengths.len()] {
        let mut bytes = [0; varint::MAX_LEN];
        let len = varint::write(number as u64, &mut bytes);
        payload.extend(&bytes[..len]);
    }
    payload.extend(huge_lengths);
    streams.iter().for_each(|stream| payload.extend([0].iter().chain(*stream)));
    [&payload, raw_bits].concat()
}

#[test]
fn each_kind_of_damage_has_its_error() {
    let (token, long_token) = ([fields::token(2, 30)], [fields::token(2, 255)]);
    let code = |offset| [fields::offset_code(offset, false) as u8];
    let refusal = |payload: Vec<u8>, len| decode(b"x", &payload, len).unwrap_err().0;
    let sound = forged([1, 2], &[], &[b"ab", &token, &code(3)], &[]);
    assert_eq!(decode(b"x", &sound, 32).unwrap(), b"abx".repeat(11)[..32]);

    assert_eq!(
        refusal(forged([1, 2], &[], &[b"ab", &token, &code(4)], &[]), 32),
        "a match starts before the history"
    );
    assert_eq!(refusal(sound.clone(), 31), "a match or its literals run past the end of the block");
    let disagree = "the streams of a piece disagree on their counts";
    assert_eq!(refusal(sound.clone(), 33), disagree);
    assert_eq!(refusal(forged([1, 1], &[], &[b"a", &token, &code(3)], &[]), 32), disagree);
    assert_eq!(refusal(forged([1, 2], &[0], &[b"ab", &token, &code(3)], &[]), 32), disagree);
    assert_eq!(
        refusal(forged([17, 0], &[], &[], &[]), 32),
        "a piece counts more than its length can hold"
    );
    assert_eq!(
        refusal(forged([1, 31], &[], &[], &[]), 32),
        "a piece counts more than its length can hold"
    );
    assert_eq!(
        refusal(forged([1, 2], &[], &[b"ab", &long_token, &[255], &code(3)], &[]), 300),
        "a piece lacks one of its long lengths"
    );
    assert_eq!(refusal([&sound[..], &[0]].concat(), 32), "a block has bytes left over");
    assert_eq!(refusal(sound[..2].to_vec(), 32), "a block ends inside the head of a piece");
    assert_eq!(refusal(sound[..5].to_vec(), 32), "a block ends inside one of its streams");
}

#[test]
fn a_damaged_block_never_shows_what_the_buffers_held() {
    let secret: Vec<u8> = text(30_000, 1).iter().map(|byte| byte | 0x80).collect();
    let (secret_payload, content) = (payload(&secret), text(20_000, 2));
    let (sound, mut rng, mut refused) = (payload(&content), Rng(3), 0);
    let new = || (History::new(20, None), Decoder::new(Cpu::best()));
    let run = |(history, decoder): &mut (History, Decoder), payload: &[u8], len| {
        let mut out = vec![0; len];
        history.clear();
        decoder.forget();
        (decoder.decode(history, payload, &mut out), out)
    };
    let mut used = new();
    for _ in 0..300 {
        let mut damaged = sound.clone();
        damaged[rng.below(sound.len())] ^= 1 << rng.below(8);
        assert!(run(&mut used, &secret_payload, secret.len()) == (Ok(()), secret.clone()));
        let outcome = run(&mut used, &damaged, content.len());
        assert!(outcome == run(&mut new(), &damaged, content.len()));
        refused += usize::from(outcome.0.is_err());
    }
    assert!(refused > 30, "{refused}");
}
