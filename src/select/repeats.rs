//! Notices long repeats for a few microseconds a block, where finding them all would take a parse.
//!
//! It keeps a fingerprint of one place in every [`STRIDE`]. Trying that many neighbouring places of
//! later content is then sure to meet one of them, if that content is a copy.

use alloc::vec::Vec;

const STRIDE: usize = 1024;

/// The bytes of a fingerprint.
const PRINT_LEN: usize = 32;

/// How many spots of each block are searched.
const SPOTS: usize = 4;

pub(crate) struct Repeats {
    /// Content further back than this does not count.
    reach: usize,
    /// Empty until there is content.
    table: Vec<Entry>,
    /// The content so far.
    len: usize,
}

#[derive(Clone, Copy, Default)]
struct Entry {
    check: u32,
    /// One past where its bytes start, so that 0 is none.
    place: u32,
}

impl Repeats {
    /// `reach` is a power of two.
    pub(crate) fn new(reach: usize) -> Self {
        Self { reach, table: Vec::new(), len: 0 }
    }

    /// At how many spots of the `block` that is to be added next some bytes have been seen before.
    pub(crate) fn hits(&self, block: &[u8]) -> usize {
        (0..SPOTS).filter(|&spot| self.distances(block, spot, 1).next().is_some()).count()
    }

    /// If the `block` that is to be added next is one copy of earlier content, how far back the
    /// nearest original is.
    pub(crate) fn copy_distance(&self, block: &[u8]) -> Option<usize> {
        // Fingerprints overwrite each other, so a copy may miss several in a row.
        const STRIDES: usize = 8;
        // More hits than this are from short repeats.
        const MOST_HITS: usize = 64;
        let [first, others @ ..]: [Vec<usize>; SPOTS] = core::array::from_fn(|spot| {
            self.distances(block, spot, STRIDES).take(MOST_HITS).collect()
        });
        let is_everywhere = |distance: &usize| others.iter().all(|found| found.contains(distance));
        first.into_iter().filter(is_everywhere).min()
    }

    /// How far back the bytes were seen that start within some `strides` of a `spot` of `block`.
    #[inline]
    fn distances(&self, block: &[u8], spot: usize, strides: usize) -> impl Iterator<Item = usize> {
        let start = block.len() / SPOTS * spot;
        let searched = if self.table.is_empty() { 0 } else { strides * STRIDE };
        let prints = block[start..].windows(PRINT_LEN).take(searched).zip(self.len + start..);
        prints.filter_map(|(bytes, at)| Some(at - self.find(bytes.first_chunk()?)?))
    }

    /// Where `bytes` were last remembered.
    #[inline]
    fn find(&self, bytes: &[u8; PRINT_LEN]) -> Option<usize> {
        let (slot, check) = self.fingerprint(bytes);
        let entry = self.table[slot];
        if entry.check != check {
            return None;
        }
        (entry.place as usize).checked_sub(1).filter(|place| self.len - place <= self.reach)
    }

    pub(crate) fn add(&mut self, block: &[u8]) {
        self.table.resize(2 * self.reach / STRIDE, Entry::default());
        for at in (self.len.next_multiple_of(STRIDE) - self.len..block.len()).step_by(STRIDE) {
            if let Some(bytes) = block[at..].first_chunk() {
                let (slot, check) = self.fingerprint(bytes);
                self.table[slot] = Entry { check, place: (self.len + at + 1) as u32 };
            }
        }
        self.len += block.len();
    }

    #[inline]
    fn fingerprint(&self, bytes: &[u8; PRINT_LEN]) -> (usize, u32) {
        let words = bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
        let folded = words.fold(0_u64, |folded, word| folded.rotate_left(19).wrapping_add(word));
        let hash = (folded ^ folded >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((hash >> 40) as usize & (self.table.len() - 1), (hash >> 8) as u32)
    }

    pub(crate) fn forget(&mut self) {
        self.table.clear();
        self.len = 0;
    }

    /// Gives up the table's memory, unless the table is in use.
    pub(crate) fn release_if_empty(&mut self) -> impl Send + use<> {
        self.table.is_empty().then(|| core::mem::take(&mut self.table))
    }
}
