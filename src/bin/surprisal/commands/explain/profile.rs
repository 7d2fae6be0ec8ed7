//! Byte counts along an input of any length, in bounded memory.

use crate::files::Input;
use crate::measure::sample;
use std::io;
use surprisal::stats;

const MAX_WINDOWS: usize = 400;
const FIRST_WINDOW_LEN: u64 = 256;

/// Counting takes longer than reading from the page cache, so no more of a window is counted.
const PIECE_LEN: u64 = 256 << 10;

/// Windows of equal length, which double whenever there would be too many.
pub struct Profile {
    pub window_len: u64,
    pub len: u64,
    windows: Vec<[u64; 256]>,
}

impl Profile {
    pub fn new() -> Self {
        Self { window_len: FIRST_WINDOW_LEN, len: 0, windows: Vec::new() }
    }

    /// What [`Profile::add`] would make of a file's first `len` bytes, except that one piece
    /// stands for each window that is longer than [`PIECE_LEN`].
    pub fn of_file(input: &Input, len: u64) -> io::Result<Self> {
        let window_len = len.div_ceil(MAX_WINDOWS as u64).next_power_of_two().max(FIRST_WINDOW_LEN);
        let (mut buffer, mut progress) = (vec![0; PIECE_LEN as usize], input.progress.clone());
        let count_window = |index: u64| {
            let start = index * window_len;
            let span = window_len.min(len - start);
            // A short last window gets a short piece, so that it weighs no more than it should.
            let piece_len = span.div_ceil(window_len.div_ceil(PIECE_LEN));
            let piece = &mut buffer[..piece_len as usize];
            input.read_exact_at(piece, start + scattered(index, span - piece_len))?;
            progress.advance(span);
            Ok(stats::histogram(piece))
        };
        let windows = (0..len.div_ceil(window_len)).map(count_window).collect::<io::Result<_>>()?;
        Ok(Self { window_len, len, windows })
    }

    pub fn add(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            if self.len == self.window_len * MAX_WINDOWS as u64 {
                self.windows = self.windows.chunks(2).map(sum).collect();
                self.window_len *= 2;
            }
            let index = (self.len / self.window_len) as usize;
            let room = self.window_len - self.len % self.window_len;
            let (now, later) = bytes.split_at(room.min(bytes.len() as u64) as usize);
            self.windows.resize(index + 1, [0; 256]);
            self.windows[index] = sum(&[self.windows[index], stats::histogram(now)]);
            self.len += now.len() as u64;
            bytes = later;
        }
    }

    pub fn counts(&self) -> [u64; 256] {
        sum(&self.windows)
    }

    /// What the counts are estimated from, unless every byte is counted.
    pub fn basis(&self) -> Option<String> {
        sample::label(self.counts().iter().sum(), self.windows.len(), self.len)
    }

    /// The bits a byte of each window.
    pub fn entropies(&self) -> impl Iterator<Item = f64> {
        self.windows.iter().map(|counts| stats::entropy(counts))
    }
}

/// A place up to `room`, by the golden ratio, which falls in step with no period of the content.
/// The first is 0, since the steppers need counts of the first bytes.
fn scattered(index: u64, room: u64) -> u64 {
    let fraction = index.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((u128::from(fraction) * u128::from(room)) >> 64) as u64
}

fn sum(windows: &[[u64; 256]]) -> [u64; 256] {
    std::array::from_fn(|byte| windows.iter().map(|counts| counts[byte]).sum())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merged_windows_keep_their_places_and_counts() {
        let content = [vec![0; 300 << 10], [1, 2, 3, 4].repeat(25 << 10)].concat();
        let mut profile = Profile::new();
        content.chunks(777).for_each(|piece| profile.add(piece));
        assert_eq!((profile.window_len, profile.counts()), (1024, stats::histogram(&content)));
        let entropies: Vec<f64> = profile.entropies().collect();
        assert_eq!(entropies, [vec![0.0; 300], vec![2.0; 100]].concat());
    }

    fn input_with(content: &[u8], len: u64) -> (tempfile::NamedTempFile, Input) {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, content).unwrap();
        file.as_file().set_len(len).unwrap();
        let input = Input::open(file.path(), true).unwrap();
        (file, input)
    }

    #[test]
    fn a_file_gives_the_same_windows_unless_it_shrinks() {
        let content: Vec<u8> = (0..(8 << 20) + 7).map(|at| (at / 1001) as u8).collect();
        let (_file, input) = input_with(&content, content.len() as u64);
        for len in [1, 400 << 14, (400 << 14) + 1, content.len()] {
            let (mut expected, found) =
                (Profile::new(), Profile::of_file(&input, len as u64).unwrap());
            expected.add(&content[..len]);
            assert_eq!((found.window_len, found.len), (expected.window_len, expected.len));
            assert!(found.windows == expected.windows, "{len}");
        }
        let error = Profile::of_file(&input, content.len() as u64 + 1).err().unwrap();
        assert!(error.to_string().contains("shrank"), "{error}");
    }

    #[test]
    fn a_long_file_is_counted_evenly_from_its_first_byte_on() {
        let (_file, input) = input_with(b"x", 1 << 30);
        for (len, counted, basis) in [
            (100 << 20, 100 << 20, None),
            ((100 << 20) + 1, (50 << 20) + 1, Some("52,428,801 bytes from 201 places")),
            (1022 << 20, 1022 << 16, Some("66,977,792 bytes from 256 places")),
        ] {
            let profile = Profile::of_file(&input, len).unwrap();
            assert_eq!((profile.counts()[0], profile.counts()[120]), (counted - 1, 1), "{len}");
            assert_eq!(profile.basis(), basis.map(|basis| format!("a sample of {basis}")));
        }
    }

    #[test]
    fn pieces_fall_in_every_part_of_a_period() {
        for period in [2, 3, 4, 16] {
            let mut hits = [0; 8];
            (0..400).step_by(period).for_each(|index| hits[scattered(index, 8) as usize] += 1);
            assert!(!hits.contains(&0), "{period}: {hits:?}");
        }
    }
}
