//! Byte counts along an input of any length, in bounded memory.

use crate::files::Input;
use rayon::prelude::*;
use std::io;
use std::sync::Mutex;
use surprisal::stats;

const MAX_WINDOWS: usize = 400;
const FIRST_WINDOW_LEN: u64 = 256;

/// A core's turn at a file. Turns are taken in order, so that a disk still sees one sweep.
const TURN_LEN: usize = 4 << 20;

/// Few enough bytes to be still in the cache when they are counted.
const READ_LEN: usize = 128 << 10;

const NO_PANIC: &str = "adding counts does not panic";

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

    /// What [`Profile::add`] would make of a file's first `len` bytes, but counted on every core.
    pub fn of_file(input: &Input, len: u64) -> io::Result<Self> {
        let window_len = len.div_ceil(MAX_WINDOWS as u64).next_power_of_two().max(FIRST_WINDOW_LEN);
        let windows: Vec<_> = (0..len.div_ceil(window_len)).map(|_| Mutex::new([0; 256])).collect();
        // Both are powers of two, so no read straddles two windows.
        let read_len = window_len.min(READ_LEN as u64) as usize;
        let start = || (vec![0; read_len], input.progress.clone());
        let turns = (0..len).step_by(TURN_LEN).par_bridge();
        turns.try_for_each_init(start, |(buffer, progress), turn| {
            for offset in (turn..len.min(turn + TURN_LEN as u64)).step_by(read_len) {
                let bytes = &mut buffer[..(len - offset).min(read_len as u64) as usize];
                input.read_exact_at(bytes, offset)?;
                let counts = stats::histogram(bytes);
                let mut window = windows[(offset / window_len) as usize].lock().expect(NO_PANIC);
                *window = sum(&[*window, counts]);
                progress.advance(bytes.len() as u64);
            }
            io::Result::Ok(())
        })?;
        let windows = windows.into_iter().map(|window| window.into_inner().expect(NO_PANIC));
        Ok(Self { window_len, len, windows: windows.collect() })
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

    /// The bits a byte of each window.
    pub fn entropies(&self) -> impl Iterator<Item = f64> {
        self.windows.iter().map(|counts| stats::entropy(counts))
    }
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

    #[test]
    fn a_file_gives_the_same_windows_unless_it_shrinks() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let content: Vec<u8> = (0..2 * TURN_LEN + 7).map(|at| (at / 1001) as u8).collect();
        std::fs::write(&file, &content).unwrap();
        let input = Input::open(file.path()).unwrap();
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
}
