//! Jacobs' SLMN, and JAKE, which is SLMN in other bases.
//!
//! Symbols go down a tree by falling weight, each to the level that is nearest to its
//! probability plus a share of what the earlier symbols were given too little or too much.
//! Two guards are not in the dissertation: no symbol goes below its Shannon length, or the descent
//! may never end, and none takes space that the later ones need, or the code may overflow.

use super::{PrefixCode, by_falling_weight};
use crate::error::Error;
use crate::stats::precise_log2;
use crate::symbol::alphabet;
use crate::symbol::codeword::{BASES, check_base};

/// How [SLMN](PrefixCode::slmn) passes on the difference between the probability of the symbols
/// placed and the code space that they got.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Averaging {
    /// Spare space is shared among the symbols left, and a debt falls on the next one alone.
    /// This is Jacobs' main variant.
    #[default]
    Surplus,
    /// The next symbol gets the whole difference.
    Never,
    /// A debt is shared too. On large alphabets this gives the shortest codes of the three.
    Always,
}

impl PrefixCode {
    /// The code of Jacobs' Sort Linear Method Nivellate, which is within a bit of the entropy.
    /// The symbols are sorted by comparison, where Jacobs sorts them into buckets.
    ///
    /// # Errors
    ///
    /// As for [`huffman`](Self::huffman).
    pub fn slmn(weights: &[u64], averaging: Averaging) -> Result<Self, Error> {
        Ok(Source::new(weights)?.place(2, averaging))
    }

    /// Jacobs' JAKE: the SLMN code in whichever base from 2 to 16 takes the fewest bits, the
    /// smaller base on a tie.
    ///
    /// ```
    /// use surprisal::symbol::PrefixCode;
    ///
    /// let code = PrefixCode::jake(&[34, 11, 11, 11, 11, 11, 11])?;
    /// assert_eq!(code.base(), 3);
    /// assert_eq!(code.codeword(6).unwrap().to_string(), "22");
    /// # Ok::<(), surprisal::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`huffman`](Self::huffman).
    #[expect(clippy::missing_panics_doc, reason = "no argument can cause one")]
    pub fn jake(weights: &[u64]) -> Result<Self, Error> {
        let source = Source::new(weights)?;
        let cost = |code: &Self| {
            let digits = code.digits_for(weights).expect("each weight has a codeword");
            digits * u128::from(precise_log2(code.base().into()))
        };
        let codes = BASES.map(|base| source.place(base, Averaging::Surplus));
        Ok(codes.min_by_key(cost).expect("there are bases"))
    }

    /// The [JAKE](Self::jake) code in a given base, from 2 to 16.
    ///
    /// # Errors
    ///
    /// As for [`huffman`](Self::huffman), or the base is out of range.
    pub fn jake_in_base(weights: &[u64], base: u8) -> Result<Self, Error> {
        check_base(base)?;
        Ok(Source::new(weights)?.place(base, Averaging::Surplus))
    }
}

struct Source<'a> {
    weights: &'a [u64],
    total: u128,
    order: alloc::vec::Vec<usize>,
}

impl<'a> Source<'a> {
    fn new(weights: &'a [u64]) -> Result<Self, Error> {
        let total = alphabet::total_weight(weights)?.into();
        Ok(Self { weights, total, order: by_falling_weight(weights) })
    }

    /// For each symbol in order, its weight and the number of cells at its Shannon length.
    fn shannon_cells(&self, base: u128) -> impl Iterator<Item = (u128, u128)> {
        self.order.iter().scan(base, move |cells, &symbol| {
            let weight = u128::from(self.weights[symbol]);
            while weight * *cells < self.total {
                *cells *= base;
            }
            Some((weight, *cells))
        })
    }

    fn place(&self, base: u8, averaging: Averaging) -> PrefixCode {
        let mut code = PrefixCode::blank(self.weights.len(), base);
        let base = u128::from(base);
        // Space is counted in cells of the deepest level.
        let space = self.shannon_cells(base).last().map_or(base, |(_, cells)| cells);
        let mut reserved: u128 = self.shannon_cells(base).map(|(_, cells)| space / cells).sum();
        let mut at = Position { base, level: 1, cells: base, used_cells: 0, placed_weight: 0 };
        for (rank, (weight, shannon_cells)) in self.shannon_cells(base).enumerate() {
            reserved -= space / shannon_cells;
            let left = (self.order.len() - rank) as u128;
            while at.cells < shannon_cells
                && (at.is_under_midpoint(weight, self.total, left, averaging)
                    || (at.used_cells + 1) * (space / at.cells) + reserved > space)
            {
                at.move_down();
            }
            code.assign(self.order[rank], at.used_cells, at.level);
            at.used_cells += 1;
            at.placed_weight += weight;
        }
        code
    }
}

/// The first free cell of the current level.
struct Position {
    base: u128,
    level: u32,
    /// The base to the power of the level.
    cells: u128,
    used_cells: u128,
    placed_weight: u128,
}

impl Position {
    fn move_down(&mut self) {
        self.level += 1;
        self.cells *= self.base;
        self.used_cells *= self.base;
    }

    /// Whether the adjusted probability is under the geometric mean of this level's cell and the
    /// next one's. Above the Shannon length `weight * cells` is under `total`, so nothing overflows.
    fn is_under_midpoint(&self, weight: u128, total: u128, left: u128, rule: Averaging) -> bool {
        let (deserved, given) = (self.placed_weight * self.cells, self.used_cells * total);
        let sharers = match rule {
            Averaging::Always => left,
            Averaging::Surplus if deserved > given => left,
            _ => 1,
        };
        // In these units a cell of this level is `cell`.
        let cell = total * sharers;
        let own = weight * self.cells * sharers;
        let adjusted = if deserved > given {
            own.saturating_add(deserved - given)
        } else {
            own.saturating_sub(given - deserved)
        };
        adjusted < cell && wide_product(adjusted * self.base, adjusted) < wide_product(cell, cell)
    }
}

/// The high and low halves of a product of numbers under 2^127.
fn wide_product(a: u128, b: u128) -> (u128, u128) {
    let halves = |number: u128| (number >> 64, number & u128::from(u64::MAX));
    let ((a_high, a_low), (b_high, b_low)) = (halves(a), halves(b));
    let middle = a_high * b_low + a_low * b_high;
    let (low, carry) = (a_low * b_low).overflowing_add(middle << 64);
    (a_high * b_high + (middle >> 64) + u128::from(carry), low)
}
