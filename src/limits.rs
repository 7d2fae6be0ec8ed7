//! What a decoder may spend on untrusted input.

use crate::error::Error;
use crate::method::{Method, auto};

/// Caps on a decoder's memory and output, and the methods that it accepts. Each refusal comes
/// before the allocation.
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
    /// One [`bit`] for each method that is refused.
    refused_methods: u64,
}

const _: () = assert!(Method::ALL.len() <= u64::BITS as usize);

const fn bit(method: Method) -> u64 {
    1 << method as u32
}

impl Limits {
    /// The defaults: 512 MiB of memory, which reads whatever an encoder writes. Output has no cap
    /// on a stream, and one of 1 GiB where it is gathered in a `Vec`. Every method is accepted.
    pub const fn new() -> Self {
        Self { memory: 512 << 20, output: None, refused_methods: 0 }
    }

    /// Caps the decoder's working memory, over all its threads.
    pub const fn max_memory(self, bytes: u64) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Caps the content, over all the frames of a stream. `u64::MAX` lifts the cap.
    pub const fn max_output(self, bytes: u64) -> Self {
        Self { output: Some(bytes), ..self }
    }

    /// Accepts frames of these methods only, and refuses any other at its header with
    /// [`Error::MethodRefused`].
    ///
    /// A slow method turns a few bytes into much work, so a server should name those that its
    /// peers use. Packets need no such list, since their method is that of the receiver's codebook.
    ///
    /// [`Method::Auto`] accepts its own frames of levels 1 to 6, whichever methods their blocks
    /// have. Those of levels 7 to 9 may sort, so they need [`Method::Bwt`] to be named as well.
    ///
    /// ```
    /// use surprisal::{Error, Limits, Method, compress, decompress_with};
    ///
    /// const QUICK: Limits = Limits::new().methods(&[Method::Stored, Method::Huffman]);
    /// assert!(decompress_with(&compress(b"hello", Method::Huffman), QUICK).is_ok());
    /// let refused = decompress_with(&compress(b"hello", Method::Mix), QUICK);
    /// assert!(matches!(refused, Err(Error::MethodRefused { name: "mix", .. })));
    /// ```
    pub const fn methods(self, mut accepted: &[Method]) -> Self {
        let mut refused_methods = u64::MAX;
        while let [method, rest @ ..] = accepted {
            refused_methods &= !bit(*method);
            accepted = rest;
        }
        Self { refused_methods, ..self }
    }

    /// Checks the method and the parameter of the header at `offset`.
    pub(crate) fn check_method(
        &self,
        method: Method,
        parameter: u8,
        offset: u64,
    ) -> Result<(), Error> {
        let sorts = (method == Method::Auto && auto::may_sort(parameter)).then_some(Method::Bwt);
        let is_refused = |&method: &Method| self.refused_methods & bit(method) != 0;
        match core::iter::once(method).chain(sorts).find(is_refused) {
            Some(refused) => Err(Error::MethodRefused { name: refused.spec().name, offset }),
            None => Ok(()),
        }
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
