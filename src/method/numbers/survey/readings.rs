//! Picks the few ways to read a block that are worth pricing: the width, the byte order, where the
//! first number starts, and how many channels there are.

use super::glance::{Glance, Rated, Reading};
use crate::method::number_type::{Kind, NumberType};
use alloc::{vec, vec::Vec};
use core::cmp::Reverse;

/// The readings of a known type, the likeliest first. Some may come twice.
pub(super) fn of_type(glance: &Glance, number_type: NumberType) -> Vec<Reading> {
    let rated = glance.rate_phases(number_type);
    let (aligned, cheapest) = (rated[0], cheapest(&rated));
    let likeliest = match best_float(&rated).filter(|_| number_type.is_float()) {
        Some(floats) => vec![floats, aligned],
        None => vec![aligned, cheapest, plainest(&rated)],
    };
    let repeating = glance.with_most_repeats(number_type.width, cheapest);
    let all = likeliest.into_iter().map(|it| it.reading).chain(repeating);
    all.map(|it| Reading { number_type, ..it }).collect()
}

/// Every reading of a block whose type is not known.
pub(super) struct Readings {
    /// For each width, the little-endian phases and then the big-endian ones.
    by_width: [Vec<Rated>; NumberType::WIDTHS.len()],
}

impl Readings {
    pub(super) fn rate(glance: &Glance) -> Self {
        let by_width = NumberType::WIDTHS.map(|width| {
            let little_endian = NumberType::new(Kind::Signed, width);
            let mut rated = glance.rate_phases(little_endian);
            if width > 1 {
                rated.extend(glance.rate_phases(little_endian.big_endian()));
            }
            rated
        });
        Self { by_width }
    }

    /// Those that may have the right width, the likeliest first. Some may come twice.
    pub(super) fn likeliest(&self, glance: &Glance) -> Vec<Reading> {
        let mut ranked = self.by_width.each_ref().map(|rated| cheapest(rated));
        ranked.sort_by_key(|it| (it.cost, Reverse(it.reading.number_type.width)));
        let first = ranked[0];
        let record = first.reading.stride * first.reading.number_type.size();
        let is_rival = |&(rank, it): &(usize, Rated)| {
            // The bytes of one wide number may pass for as many channels.
            let size = it.reading.number_type.size();
            let spans_channels = size > first.reading.number_type.size() && record % size == 0;
            rank <= 2 && it.cost <= first.cost * 5 / 4
                || spans_channels && it.cost <= first.cost * 2
        };

        let mut readings = vec![first.reading];
        readings.extend(self.floats().into_iter().flat_map(likely_floats));
        readings.extend([8, 4].into_iter().filter_map(|it| glance.with_most_repeats(it, first)));
        readings.extend(ranked.into_iter().enumerate().filter(is_rival).map(|(_, it)| it.reading));
        readings
    }

    /// The readings of 4 bytes and those of 8, the likelier floats first. Two singles always pass for
    /// a double, but the lower half of a double is seldom an everyday single.
    fn floats(&self) -> [&[Rated]; 2] {
        let [.., singles, doubles] = &self.by_width;
        let are_singles = 2 * most_everyday_floats(singles) > 3 * most_everyday_floats(doubles);
        if are_singles { [singles, doubles] } else { [doubles, singles] }
    }

    /// Other readings of the width that has won, which a glance cannot tell from `winner`. Where only
    /// the lowest byte changes, for one, both byte orders look alike.
    pub(super) fn beside(&self, winner: NumberType) -> Vec<Reading> {
        let rated = self.by_width.iter().find(|it| it[0].reading.number_type.width == winner.width);
        let rated = rated.expect("every width is rated");
        let is_other_order =
            |it: &&Rated| it.reading.number_type.is_big_endian != winner.is_big_endian;
        let other_order = rated.iter().filter(is_other_order).min_by_key(|it| it.cost);
        let other_order = other_order.filter(|it| it.cost <= cheapest(rated).cost * 5 / 4);
        other_order.into_iter().chain([&plainest(rated)]).map(|it| it.reading).collect()
    }
}

fn cheapest(rated: &[Rated]) -> Rated {
    *rated.iter().min_by_key(|it| it.cost).expect("a type has a phase")
}

fn plainest(rated: &[Rated]) -> Rated {
    *rated.iter().min_by_key(|it| it.plain_cost).expect("a type has a phase")
}

/// The best reading as floats in each byte order, since a float's top byte looks the same from
/// either side. Aligned little-endian floats are so usual that their mirror image is left out.
fn likely_floats(rated: &[Rated]) -> impl Iterator<Item = Reading> + use<> {
    let size = rated[0].reading.number_type.size();
    let (little, big) = rated.split_at(size);
    let [little, big] = [little, big].map(|rated| Some(best_float(rated)?.reading));
    let is_aligned = little.is_some_and(|it| it.phase == 0);
    little.into_iter().chain(big.filter(|it| !(is_aligned && it.phase == size - 1)))
}

fn most_everyday_floats(rated: &[Rated]) -> u32 {
    rated.iter().map(|it| it.everyday_floats).max().unwrap_or(0)
}

/// Of the readings that give about the most everyday floats, the cheapest.
fn best_float(rated: &[Rated]) -> Option<Rated> {
    let most = Some(most_everyday_floats(rated)).filter(|&most| most > 0)?;
    rated
        .iter()
        .copied()
        .filter(|it| it.everyday_floats >= most - most / 8)
        .min_by_key(|it| it.cost)
}
