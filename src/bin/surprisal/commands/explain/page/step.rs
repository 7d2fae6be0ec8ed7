//! One step of a coder, as the stepper shows it.

use maud::Markup;
use surprisal::symbol::BitWriter;

/// What a coder did with one byte.
pub struct Step {
    /// Every bit sent up to and with this byte, as zeros and ones.
    pub bits: String,
    pub picture: Markup,
}

/// What `out` holds, as zeros and ones.
pub fn bits_in(out: &BitWriter) -> String {
    let mut bits: String = out.clone().finish().iter().map(|byte| format!("{byte:08b}")).collect();
    bits.truncate(out.position() as usize);
    bits
}
