//! Gives each payload to the decoder of its layout.

use super::codebook::Book;
use super::history::History;
use super::layout::{LONG_MARK, Layout};
use super::{long, short};
use crate::entropy::{BlockDecoder, Start};
use crate::error::Damage;
use crate::method::Setup;
use alloc::{boxed::Box, sync::Arc};

pub(super) struct Decoder {
    book: Option<Arc<Book>>,
    history: History,
    long: long::Decoder,
    short: short::Decoder,
}

impl Decoder {
    pub(super) fn new(setup: &Setup) -> Self {
        let book = setup.preset::<Book>();
        let history = History::new(setup.parameter, book.as_deref().map(Book::dictionary));
        let (long, short) = (long::Decoder::new(setup.cpu), short::Decoder::new(setup.cpu));
        Self { book, history, long, short }
    }

    /// The most heap that it takes for blocks of up to `block_len` bytes, a power of two.
    pub(super) fn memory(parameter: u8, block_len: usize) -> usize {
        let long = long::Decoder::memory(block_len.min(History::piece_len(parameter)));
        size_of::<Self>() + History::memory(parameter) + long + short::Decoder::MEMORY
    }

    fn begin_block(&mut self, start: Start) {
        if start == Start::Fresh {
            self.forget();
        }
        self.short.begin_block(&self.history);
    }
}

impl BlockDecoder for Decoder {
    fn decode(&mut self, payload: &[u8], start: Start, out: &mut [u8]) -> Result<(), Damage> {
        self.begin_block(start);
        let Self { book, history, long, short } = self;
        let (prior, _) = Book::start(book.as_deref());
        match (Layout::of(out.len(), book.is_some()), payload) {
            (Layout::Short, _) => short.decode(prior, history, (payload, 0), out),
            (Layout::Either, [0x80..=0xff, ..]) => short.decode(prior, history, (payload, 1), out),
            (Layout::Either, [LONG_MARK, payload @ ..]) | (Layout::Long, payload) => {
                long.decode(history, payload, out)
            }
            (Layout::Either, _) => Err(Damage("a block names neither layout")),
        }
    }

    fn learn(&mut self, content: &[u8], start: Start) -> Result<(), Damage> {
        self.begin_block(start);
        self.history.learn(content, Layout::of(content.len(), self.book.is_some()));
        self.short.note_learned(content.len());
        Ok(())
    }

    fn forget(&mut self) {
        self.history.clear();
        self.long.forget();
        self.short.forget();
    }

    fn release_buffers(&mut self) -> Box<dyn Send> {
        Box::new((self.history.release_buffer(), self.long.release_buffers()))
    }
}
