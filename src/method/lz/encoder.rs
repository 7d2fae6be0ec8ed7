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

pub(super) struct Encoder {
    book: Option<Arc<Book>>,
    history: History,
    long: long::Encoder,
    short: short::Encoder,
    /// Whether the last block was under [`LONG_FROM`]. The short layout's codes take some blocks
    /// to fit the content, so it does not suit a lone block or the tail of a file.
    follows_message: bool,
}

impl Encoder {
    pub(super) fn new(setup: &Setup) -> Self {
        let book = setup.preset::<Book>();
        let history = History::new(setup.parameter, book.as_deref().map(Book::dictionary));
        let long = long::Encoder::new(setup.cpu, setup.tuning.level, &history);
        let short = short::Encoder::new(setup.cpu, setup.tuning.level);
        Self { book, history, long, short, follows_message: false }
    }

    fn encode_short(&mut self, block: &[u8], is_marked: bool, out: &mut [u8]) -> Option<usize> {
        let start = Book::start(self.book.as_deref());
        self.short.encode(start, &mut self.history, (block, is_marked.into()), out)
    }

    fn encode_marked_long(&mut self, block: &[u8], out: &mut [u8]) -> Option<usize> {
        out[0] = LONG_MARK;
        let len = 1 + self.long.encode(&mut self.history, block, &mut out[1..])?;
        if len == block.len() {
            self.long.forget();
            return None;
        }
        Some(len)
    }
}

impl BlockEncoder for Encoder {
    fn encode(&mut self, block: Block<'_>, out: &mut [u8]) -> Outcome {
        let block = block.bytes;
        let is_message = block.len() < LONG_FROM;
        let follows_message = core::mem::replace(&mut self.follows_message, is_message);
        self.short.begin_block(&self.history);
        let len = match Layout::of(block.len(), self.book.is_some()) {
            Layout::Short => self.encode_short(block, false, out),
            Layout::Either if is_message && follows_message => self.encode_short(block, true, out),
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
        Box::new(self.history.release_buffer())
    }
}
