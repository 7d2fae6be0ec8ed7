//! Levels 1 to 9: turns what a match finder finds into tokens, and gathers those into blocks.

use alloc::vec::Vec;

use super::alphabet::{Counts, MAX_DISTANCE, MAX_MATCH};
use super::block::Body;
use super::cut::{STEP, estimated_bits_with_matches};
use super::output::{BlockWriter, Output};
use super::payoff::matches_pay;
use super::token::{self, Token};
use crate::cpu::Cpu;
use crate::matching::{DEFLATE_LEVELS, MatchFinder, Reach, Sequence};

/// The content that is kept behind the bytes to parse. Matches reach half of it, and the rest is
/// there so that a block can still be stored.
pub(super) const HISTORY: usize = 64 << 10;

const REACH: Reach =
    Reach { max_offset: MAX_DISTANCE, max_window: 2 * HISTORY, recent_offsets_are_cheap: false };

/// A block with this many tokens has paid for its table many times.
const MAX_TOKENS: usize = 32 << 10;

// The fixed code takes at most 9 bits for a token's first byte, and 16/3 for each further one. So
// a block that has outgrown the history is shorter in that code than it would be stored.
const _: () = assert!(27 * MAX_TOKENS + 16 * (HISTORY - MAX_TOKENS) < 24 * HISTORY);

/// Fewer tokens than this say too little about whether a new table would pay.
const MIN_TOKENS_TO_WEIGH: usize = 512;

/// This many literals are copied whatever their number is, which spares most runs a loop.
const WIDE_COPY: usize = 16;

/// The pieces of a long match are no shorter.
const MIN_PIECE: usize = 4;

pub(super) struct Matcher {
    pub(super) level: u8,
    finder: MatchFinder,
    sequences: Vec<Sequence>,
    /// Those of the open block, then those that may join it, and then room for more.
    tokens: Vec<Token>,
    open: OpenBlock,
}

/// The block that is being gathered. It may span many windows.
struct OpenBlock {
    tokens_len: usize,
    content_len: usize,
    counts: Counts,
    estimated_bits: u32,
}

impl OpenBlock {
    const EMPTY: Self =
        Self { tokens_len: 0, content_len: 0, counts: Counts::EMPTY, estimated_bits: 0 };

    #[inline(always)]
    fn new(tokens_len: usize, content_len: usize, counts: Counts) -> Self {
        Self {
            tokens_len,
            content_len,
            estimated_bits: estimated_bits_with_matches(&counts),
            counts,
        }
    }
}

impl Matcher {
    pub(super) fn new(cpu: Cpu, level: u8) -> Self {
        let finder = MatchFinder::new(cpu, DEFLATE_LEVELS[usize::from(level) - 1], REACH);
        Self { level, finder, sequences: Vec::new(), tokens: Vec::new(), open: OpenBlock::EMPTY }
    }

    /// Finds the matches of `window[start..]`, and tells whether they are worth sending.
    pub(super) fn parse(&mut self, window: &[u8], start: usize, blocks: &mut BlockWriter) -> bool {
        self.finder.parse(window, start, &mut self.sequences);
        matches_pay(blocks, &window[start..], &self.sequences)
    }

    /// Codes what has just been parsed, and leaves the last block open.
    pub(super) fn code(
        &mut self,
        window: &[u8],
        start: usize,
        blocks: &mut BlockWriter,
        output: &mut Output<'_>,
    ) {
        let mut cursor = Cursor { at: start, sequence: 0, tokens_len: self.open.tokens_len };
        let mut open_end = start;
        while cursor.at < window.len() {
            let step_end = (cursor.at / STEP * STEP + STEP).min(window.len());
            // The last match may run on to the window's end, in pieces.
            let room = step_end - cursor.at + HISTORY / MAX_MATCH + 2 + WIDE_COPY;
            if self.tokens.len() < cursor.tokens_len + room {
                self.tokens.resize(cursor.tokens_len + room, Token::default());
            }
            cursor = blocks.cpu.vectorize(
                #[inline(always)]
                || cursor.advance(window, step_end, &mut self.sequences, &mut self.tokens),
            );
            let new_tokens = cursor.tokens_len - self.open.tokens_len;
            if new_tokens < MIN_TOKENS_TO_WEIGH && cursor.at < window.len() {
                continue;
            }
            if let Some(next) = self.join(blocks.cpu, new_tokens, cursor.at - open_end) {
                let written = self.open.tokens_len;
                self.end_block(&window[..open_end], false, blocks, output);
                self.tokens.copy_within(written..cursor.tokens_len, 0);
                self.open = next;
            }
            (open_end, cursor.tokens_len) = (cursor.at, self.open.tokens_len);
        }
    }

    /// Adds the tokens after the open block to it, or gives them back as a block of their own.
    fn join(&mut self, cpu: Cpu, tokens_len: usize, content_len: usize) -> Option<OpenBlock> {
        cpu.vectorize(
            #[inline(always)]
            || {
                let open = &mut self.open;
                let counts = token::count(&self.tokens[open.tokens_len..][..tokens_len]);
                let next = OpenBlock::new(tokens_len, content_len, counts);
                if open.tokens_len == 0 {
                    *open = next;
                    return None;
                }
                let joined = OpenBlock::new(
                    open.tokens_len + tokens_len,
                    open.content_len + content_len,
                    open.counts.joined(&next.counts),
                );
                if joined.tokens_len > MAX_TOKENS
                    || joined.estimated_bits > open.estimated_bits + next.estimated_bits
                {
                    return Some(next);
                }
                *open = joined;
                None
            },
        )
    }

    /// Writes the open block, which ends where `window` does. Only the last may be empty.
    pub(super) fn end_block(
        &mut self,
        window: &[u8],
        last: bool,
        blocks: &mut BlockWriter,
        output: &mut Output<'_>,
    ) {
        if self.open.tokens_len == 0 && !last {
            return;
        }
        let content = window.len().checked_sub(self.open.content_len).map(|start| &window[start..]);
        let body = Body::Tokens { tokens: &self.tokens[..self.open.tokens_len], content };
        blocks.write(body, &self.open.counts, last, output);
        self.open = OpenBlock::EMPTY;
    }

    /// Follows a window that has lost its first `dropped` bytes.
    pub(super) fn slide(&mut self, dropped: usize) {
        self.finder.slide(dropped);
    }

    pub(super) fn reset(&mut self) {
        self.finder.forget();
        self.open = OpenBlock::EMPTY;
    }
}

/// How far the window, the sequences and the tokens have come.
#[derive(Clone, Copy)]
struct Cursor {
    at: usize,
    sequence: usize,
    tokens_len: usize,
}

impl Cursor {
    /// Makes the tokens that start before `end`. A sequence loses the literals that were taken.
    #[inline(always)]
    fn advance(
        mut self,
        window: &[u8],
        end: usize,
        sequences: &mut [Sequence],
        tokens: &mut [Token],
    ) -> Self {
        for sequence in &mut sequences[self.sequence..] {
            if self.at + sequence.literal_len as usize >= end {
                sequence.literal_len -= end.saturating_sub(self.at) as u32;
                break;
            }
            self.push_literals(window, sequence.literal_len as usize, tokens);
            self.push_match(sequence.match_len as usize, sequence.offset, tokens);
            self.sequence += 1;
        }
        self.push_literals(window, end.saturating_sub(self.at), tokens);
        self
    }

    #[inline(always)]
    fn push_literals(&mut self, window: &[u8], len: usize, tokens: &mut [Token]) {
        let (bytes, tokens) = (&window[self.at..], &mut tokens[self.tokens_len..]);
        match (bytes.first_chunk::<WIDE_COPY>(), tokens.first_chunk_mut()) {
            (Some(bytes), Some(tokens)) if len <= WIDE_COPY => *tokens = bytes.map(Token::literal),
            _ => {
                for (token, &byte) in tokens[..len].iter_mut().zip(bytes) {
                    *token = Token::literal(byte);
                }
            }
        }
        self.at += len;
        self.tokens_len += len;
    }

    #[inline(always)]
    fn push_match(&mut self, mut len: usize, distance: u32, tokens: &mut [Token]) {
        self.at += len;
        while len > MAX_MATCH {
            let piece = MAX_MATCH.min(len - MIN_PIECE);
            tokens[self.tokens_len] = Token::matched(piece, distance);
            self.tokens_len += 1;
            len -= piece;
        }
        tokens[self.tokens_len] = Token::matched(len, distance);
        self.tokens_len += 1;
    }
}
