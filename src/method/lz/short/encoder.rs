//! Parses each piece of a short block, and writes its sequences under the codes in force.

use super::super::history::History;
use super::bits::Writer;
use super::code::Codewords;
use super::codes::{Codes, List};
use super::fields::{self, CODES, Classes, Field, LAST_MATCH, MANY_LITERALS, PIECE_LEN};
use super::index::Index;
use super::parser::Parser;
use super::prior::Prior;
use super::recent::{Recent, Starts};
use super::search::{Context, Sequence};
use crate::cpu::Cpu;

pub(in crate::method::lz) struct Encoder {
    cpu: Cpu,
    parser: Parser,
    codes: Codes<Codewords>,
    recent: Recent,
    starts: Starts,
    /// The recent offsets before the last block, and the symbols listed before its last piece.
    before: (Recent, usize),
}

impl Encoder {
    pub(in crate::method::lz) fn new(cpu: Cpu, level: u8) -> Self {
        let (parser, codes) = (Parser::new(level), Codes::new());
        let (recent, starts) = (Recent::FIRST, Starts::new());
        Self { cpu, parser, codes, recent, starts, before: (recent, 0) }
    }

    /// Adds `block` to the history, and gives the length of its payload if that is shorter. The
    /// payload opens with `flag_bits` ones.
    pub(in crate::method::lz) fn encode(
        &mut self,
        (prior, dictionary_index): (&Prior, Option<&Index>),
        history: &mut History,
        (block, flag_bits): (&[u8], u32),
        out: &mut [u8],
    ) -> Option<usize> {
        let mut bits = Writer::new(out);
        bits.put((1 << flag_bits) - 1, flag_bits);
        let (mut recent, mut listed_before) = (self.recent, 0);
        for (number, piece) in block.chunks(PIECE_LEN).enumerate() {
            let done = number * PIECE_LEN;
            if done & (history.max_piece() - 1) == 0 {
                history.slide_for(history.max_piece().min(block.len() - done));
            }
            let window = history.append_short(piece);
            let (tables, list) = self.codes.begin_piece(prior, &prior.codewords, piece.len());
            listed_before = list.len;
            let context = Context { window, dictionary_index, starts: &self.starts };
            recent = self.cpu.vectorize(
                #[inline(always)]
                || self.parser.parse(context, recent),
            );
            (bits, self.codes.listed) = self.cpu.vectorize(
                #[inline(always)]
                || {
                    let mut symbols = Symbols { bits, tables, classes: &prior.classes, list };
                    symbols.write_literals(&self.parser.literals);
                    symbols.write_sequences(&self.parser.sequences);
                    (symbols.bits, symbols.list.len)
                },
            );
        }
        self.before = (core::mem::replace(&mut self.recent, recent), listed_before);
        if bits.len() >= block.len() {
            self.retract();
            return None;
        }
        Some(bits.len())
    }

    /// Takes back the symbols and the offsets of the last block, which the decoder never sees.
    /// [`note_learned`](Self::note_learned) must follow, for a block of several pieces.
    pub(in crate::method::lz) fn retract(&mut self) {
        (self.recent, self.codes.listed) = self.before;
    }

    /// Comes before every block, whatever its layout.
    pub(in crate::method::lz) fn begin_block(&mut self, history: &History) {
        self.starts.begin_block(history.content_so_far());
    }

    /// Comes after a block of `len` bytes that did not shrink, whatever layout was tried.
    pub(in crate::method::lz) fn note_learned(&mut self, len: usize) {
        self.codes.note_learned(len);
    }

    /// The code and the value of each symbol that is not counted yet. After a forget and one
    /// piece, those are all of that piece's.
    pub(in crate::method::lz) fn symbols(&self) -> impl Iterator<Item = (usize, u8)> {
        self.codes.symbols()
    }

    pub(in crate::method::lz) fn release_buffers(&mut self) {
        self.parser.release_buffers();
    }

    pub(in crate::method::lz) fn forget(&mut self) {
        self.parser.forget();
        self.codes.forget();
        self.recent = Recent::FIRST;
        self.starts.clear();
    }
}

struct Symbols<'a, 'b> {
    bits: Writer<'a>,
    tables: &'b [Codewords; CODES],
    classes: &'b Classes,
    list: List<'b>,
}

impl Symbols<'_, '_> {
    #[inline(always)]
    fn write_literals(&mut self, literals: &[u8]) {
        self.write_field(fields::LITERAL_COUNT, Field::count(literals.len()));
        let mut class = fields::FIRST_CLASS;
        for &byte in literals {
            self.write(class, byte);
            class = usize::from(self.classes[usize::from(byte)]) % fields::CLASSES;
        }
    }

    #[inline(always)]
    fn write_sequences(&mut self, sequences: &[Sequence]) {
        let mut token_code = fields::TOKENS;
        for (number, &Sequence { literal_len, match_len, kind, offset }) in (1..).zip(sequences) {
            let (literal_len, match_len) = (usize::from(literal_len), usize::from(match_len));
            self.write(token_code, kind.token(literal_len));
            if let Some(more) = literal_len.checked_sub(MANY_LITERALS) {
                self.write_field(fields::MORE_LITERALS, Field::count(more));
            }
            if let Some(code) = kind.offset_code() {
                self.write_field(code, offset);
            }
            let count = if number == sequences.len() { LAST_MATCH } else { match_len - 1 };
            self.write_field(kind.length_code(), Field::count(count));
            token_code = kind.next_token_code();
        }
    }

    #[inline(always)]
    fn write_field(&mut self, code: usize, field: Field) {
        self.write(code, field.symbol);
        self.bits.put(field.raw, field.raw_bits);
    }

    #[inline(always)]
    fn write(&mut self, code: usize, symbol: u8) {
        let table = &self.tables[code];
        self.bits.put(table.codeword(symbol), table.len(symbol));
        self.list.push(code, symbol);
    }
}
