//! The raw bits of a binned list: the place of each word in its bin.
//!
//! Several short fields share one load or store of 64 bits. The loops are scalar, since looking up a
//! bin for each lane of a vector takes longer than all the rest.

use super::bin_table::{Bins, put_wide};
use super::output::Output;
use super::word::Word;
use crate::bits::lsb::{BitReader, BitWriter, MAX_BITS, load_le};
use crate::cpu::Cpu;
use crate::error::Damage;

/// Writes the places of `words`, whose bins are `symbols`, and gives the bytes that they take.
/// `out` has eight bytes more than that.
pub(super) fn write<W: Word>(
    cpu: Cpu,
    bins: &Bins<W>,
    symbols: &[u8],
    words: &[W],
    out: &mut [u8],
) -> usize {
    without_gathers(
        cpu,
        #[inline(always)]
        || match group_len(bins, symbols) {
            4 => write_groups::<W, 4>(bins, symbols, words, out),
            _ => write_groups::<W, 1>(bins, symbols, words, out),
        },
    )
}

/// Reads a word for each of `symbols` from the front of `input`, and gives the rest of that.
pub(super) fn read<'a, W: Word, O: Output<W>>(
    cpu: Cpu,
    bins: &Bins<W>,
    symbols: &[u8],
    input: &'a [u8],
    words: &mut [W],
) -> Result<&'a [u8], Damage> {
    let bits_read = without_gathers(
        cpu,
        #[inline(always)]
        || match group_len(bins, symbols) {
            _ if !bins.has_raw_bits() => {
                let mut output = O::default();
                for (word, &symbol) in words.iter_mut().zip(symbols) {
                    output.put(bins.lowest(symbol), word);
                }
                0
            }
            4 => read_groups::<W, 4, O>(bins, symbols, input, words),
            2 => read_groups::<W, 2, O>(bins, symbols, input, words),
            _ => read_groups::<W, 1, O>(bins, symbols, input, words),
        },
    );
    let mut reader = BitReader::new(input);
    reader.skip(bits_read as u32);
    reader.finish()
}

/// Runs `work` with the bit instructions that come with AVX2. Given AVX-512, the compiler would turn
/// its table look-ups into gathers, which are slower.
#[inline(always)]
pub(super) fn without_gathers<R>(cpu: Cpu, work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    let cpu = cpu.avx2().map_or(cpu, Cpu::Avx2);
    cpu.vectorize(work)
}

/// How many fields nearly always fit in one load, to judge by a few. It changes only the speed.
fn group_len<W: Word>(bins: &Bins<W>, symbols: &[u8]) -> usize {
    let nearly_all_fit = |len: usize| {
        let groups = symbols.chunks(len).step_by(symbols.len().div_ceil(32 * len));
        let bits = groups.map(|group| group.iter().map(|&symbol| bins.bits(symbol)).sum::<u32>());
        bits.filter(|&bits| bits > MAX_BITS).count() <= 1
    };
    [4, 2].into_iter().find(|&len| nearly_all_fit(len)).unwrap_or(1)
}

#[inline(always)]
fn write_groups<W: Word, const GROUP: usize>(
    bins: &Bins<W>,
    symbols: &[u8],
    words: &[W],
    out: &mut [u8],
) -> usize {
    let mut writer = BitWriter::new(out);
    let place = |word: W, symbol: u8| word.minus(bins.lowest(symbol)).unsigned();
    let (word_groups, last_words) = words.as_chunks::<GROUP>();
    let (symbol_groups, last_symbols) = symbols.as_chunks::<GROUP>();
    for (words, symbols) in word_groups.iter().zip(symbol_groups) {
        let (mut fields, mut total) = (0, 0);
        for (&word, &symbol) in words.iter().zip(symbols) {
            fields |= place(word, symbol).wrapping_shl(total);
            total += bins.bits(symbol);
        }
        if total <= MAX_BITS {
            writer.put(fields, total);
        } else {
            for (&word, &symbol) in words.iter().zip(symbols) {
                put_wide(&mut writer, place(word, symbol), bins.bits(symbol));
            }
        }
    }
    for (&word, &symbol) in last_words.iter().zip(last_symbols) {
        put_wide(&mut writer, place(word, symbol), bins.bits(symbol));
    }
    writer.finish()
}

/// Gives how many bits it has read. If `input` has fewer, the words mean nothing.
#[inline(always)]
fn read_groups<W: Word, const GROUP: usize, O: Output<W>>(
    bins: &Bins<W>,
    symbols: &[u8],
    input: &[u8],
    words: &mut [W],
) -> usize {
    let (mut output, mut position) = (O::default(), 0);
    // Where few words have raw bits, many groups lie in the last eight bytes.
    let end_start = input.len().saturating_sub(8);
    let end = load_le(input, end_start);
    let (word_groups, last_words) = words.as_chunks_mut::<GROUP>();
    let (symbol_groups, last_symbols) = symbols.as_chunks::<GROUP>();
    for (words, symbols) in word_groups.iter_mut().zip(symbol_groups) {
        let widths: [u32; GROUP] = core::array::from_fn(|at| bins.bits(symbols[at]));
        let total: u32 = widths.iter().sum();
        if total <= MAX_BITS {
            let mut fields = match input.get(position / 8..position / 8 + 8) {
                Some(bytes) => load_le(bytes, 0) >> (position % 8),
                None => end.wrapping_shr((position - 8 * end_start) as u32),
            };
            for at in 0..GROUP {
                let place = W::wrap(fields & ((1 << widths[at]) - 1));
                output.put(bins.lowest(symbols[at]).plus(place), &mut words[at]);
                fields >>= widths[at];
            }
        } else {
            (output, _) = read_singly(bins, symbols, input, position, output, words);
        }
        position += total as usize;
    }
    read_singly(bins, last_symbols, input, position, output, last_words).1
}

/// For fields of any width. Gives the output back, and the position after them.
#[cold]
#[inline(never)]
fn read_singly<W: Word, O: Output<W>>(
    bins: &Bins<W>,
    symbols: &[u8],
    input: &[u8],
    mut position: usize,
    mut output: O,
    words: &mut [W],
) -> (O, usize) {
    for (word, &symbol) in words.iter_mut().zip(symbols) {
        let [low, high] = [0, 8].map(|ahead| u128::from(load_le(input, position / 8 + ahead)));
        let place = (high << 64 | low) >> (position % 8) & ((1 << bins.bits(symbol)) - 1);
        output.put(bins.lowest(symbol).plus(W::wrap(place as u64)), word);
        position += bins.bits(symbol) as usize;
    }
    (output, position)
}
