//! Byte counts along an input of any length, in bounded memory.

use surprisal::stats;

const MAX_WINDOWS: usize = 400;

/// Windows of equal length, which double whenever there would be too many.
pub struct Profile {
    pub window_len: u64,
    pub len: u64,
    windows: Vec<[u64; 256]>,
}

impl Profile {
    pub fn new() -> Self {
        Self { window_len: 256, len: 0, windows: Vec::new() }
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
}
