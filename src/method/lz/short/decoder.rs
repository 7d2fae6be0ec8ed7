//! Reads a short block's sequences, and carries out each as it comes.

use super::super::history::{History, Window};
use super::bits::Reader;
use super::code::{Lookup, QUICK_BITS};
use super::codes::{Codes, List};
use super::fields::{self, CODES, Classes, Kind, LAST_MATCH, MANY_LITERALS, PIECE_LEN};
use super::prior::Prior;
use super::recent::{Recent, Starts};
use crate::bits::scratch;
use crate::cpu::Cpu;
use crate::error::Damage;
use alloc::vec::Vec;
use core::hint::select_unpredictable as select;

const TOO_LONG: Damage = Damage("a match runs past the end of its piece");
const TOO_FAR: Damage = Damage("a match starts outside the history");

/// A distance with this many raw bits lies outside any history, so no more are read. One refill
/// then serves a whole sequence.
const MOST_RAW_BITS: u32 = 24;
const _: () = assert!(3 * QUICK_BITS + MOST_RAW_BITS as usize <= 56);

/// Bytes are copied this many at a time, which the history's slack allows.
const WIDE: usize = 32;

pub(in crate::method::lz) struct Decoder {
    cpu: Cpu,
    codes: Codes<Lookup>,
    recent: Recent,
    starts: Starts,
    literals: Vec<u8>,
}

impl Decoder {
    pub(in crate::method::lz) fn new(cpu: Cpu) -> Self {
        let (starts, literals) = (Starts::new(), Vec::new());
        Self { cpu, codes: Codes::new(), recent: Recent::FIRST, starts, literals }
    }

    /// The most heap that it takes.
    pub(in crate::method::lz) const MEMORY: usize = Codes::<Lookup>::MEMORY + PIECE_LEN + WIDE;

    /// The payload opens with `flag_bits` bits that are not the pieces'.
    pub(in crate::method::lz) fn decode(
        &mut self,
        prior: &Prior,
        history: &mut History,
        (payload, flag_bits): (&[u8], u32),
        out: &mut [u8],
    ) -> Result<(), Damage> {
        self.cpu.vectorize(
            #[inline(always)]
            move || {
                let mut spare = [0; 8];
                let mut bits = Reader::new(payload, &mut spare);
                bits.refill();
                bits.skip(flag_bits);
                for stretch in out.chunks_mut(history.max_piece()) {
                    history.slide_for(stretch.len());
                    for piece in stretch.chunks_mut(PIECE_LEN) {
                        bits = self.decode_piece(prior, history, bits, piece)?;
                    }
                }
                bits.finish(payload.len())
            },
        )
    }

    #[inline(always)]
    fn decode_piece<'a>(
        &mut self,
        prior: &Prior,
        history: &mut History,
        bits: Reader<'a>,
        piece: &mut [u8],
    ) -> Result<Reader<'a>, Damage> {
        let len = piece.len();
        let mut window = history.extend_short(len);
        let end = window.start + len;
        let (tables, list) = self.codes.begin_piece(prior, &prior.lookups, len);
        let mut symbols = Symbols { bits, tables, classes: &prior.classes, list };
        if self.literals.len() < len + WIDE {
            scratch(&mut self.literals, len.next_power_of_two() + WIDE);
        }
        let literals = symbols.read_literals(len, &mut self.literals)?;
        self.recent = fill(&mut symbols, literals, self.recent, &self.starts, &mut window, end)?;
        piece.copy_from_slice(&window.bytes[window.start..end]);
        let bits = symbols.bits;
        self.codes.listed = symbols.list.len;
        Ok(bits)
    }

    /// Comes before every block, whatever its layout.
    pub(in crate::method::lz) fn begin_block(&mut self, history: &History) {
        self.starts.begin_block(history.content_so_far());
    }

    /// Comes after a block of `len` bytes that did not shrink, whatever layout was tried.
    pub(in crate::method::lz) fn note_learned(&mut self, len: usize) {
        self.codes.note_learned(len);
    }

    pub(in crate::method::lz) fn forget(&mut self) {
        self.codes.forget();
        self.recent = Recent::FIRST;
        self.starts.clear();
    }
}

struct Symbols<'a, 'b> {
    bits: Reader<'a>,
    tables: &'b [Lookup; CODES],
    classes: &'b Classes,
    list: List<'b>,
}

impl Symbols<'_, '_> {
    #[inline(always)]
    fn read(&mut self, code: usize) -> u8 {
        let (symbol, _) = self.tables[code].read(&mut self.bits, self.classes);
        self.list.push(code, symbol);
        symbol
    }

    /// Gives the piece's literals, and [`WIDE`] leftovers after them.
    #[inline(always)]
    fn read_literals<'c>(&mut self, most: usize, buffer: &'c mut [u8]) -> Result<&'c [u8], Damage> {
        self.bits.refill();
        let count = self.read_count(fields::LITERAL_COUNT);
        if count > most {
            return Err(Damage("a piece has more literals than bytes"));
        }
        let mut class = fields::FIRST_CLASS;
        for (number, byte) in buffer[..count].iter_mut().enumerate() {
            if number % 4 == 0 {
                self.bits.refill();
            }
            let code = class;
            (*byte, class) = self.tables[code].read(&mut self.bits, self.classes);
            self.list.push(code, *byte);
        }
        Ok(&buffer[..count + WIDE])
    }

    #[inline(always)]
    fn read_count(&mut self, code: usize) -> usize {
        let symbol = usize::from(self.read(code));
        let Some(high) = symbol.checked_sub(fields::DIRECT_COUNTS) else { return symbol };
        self.bits.refill();
        let raw = self.bits.take(fields::COUNT_RAW_BITS) as usize;
        self.bits.refill();
        fields::DIRECT_COUNTS + (high << fields::COUNT_RAW_BITS | raw)
    }
}

/// Fills `window` from its start to `end`, and gives the recent offsets after that.
#[inline(always)]
fn fill(
    symbols: &mut Symbols<'_, '_>,
    mut literals: &[u8],
    mut recent: Recent,
    starts: &Starts,
    window: &mut Window<'_, &mut [u8]>,
    end: usize,
) -> Result<Recent, Damage> {
    let (dictionary, bytes) = (window.dictionary, &mut *window.bytes);
    let dictionary_end = (window.start as u64).wrapping_sub(window.content_before.into());
    let (mut at, mut token_code) = (window.start, fields::TOKENS);
    let mut to_match = end - at - (literals.len() - WIDE);
    while to_match > 0 {
        symbols.bits.refill();
        let token = symbols.read(token_code);
        let kind = Kind::of_token(token);
        let mut literal_len = usize::from(token) & MANY_LITERALS;
        if literal_len == MANY_LITERALS {
            literal_len += symbols.read_count(fields::MORE_LITERALS);
            symbols.bits.refill();
        }
        if literal_len + WIDE > literals.len() {
            return Err(Damage("a sequence takes more literals than its piece has"));
        }
        copy_wide(literals, &mut bytes[at..], literal_len);
        (literals, at) = (&literals[literal_len..], at + literal_len);

        let offset = match kind.offset_code() {
            None => recent.get(kind).into(),
            Some(code) => {
                // The kinds come in no order that a branch could learn, so all are worked out.
                let symbol = symbols.read(code);
                let is_distance = kind as u8 >= Kind::Distance as u8;
                let raw_bits =
                    select(is_distance, fields::distance_raw_bits(symbol), 0).min(MOST_RAW_BITS);
                let distance = fields::distance(symbol, symbols.bits.take(raw_bits));
                let to_dictionary = (at as u64).wrapping_sub(dictionary_end);
                let aligned = starts.offset(symbol).into();
                select(
                    is_distance,
                    distance + select(kind == Kind::Dictionary, to_dictionary, 0),
                    select(kind == Kind::Step, recent.after_step(symbol), aligned),
                )
            }
        };
        let count = symbols.read_count(kind.length_code());
        let len = select(count == LAST_MATCH, to_match, count + 1);
        to_match = to_match.checked_sub(len).ok_or(TOO_LONG)?;
        if offset.wrapping_sub(1) >= (dictionary.len() + at) as u64 {
            return Err(TOO_FAR);
        }
        copy_match(dictionary, bytes, at, offset as usize, len);
        recent.note(kind, offset as u32);
        at += len;
        token_code = kind.next_token_code();
    }
    copy_wide(literals, &mut bytes[at..], end - at);
    Ok(recent)
}

/// Copies `len` bytes, and up to [`WIDE`] more. Those land past the end of the content so far,
/// where they are overwritten or never read.
#[inline(always)]
fn copy_wide(source: &[u8], target: &mut [u8], len: usize) {
    target[..WIDE].copy_from_slice(&source[..WIDE]);
    let mut done = WIDE;
    while done < len {
        target[done..][..WIDE].copy_from_slice(&source[done..][..WIDE]);
        done += WIDE;
    }
}

#[inline(always)]
fn copy_match(dictionary: &[u8], bytes: &mut [u8], at: usize, offset: usize, len: usize) {
    let (before, target) = bytes.split_at_mut(at);
    let source = match at.checked_sub(offset) {
        Some(from) => &before[from..],
        None => &dictionary[dictionary.len() + at - offset..],
    };
    // Most matches are this short, so a second stride is cheaper than a branch on the length.
    match (source.first_chunk::<{ 2 * WIDE }>(), target.first_chunk_mut()) {
        (Some(source), Some(target)) if len <= 2 * WIDE => *target = *source,
        _ if len + WIDE <= source.len() => copy_wide(source, target, len),
        _ => copy_exactly(dictionary, bytes, at, offset, len),
    }
}

/// For a match that may overlap itself, or run on from the dictionary into the content.
#[inline(never)]
fn copy_exactly(dictionary: &[u8], bytes: &mut [u8], mut at: usize, offset: usize, len: usize) {
    let end = at + len;
    if offset > at {
        let source = &dictionary[dictionary.len() + at - offset..];
        let part = source.len().min(len);
        bytes[at..at + part].copy_from_slice(&source[..part]);
        at += part;
    }
    let from = at.saturating_sub(offset);
    while at < end {
        let part = (at - from).min(end - at);
        bytes.copy_within(from..from + part, at);
        at += part;
    }
}
