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

/// What the spots of one block showed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sightings {
    /// The spots at which some bytes had been seen before.
    pub(crate) hits: u32,
    /// The spots that begin a long copy of content that was far away.
    far_copies: u32,
}

impl Sightings {
    pub(crate) fn is_mostly_a_far_copy(self) -> bool {
        self.far_copies as usize > SPOTS / 2
    }
}

impl Repeats {
    /// `reach` is a power of two.
    pub(crate) fn new(reach: usize) -> Self {
        Self { reach, table: Vec::new(), len: 0 }
    }

    /// Searches `block` and then remembers it. A copy is far if it is from more than `near` bytes
    /// before the block.
    pub(crate) fn add(&mut self, block: &[u8], near: usize) -> Sightings {
        self.table.resize(2 * self.reach / STRIDE, Entry::default());
        let (mut sightings, far_end) = (Sightings::default(), self.len.saturating_sub(near));
        for part in block.chunks(block.len().div_ceil(SPOTS)) {
            let spot = &part[part.len() / 2..];
            let earlier = |at: usize| self.find(spot.get(at..)?.first_chunk()?);
            if let Some((at, place)) = (0..STRIDE).find_map(|at| Some((at, earlier(at)?))) {
                sightings.hits += 1;
                let goes_on = earlier(at + STRIDE) == Some(place + STRIDE);
                sightings.far_copies += u32::from(goes_on && place < far_end);
            }
            self.remember(part);
        }
        sightings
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

    fn remember(&mut self, part: &[u8]) {
        for at in (self.len.next_multiple_of(STRIDE) - self.len..part.len()).step_by(STRIDE) {
            if let Some(bytes) = part[at..].first_chunk() {
                let (slot, check) = self.fingerprint(bytes);
                self.table[slot] = Entry { check, place: (self.len + at + 1) as u32 };
            }
        }
        self.len += part.len();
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
