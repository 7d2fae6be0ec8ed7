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
    let mut arrivals = HashMap::<W, W>::with_capacity(most.min(1024));
    for (index, &number) in indices.iter_mut().zip(numbers) {
        *index = match arrivals.get(&number) {
            Some(&arrival) => arrival,
            None if arrivals.len() == most => return None,
            None => {
                let arrival = W::wrap(arrivals.len() as u64);
                arrivals.insert(number, arrival);
                arrival
            }
        };
    }
    let mut entries: Vec<(W, W)> = arrivals.into_iter().collect();
    entries.sort_unstable_by_key(|&(it, _)| if is_float { flip_negative(it) } else { it }.signed());
    let mut ranks = alloc::vec![W::ZERO; entries.len()];
    for (rank, (_, arrival)) in entries.iter().enumerate() {
        ranks[arrival.unsigned() as usize] = W::wrap(rank as u64);
    }
    indices.iter_mut().for_each(|index| *index = ranks[index.unsigned() as usize]);
    Some(entries.iter().map(|&(number, _)| number).collect())
}

/// Replaces each index by its entry.
pub(super) fn look_up<W: Word>(entries: &[W], indices: &mut [W]) -> Result<(), Damage> {
    for index in indices {
        let entry = usize::try_from(index.unsigned()).ok().and_then(|index| entries.get(index));
        *index = *entry.ok_or(Damage("an index is past the end of its dictionary"))?;
    }
    Ok(())
}
