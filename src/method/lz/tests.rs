//! The two layouts together, over one history.

use super::{Decoder, Encoder};
use crate::cpu::Cpu;
use crate::entropy::{BlockDecoder, BlockEncoder, Outcome, PAYLOAD_SLACK, Start};
use crate::partition::Block;
use crate::test_data::{Rng, log_lines, random, text};
use crate::{Codebook, Method, Options};
use alloc::{vec, vec::Vec};

/// Both sides, as a method that has `lz` among its candidates drives them.
struct Pair {
    encoder: Encoder,
    decoder: Decoder,
}

impl Pair {
    fn new(options: &Options) -> Self {
        let setup = options.setup(Cpu::best());
        Self { encoder: Encoder::new(&setup), decoder: Decoder::new(&setup) }
    }

    fn encode(&mut self, block: &[u8]) -> Option<Vec<u8>> {
        let mut payload = vec![0xa5; block.len() + PAYLOAD_SLACK];
        match self.encoder.encode(Block::new(block), &mut payload) {
            Outcome::Coded { len, .. } => Some(payload[..len].to_vec()),
            _ => None,
        }
    }

    /// Checks that `block` arrives, and gives what travelled.
    fn send(&mut self, block: &[u8]) -> Vec<u8> {
        let Some(payload) = self.encode(block) else {
            self.decoder.learn(block, Start::Carried).unwrap();
            return block.to_vec();
        };
        let mut back = vec![0x5a; block.len()];
        self.decoder.decode(&payload, Start::Carried, &mut back).unwrap();
        assert!(back == block, "{} bytes came back changed", block.len());
        payload
    }

    fn learn(&mut self, block: &[u8]) {
        self.encoder.learn(block);
        self.decoder.learn(block, Start::Carried).unwrap();
    }

    fn encode_and_retract(&mut self, block: &[u8]) {
        if self.encode(block).is_some() {
            self.encoder.retract(block.len());
        }
        self.decoder.learn(block, Start::Carried).unwrap();
    }
}

fn without_and_with_a_codebook() -> [Options; 2] {
    let codebook = Codebook::train(Method::Lz, log_lines(200, 1)).unwrap();
    [Method::Lz.into(), Options::from(&codebook)]
}

/// Blocks for each layout, and for one piece and several, most of which repeat earlier content.
fn mixed_blocks(count: u64, rng: &mut Rng) -> Vec<Vec<u8>> {
    let mut sent = text(70_000, 1);
    let block = |seed| {
        let lens = [1..200, 1..200, 200..1100, 1100..4200, 4000..9000, 16_000..20_000];
        let lens = if seed % 16 == 15 { &(65_000..70_000) } else { &lens[rng.below(lens.len())] };
        let len = lens.start + rng.below(lens.len());
        let mut block = match rng.below(6) {
            0 => random(len, seed),
            1 | 2 => text(len, seed),
            _ => sent[sent.len() - len.max(rng.below(70_000))..][..len].to_vec(),
        };
        (0..len / 40).for_each(|_| block[rng.below(len)] = b'#');
        sent.extend(&block);
        block
    };
    (0..count).map(block).collect()
}

#[test]
fn the_sides_stay_in_step_through_learned_and_retracted_blocks() {
    for options in without_and_with_a_codebook() {
        for (level, memory) in [(1, 256 << 10), (3, 16 << 20), (5, 256 << 10)] {
            let mut pair = Pair::new(&options.clone().level(level).model_memory(memory));
            let mut rng = Rng(level.into());
            for block in mixed_blocks(200, &mut rng) {
                match rng.below(5) {
                    0 => pair.learn(&block),
                    1 => pair.encode_and_retract(&block),
                    _ => drop(pair.send(&block)),
                }
            }
        }
    }
}

#[test]
fn the_tables_of_a_retracted_block_are_not_carried() {
    for options in without_and_with_a_codebook() {
        for len in [100, 2000, 20_000, 70_000] {
            let mut pair = Pair::new(&options);
            let letters = |seed| Vec::from_iter(random(len, seed).iter().map(|it| b'a' + it % 16));
            pair.encode_and_retract(&letters(1));
            for seed in 2..6 {
                assert!(pair.send(&letters(seed)).len() < len);
            }
        }
    }
}

#[test]
fn a_long_copy_of_a_learned_block_is_found_far_back() {
    let noise = random(1 << 20, 1);
    for options in without_and_with_a_codebook() {
        for level in [1, 2, 3, 6, 9] {
            let mut pair = Pair::new(&options.clone().level(level));
            noise.chunks(256 << 10).for_each(|block| pair.learn(block));
            assert!(pair.send(&noise[1000..101_000]).len() < 100, "level {level}");
        }
    }
}

#[test]
fn copies_of_content_without_matches_are_found_and_followed_across_pieces() {
    for (level, len) in
        [1, 2, 3, 6].into_iter().flat_map(|level| [(level, 350_001), (level, 614_400)])
    {
        let mut pair = Pair::new(&Options::new(Method::Lz).level(level));
        let copies = random(len, 1).repeat(4);
        let sent: usize = copies.chunks(256 << 10).map(|block| pair.send(block).len()).sum();
        // Level 1 tries few places, so it may miss a piece of the first copy.
        let most = len + if level == 1 { 256 << 10 } else { 10_000 };
        assert!(sent < most, "level {level}: {sent} bytes for copies of {len}");
    }
}

#[test]
fn giving_buffers_back_changes_no_payload() {
    for options in without_and_with_a_codebook() {
        let [mut keeping, mut releasing] = [(); 2].map(|()| Pair::new(&options));
        for block in mixed_blocks(50, &mut Rng(1)) {
            assert!(keeping.send(&block) == releasing.send(&block));
            drop((releasing.encoder.release_buffers(), releasing.decoder.release_buffers()));
        }
    }
}
