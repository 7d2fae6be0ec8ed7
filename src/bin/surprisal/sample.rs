//! A bounded, evenly spread part of an input of any length.

use crate::files::Input;
use crate::units;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, Read, Seek, SeekFrom};

/// A multiple of every likely record width, so that the seams keep numbers aligned.
const PIECE_LEN: usize = 60 << 10;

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
    /// Reads the whole input, and shows each piece of it to `visit`. The sample is the input if
    /// that fits in `max_len`, and otherwise from about half of `max_len` to all of it.
    pub fn scan(input: impl Read, max_len: u64, visit: impl FnMut(&[u8])) -> io::Result<Self> {
        Self::take(input, max_len, visit, |_, _| Ok(0))
    }

    /// Like [`Sample::scan`], but seeks past what it does not keep where it can.
    pub fn skim(input: &mut Input, max_len: u64) -> io::Result<Self> {
        let Some(file_len) = input.heritage().map(|file| file.len()) else {
            return Self::scan(input, max_len, |_| ());
        };
        let skip = |input: &mut &mut Input, len: u64| {
            let position = input.stream_position()?;
            let len = len.min(file_len.saturating_sub(position));
            input.seek(SeekFrom::Start(position + len)).map(|_| len)
        };
        Self::take(input, max_len, |_| (), skip)
    }

    fn take<R: Read>(
        mut input: R,
        max_len: u64,
        mut visit: impl FnMut(&[u8]),
        mut skip: impl FnMut(&mut R, u64) -> io::Result<u64>,
    ) -> io::Result<Self> {
        let max_pieces = max_len.div_ceil(PIECE_LEN as u64).try_into().unwrap_or(usize::MAX).max(2);
        let mut sample =
            Self { bytes: Vec::new(), input_len: 0, max_pieces, kept: Vec::new(), level: 0 };
        let mut piece = Vec::with_capacity(PIECE_LEN);
        loop {
            piece.clear();
            input.by_ref().take(PIECE_LEN as u64).read_to_end(&mut piece)?;
            visit(&piece);
            sample.offer(&piece);
            if piece.len() < PIECE_LEN {
                return Ok(sample);
            }
            sample.input_len += skip(&mut input, sample.unwanted())?;
        }
    }

    /// The piece that stands for the stretch that `piece` is in. Its place there looks random,
    /// since a fixed one would fall in step with the slices of a scan or the layers of a model.
    /// It is always the choice of one of the stretch's halves, so stretches can be joined.
    fn chosen(&self, piece: u64) -> u64 {
        (1..=self.level).rev().fold(piece >> self.level, |stretch, level| {
            2 * stretch + BuildHasherDefault::<DefaultHasher>::new().hash_one((stretch, level)) % 2
        })
    }

    /// The bytes up to the next piece to keep.
    fn unwanted(&self) -> u64 {
        let next = self.input_len / PIECE_LEN as u64;
        let here = self.chosen(next);
        let wanted = if here >= next { here } else { self.chosen(next + (1 << self.level)) };
        (wanted * PIECE_LEN as u64).saturating_sub(self.input_len)
    }

    fn offer(&mut self, piece: &[u8]) {
        if !piece.is_empty() && self.unwanted() == 0 {
            self.bytes.extend_from_slice(piece);
            self.kept.push(self.input_len / PIECE_LEN as u64);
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
        let pieces = self.bytes.chunks(PIECE_LEN).zip(&self.kept).enumerate();
        let pieces = pieces.filter(|&(index, _)| keep(self, index)).map(|(_, piece)| piece);
        let (bytes, kept): (Vec<&[u8]>, Vec<u64>) = pieces.unzip();
        (self.bytes, self.kept) = (bytes.concat(), kept);
    }

    pub fn is_whole(&self) -> bool {
        self.bytes.len() as u64 == self.input_len
    }

    /// What to call it, unless it is the whole input.
    pub fn label(&self) -> Option<String> {
        let len = units::count(self.bytes.len() as u64);
        let places = units::plural(self.kept.len() as u64, "place");
        (!self.is_whole()).then(|| format!("a sample of {len} bytes from {places}"))
    }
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
            let mut input = Input::open(file.path()).unwrap();
            let skimmed = Sample::skim(&mut input, max_len as u64).unwrap();
            assert_eq!(numbers(&scanned), numbers(&skimmed));
            assert_eq!([scanned.input_len, skimmed.input_len], [len as u64; 2]);
            assert_eq!(scanned.is_whole(), len <= max_len);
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
