//! What a decoder may spend on untrusted input.

use crate::error::Error;

/// Caps on a decoder's memory and output. Each refusal comes before the allocation.
///
/// ```
/// use surprisal::{Error, Limits, Method};
///
/// let wire = surprisal::compress(&[0; 5000], Method::Huffman);
/// let refused = surprisal::decompress_with(&wire, Limits::new().max_output(4096));
/// assert!(matches!(refused, Err(Error::OutputLimit { limit: 4096, .. })));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Limits {
    pub(crate) memory: u64,
    pub(crate) output: Option<u64>,
}

impl Limits {
    /// The defaults: 512 MiB of memory, which reads whatever an encoder writes. Output has no cap
    /// on a stream, and one of 1 GiB where it is gathered in a `Vec`.
    pub const fn new() -> Self {
        Self { memory: 512 << 20, output: None }
    }

    /// Caps the decoder's working memory, over all its threads.
    pub const fn max_memory(self, bytes: u64) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Caps the content, over all the frames of a stream. `u64::MAX` lifts the cap.
    pub const fn max_output(self, bytes: u64) -> Self {
        Self { output: Some(bytes), ..self }
    }

    pub(crate) fn check_memory(&self, needed: u64) -> Result<(), Error> {
        if needed > self.memory {
            return Err(Error::MemoryLimit { needed, limit: self.memory });
        }
        Ok(())
    }

    pub(crate) fn check_output(&self, total: u64) -> Result<(), Error> {
        match self.output {
            Some(limit) if total > limit => Err(Error::OutputLimit { limit }),
            _ => Ok(()),
        }
    }
}

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}
