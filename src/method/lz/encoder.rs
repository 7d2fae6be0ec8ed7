//! Gives each block to the encoder of its layout.

use super::codebook::Book;
use super::history::History;
use super::layout::{LONG_MARK, Layout};
use super::{long, short};
use crate::entropy::{BlockEncoder, Outcome, Start};
use crate::method::Setup;
use crate::partition::Block;
use alloc::{boxed::Box, sync::Arc};

/// From this length the long layout's tables cost little, and it is several times as fast.
const LONG_FROM: usize = 16 << 10;

pub(crate) struct Encoder {
    book: Option<Arc<Book>>,
    history: History,
    long: long::Encoder,
    short: short::Encoder,
    /// Whether the last block was under [`LONG_FROM`]. The short layout's codes take some blocks
    /// to fit the content, so it does not suit a lone block or the tail of a file.
    follows_message: bool,
    /// Whether the last block went to the short layout.
    was_short: bool,
}

impl Encoder {
    pub(crate) fn new(setup: &Setup) -> Self {
        let book = setup.preset::<Book>();
        let history = History::new(setup.parameter, book.as_deref().map(Book::dictionary));
        let long = long::Encoder::new(setup.cpu, setup.tuning.level, &history);
        let short = short::Encoder::new(setup.cpu, setup.tuning.level);
        Self { book, history, long, short, follows_message: false, was_short: false }
    }

    /// Adds a block that another method has coded to the history, as the decoder's `learn` does.
    /// That is one copy: the match finders enter some of it when they next search.
    pub(crate) fn learn(&mut self, block: &[u8]) {
        self.begin_block(block.len());
        self.history.learn(block, Layout::of(block.len(), self.book.is_some()));
        self.short.note_learned(block.len());
    }

    /// Takes back the payload of the block of `len` bytes that was just coded. The block stays in
    /// the history, and the decoder must `learn` it.
    pub(crate) fn retract(&mut self, len: usize) {
        if self.was_short {
            self.short.retract();
        } else {
            self.long.forget_tables();
        }
        self.short.note_learned(len);
    }

    /// Tells whether this block and the one before it both look like flushed messages.
    fn begin_block(&mut self, len: usize) -> bool {
        self.short.begin_block(&self.history);
        self.was_short = false;
        let is_message = len < LONG_FROM;
        core::mem::replace(&mut self.follows_message, is_message) && is_message
    }

    fn encode_short(&mut self, block: &[u8], is_marked: bool, out: &mut [u8]) -> Option<usize> {
        self.was_short = true;
        let start = Book::start(self.book.as_deref());
        self.short.encode(start, &mut self.history, (block, is_marked.into()), out)
    }

    fn encode_marked_long(&mut self, block: &[u8], out: &mut [u8]) -> Option<usize> {
        out[0] = LONG_MARK;
        let len = 1 + self.long.encode(&mut self.history, block, &mut out[1..])?;
        if len == block.len() {
            self.long.forget_tables();
            return None;
        }
        Some(len)
    }
}

impl BlockEncoder for Encoder {
    fn encode(&mut self, block: Block<'_>, out: &mut [u8]) -> Outcome {
        let block = block.bytes;
        let is_among_messages = self.begin_block(block.len());
        let len = match Layout::of(block.len(), self.book.is_some()) {
            Layout::Short => self.encode_short(block, false, out),
            Layout::Either if is_among_messages => self.encode_short(block, true, out),
            Layout::Either => self.encode_marked_long(block, out),
            Layout::Long => self.long.encode(&mut self.history, block, out),
        };
        let start = Start::Carried;
        let Some(len) = len else {
            self.short.note_learned(block.len());
            return Outcome::Learned { start };
        };
        Outcome::Coded { start, len }
    }

    fn forget(&mut self) {
        self.history.clear();
        self.long.forget();
        self.short.forget();
        self.follows_message = false;
    }

    fn release_buffers(&mut self) -> Box<dyn Send> {
        self.short.release_buffers();
        Box::new((self.history.release_buffer(), self.long.release_buffers()))
    }
}
