//! Few distinct numbers, as a sorted list of them and an index for each.

use super::mapping::flip_negative;
use super::word::Word;
use crate::error::Damage;
use alloc::vec::Vec;
use hashbrown::HashMap;

/// Fills `indices`, and gives the entries in numeric order, unless there are more than `most`.
pub(super) fn build<W: Word>(
    numbers: &[W],
    is_float: bool,
    most: usize,
    indices: &mut [W],
) -> Option<Vec<W>> {
    // Most dictionaries are small. The others grow in one step, since each step hashes them anew.
    const SMALL: usize = 1792;
    let mut arrivals = HashMap::<W, W>::with_capacity(most.min(SMALL));
    for (index, &number) in indices.iter_mut().zip(numbers) {
        if let Some(&arrival) = arrivals.get(&number) {
            *index = arrival;
            continue;
        }
        match arrivals.len() {
            len if len == most => return None,
            SMALL => arrivals.reserve(most - SMALL),
            _ => {}
        }
        *index = W::wrap(arrivals.len() as u64);
        arrivals.insert(number, *index);
    }
    // This puts floats in the order of signed integers, and is its own inverse.
    let flip = |word: W| if is_float { flip_negative(word) } else { word };
    let mut entries: Vec<(W, W)> = arrivals.into_iter().map(|(it, at)| (flip(it), at)).collect();
    entries.sort_unstable_by_key(|&(key, _)| key.signed());
    let mut ranks = alloc::vec![W::ZERO; entries.len()];
    for (rank, (_, arrival)) in entries.iter().enumerate() {
        ranks[arrival.unsigned() as usize] = W::wrap(rank as u64);
    }
    indices.iter_mut().for_each(|index| *index = ranks[index.unsigned() as usize]);
    Some(entries.iter().map(|&(key, _)| flip(key)).collect())
}

/// Replaces each index by its entry.
pub(super) fn look_up<W: Word>(entries: &[W], indices: &mut [W]) -> Result<(), Damage> {
    for index in indices {
        let entry = usize::try_from(index.unsigned()).ok().and_then(|index| entries.get(index));
        *index = *entry.ok_or(Damage("an index is past the end of its dictionary"))?;
    }
    Ok(())
}
