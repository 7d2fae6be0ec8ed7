//! The code that the next block may carry.

use super::code::Code;
use super::tree::Tree;

/// A code, and whichever forms of it the blocks have needed so far.
pub(super) struct Current<Serial> {
    pub(super) code: Code,
    pub(super) tree: Option<Tree>,
    pub(super) serial: Option<Serial>,
    /// A codebook's code is never forgotten, so that each packet need not build its forms.
    pub(super) is_preset: bool,
}

impl<Serial> Current<Serial> {
    pub(super) fn new(code: Code) -> Self {
        Self { code, tree: None, serial: None, is_preset: false }
    }

    /// Falls back on the codebook's code if there is no other.
    pub(super) fn or_preset(current: &mut Option<Self>, preset: Option<&Code>) {
        if let (None, Some(code)) = (&current, preset) {
            *current = Some(Self { is_preset: true, ..Self::new(code.clone()) });
        }
    }
}
