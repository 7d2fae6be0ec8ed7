//! A DEFLATE stream, a window at a time, for the machines and for ZIP entries.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::alphabet::Counts;
use super::block::Body;
use super::cut::{STEP, for_each_block};
use super::matcher::{HISTORY, Matcher};
use super::output::{BlockWriter, Output};
use crate::bits::extend_within_limit;
use crate::cpu::Cpu;
use crate::matching::DEFLATE_LEVELS;

/// Content is coded in windows at fixed offsets, so the output does not depend on how the content
/// arrives.
pub(crate) const WINDOW: usize = 64 << 10;
const _: () = assert!(WINDOW == HISTORY, "the history is the window before");

/// The most bytes that `len` bytes of content take at any level, without flushes.
pub(crate) fn bound(len: u64) -> u64 {
    // No block is longer than it would be stored: five bytes more, and one that the last began.
    len.saturating_add(6 * (len / STEP as u64 + 1))
}

/// 0 for Huffman coding alone, or a row of [`DEFLATE_LEVELS`] counted from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Level(u8);

impl Level {
    pub(crate) fn new(level: u32) -> Self {
        Self(level.min(DEFLATE_LEVELS.len() as u32) as u8)
    }

    pub(crate) fn number(self) -> u8 {
        self.0
    }
}

pub(crate) struct Deflater {
    level: Level,
    /// The history, of which level 0 has none, and then the start of a window.
    content: Vec<u8>,
    /// How much of `content` has been coded.
    coded: usize,
    /// Made when it is first needed, and kept for the next stream of its level.
    matcher: Option<Box<Matcher>>,
    blocks: BlockWriter,
    /// Whether content has come since the last flush.
    unflushed: bool,
}

/// Why content is being coded.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Occasion {
    FullWindow,
    Flush,
    Finish,
}

impl Default for Deflater {
    fn default() -> Self {
        Self::on(Cpu::best())
    }
}

impl Deflater {
    pub(super) fn on(cpu: Cpu) -> Self {
        Self {
            level: Level::default(),
            content: Vec::new(),
            coded: 0,
            matcher: None,
            blocks: BlockWriter::new(cpu),
            unflushed: false,
        }
    }

    pub(crate) fn level(&self) -> Level {
        self.level
    }

    /// Starts over, at `level`.
    pub(crate) fn start(&mut self, level: Level) {
        self.reset();
        self.level = level;
        self.matcher.take_if(|matcher| level.0 > 0 && matcher.level != level.0);
    }

    /// Takes `input` up to the end of a window, and returns how much that was.
    pub(crate) fn write(&mut self, input: &[u8], output: &mut Output<'_>) -> usize {
        let room = self.input_before_output() + 1;
        let input = &input[..input.len().min(room)];
        self.unflushed |= !input.is_empty();
        if input.len() == WINDOW && self.level.0 == 0 {
            write_literals(input, false, &mut self.blocks, output);
        } else {
            let limit = self.content.len() + room;
            extend_within_limit(&mut self.content, input, limit);
            if input.len() == room {
                self.code(Occasion::FullWindow, output);
            }
        }
        input.len()
    }

    /// How many more bytes [`write`](Self::write) takes before it may give output.
    pub(crate) fn input_before_output(&self) -> usize {
        WINDOW - self.content.len() % WINDOW - 1
    }

    /// Makes all the content decodable, as zlib's `Z_SYNC_FLUSH` does.
    pub(crate) fn flush(&mut self, output: &mut Output<'_>) {
        if core::mem::take(&mut self.unflushed) {
            self.code(Occasion::Flush, output);
            self.blocks.sync(output);
        }
    }

    /// Ends the stream, and is then ready for another at the same level.
    pub(crate) fn finish(&mut self, output: &mut Output<'_>) {
        self.code(Occasion::Finish, output);
        self.blocks.finish(output);
        self.reset();
    }

    /// Starts over, and gives the length of `content` as a whole stream.
    pub(crate) fn measure(&mut self, level: Level, content: &[u8]) -> u64 {
        let mut len = 0;
        self.start(level);
        for window in content.chunks(WINDOW) {
            self.write(window, &mut Output::Count(&mut len));
        }
        self.finish(&mut Output::Count(&mut len));
        len
    }

    /// Starts over, at the same level.
    pub(crate) fn reset(&mut self) {
        self.content.clear();
        (self.coded, self.unflushed) = (0, false);
        self.blocks.reset();
        if let Some(matcher) = &mut self.matcher {
            matcher.reset();
        }
    }

    fn code(&mut self, occasion: Occasion, output: &mut Output<'_>) {
        let Self { content, blocks, .. } = self;
        let last = occasion == Occasion::Finish;
        if self.level.0 == 0 {
            if last || !content.is_empty() {
                write_literals(content, last, blocks, output);
            }
            return content.clear();
        }
        let new_matcher = || Box::new(Matcher::new(blocks.cpu, self.level.0));
        let matcher = self.matcher.get_or_insert_with(new_matcher);
        if matcher.parse(content, self.coded, blocks) {
            matcher.code(content, self.coded, blocks, output);
            if occasion != Occasion::FullWindow {
                matcher.end_block(content, last, blocks, output);
            }
        } else {
            let (history, window) = content.split_at(self.coded);
            matcher.end_block(history, false, blocks, output);
            write_literals(window, last, blocks, output);
        }
        if content.len() == HISTORY + WINDOW {
            content.drain(..WINDOW);
            matcher.slide(WINDOW);
        }
        self.coded = content.len();
    }
}

fn write_literals(window: &[u8], last: bool, blocks: &mut BlockWriter, output: &mut Output<'_>) {
    for_each_block(blocks.cpu, window, |content, counts, ends_window| {
        let counts = Counts::of_literals(counts);
        blocks.write(Body::Literals(content), &counts, last && ends_window, output);
    });
}
