//! A bounded, evenly spread part of an input of any length.

use crate::files::Input;
use crate::ui::units;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, Read};

/// A multiple of every likely record width, so that the seams keep numbers aligned.
const PIECE_LEN: usize = 60 << 10;

/// Nearly all that a pipe holds, so that its writer is woken seldom.
const READ_LEN: usize = 4 * PIECE_LEN;

/// One piece from each stretch of an input, joined.
pub struct Sample {
    pub bytes: Vec<u8>,
    pub input_len: u64,
    max_pieces: usize,
    /// The number of each piece that is kept.
    kept: Vec<u64>,
    /// A stretch is `2^level` pieces long.
    level: u32,
}

impl Sample {
    fn new(max_len: u64) -> Self {
        let max_pieces = max_len.div_ceil(PIECE_LEN as u64).try_into().unwrap_or(usize::MAX).max(2);
        Self { bytes: Vec::new(), input_len: 0, max_pieces, kept: Vec::new(), level: 0 }
    }

    /// Reads the whole input, and shows all of it to `visit`. The sample is the input if
    /// that fits in `max_len`, and otherwise from about half of `max_len` to all of it.
    pub fn scan(
        mut input: impl Read,
        max_len: u64,
        mut visit: impl FnMut(&[u8]),
    ) -> io::Result<Self> {
        let (mut sample, mut bytes) = (Self::new(max_len), Vec::with_capacity(READ_LEN));
        loop {
            bytes.clear();
            input.by_ref().take(READ_LEN as u64).read_to_end(&mut bytes)?;
            visit(&bytes);
            bytes.chunks(PIECE_LEN).for_each(|piece| sample.offer(piece));
            if bytes.len() < READ_LEN {
                return Ok(sample);
            }
        }
    }

    /// Gives what [`Sample::scan`] would, but of a long file reads only the pieces that it keeps.
    pub fn skim(input: &mut Input, max_len: u64) -> io::Result<Self> {
        let Some(input_len) = input.file_len().filter(|&len| len > max_len) else {
            return Self::scan(input, max_len, |_| ());
        };
        let mut sample = Self { input_len, ..Self::new(max_len) };
        let pieces = input_len.div_ceil(PIECE_LEN as u64);
        loop {
            let stretches = 0..pieces.div_ceil(1 << sample.level);
            let chosen = stretches.map(|stretch| sample.chosen(stretch << sample.level));
            let chosen = chosen.filter(|&piece| piece < pieces);
            sample.kept = chosen.take(sample.max_pieces.saturating_add(1)).collect();
            if sample.kept.len() <= sample.max_pieces {
                break;
            }
            sample.level += 1;
        }
        for offset in sample.kept.iter().map(|piece| piece * PIECE_LEN as u64) {
            let start = sample.bytes.len();
            sample.bytes.resize(start + (input_len - offset).min(PIECE_LEN as u64) as usize, 0);
            input.read_exact_at(&mut sample.bytes[start..], offset)?;
        }
        Ok(sample)
    }

    /// The piece that stands for the stretch that `piece` is in. Its place there looks random,
    /// since a fixed one would fall in step with the slices of a scan or the layers of a model.
    /// It is always the choice of one of the stretch's halves, so stretches can be joined.
    fn chosen(&self, piece: u64) -> u64 {
        (1..=self.level).rev().fold(piece >> self.level, |stretch, level| {
            2 * stretch + BuildHasherDefault::<DefaultHasher>::new().hash_one((stretch, level)) % 2
        })
    }

    fn offer(&mut self, piece: &[u8]) {
        let number = self.input_len / PIECE_LEN as u64;
        if self.chosen(number) == number {
            self.bytes.extend_from_slice(piece);
            self.kept.push(number);
        }
        self.input_len += piece.len() as u64;
        while self.kept.len() > self.max_pieces {
            self.level += 1;
            self.retain(|sample, index| sample.chosen(sample.kept[index]) == sample.kept[index]);
        }
    }

    /// Drops pieces evenly, down to `max_len` bytes.
    pub fn thin(&mut self, max_len: usize) {
        let (have, want) = (self.kept.len(), max_len / PIECE_LEN);
        self.retain(|_, index| index * want % have < want);
    }

    fn retain(&mut self, keep: impl Fn(&Self, usize) -> bool) {
        let pieces = self.pieces().zip(&self.kept).enumerate();
        let pieces = pieces.filter(|&(index, _)| keep(self, index)).map(|(_, piece)| piece);
        let (bytes, kept): (Vec<&[u8]>, Vec<u64>) = pieces.unzip();
        (self.bytes, self.kept) = (bytes.concat(), kept);
    }

    pub fn pieces(&self) -> impl Iterator<Item = &[u8]> {
        self.bytes.chunks(PIECE_LEN)
    }

    /// What to call it, unless it is the whole input.
    pub fn label(&self) -> Option<String> {
        label(self.bytes.len() as u64, self.kept.len(), self.input_len)
    }
}

/// What to call `len` bytes from so many `places` of an input, unless they are all of it.
pub fn label(len: u64, places: usize, input_len: u64) -> Option<String> {
    let places = units::plural(places as u64, "place");
    (len < input_len).then(|| format!("a sample of {} bytes from {places}", units::count(len)))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Content in which each piece is its own number, repeated.
    fn numbered(len: usize) -> Vec<u8> {
        (0..len).map(|at| (at / PIECE_LEN) as u8).collect()
    }

    fn numbers(sample: &Sample) -> Vec<u8> {
        sample.bytes.iter().copied().step_by(PIECE_LEN).collect()
    }

    #[test]
    fn seeking_and_reading_keep_the_same_pieces() {
        let max_len = 4 * PIECE_LEN;
        for len in [0, 1, max_len, max_len + 1, 8 * PIECE_LEN, 27 * PIECE_LEN + 5] {
            let (content, file) = (numbered(len), tempfile::NamedTempFile::new().unwrap());
            std::fs::write(&file, &content).unwrap();
            let scanned = Sample::scan(&content[..], max_len as u64, |_| ()).unwrap();
            let mut input = Input::open(file.path(), true).unwrap();
            let skimmed = Sample::skim(&mut input, max_len as u64).unwrap();
            assert!(scanned.bytes == skimmed.bytes, "{len}");
            assert_eq!([scanned.input_len, skimmed.input_len], [len as u64; 2]);
            assert_eq!(scanned.label().is_none(), len <= max_len);
            assert!((len.min(max_len / 2)..=max_len).contains(&scanned.bytes.len()));
        }
    }

    #[test]
    fn each_stretch_gives_one_piece_but_not_in_step() {
        let content = numbered(128 * PIECE_LEN);
        let mut sample = Sample::scan(&content[..], 16 * PIECE_LEN as u64, |_| ()).unwrap();
        let kept = numbers(&sample);
        assert!(kept.iter().map(|piece| piece / 8).eq(0..16), "{kept:?}");
        assert!(kept.iter().any(|piece| piece % 8 != kept[0]), "{kept:?}");
        sample.thin(4 * PIECE_LEN);
        assert_eq!(numbers(&sample), [kept[0], kept[4], kept[8], kept[12]]);
    }
}
