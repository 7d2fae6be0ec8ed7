//! The library's error, and its mapping to `std::io`.

use alloc::string::{String, ToString};
use core::fmt::Display;

/// Why coding failed.
///
/// Offsets count coded bytes from the start of the stream. A release may add variants and fields,
/// and reword the messages and the `cause` strings, so match with `..` and not on text.
///
/// The adapters wrap this type in an `io::Error`, from which a downcast gives it back:
///
/// ```
/// use std::io::{ErrorKind, Read};
/// use surprisal::{Error, Method, read::Decoder};
///
/// let wire = surprisal::compress(b"abracadabra", Method::default());
/// let error = Decoder::new(&wire[..12]).read_to_end(&mut Vec::new()).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::UnexpectedEof);
/// assert!(matches!(error.downcast(), Ok(Error::Truncated { offset: 12, .. })));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The decoder got no bytes at all.
    #[error("the input is empty, and even an empty stream has a header")]
    EmptyInput,

    /// The input ended inside a frame.
    #[error("the stream is cut short: it ends at byte {offset}, before its end marker")]
    #[non_exhaustive]
    Truncated {
        /// Where the input ended.
        offset: u64,
    },

    /// The bytes where a frame should start are something else.
    #[error("the data at byte {offset} is not a surprisal frame")]
    #[non_exhaustive]
    NotAFrame {
        /// Where the frame should start.
        offset: u64,
    },

    /// The bytes where a frame should start belong to another well-known format.
    #[error("the data at byte {offset} is in the {format} format, not a surprisal frame")]
    #[non_exhaustive]
    ForeignFormat {
        /// The format's name, such as `gzip`.
        format: &'static str,
        /// Where the frame should start.
        offset: u64,
    },

    /// The stream names a version, method, transform or block kind that this release lacks.
    #[error("unknown {what} {id} at byte {offset}: the stream is damaged or needs a newer release")]
    #[non_exhaustive]
    Unsupported {
        /// The kind of identifier.
        what: &'static str,
        /// Its value.
        id: u64,
        /// Where the header or block starts.
        offset: u64,
    },

    /// The stream breaks a rule of the format.
    #[error("damaged data at byte {offset}: {cause}")]
    #[non_exhaustive]
    Corrupt {
        /// The rule that is broken.
        cause: &'static str,
        /// Where the header or block starts.
        offset: u64,
    },

    /// The content does not match its checksum.
    #[error(
        "damaged data at byte {offset}: the checksum is {computed:#010x} but should be {stored:#010x}"
    )]
    #[non_exhaustive]
    ChecksumMismatch {
        /// The checksum in the stream.
        stored: u32,
        /// The checksum of what was decoded.
        computed: u32,
        /// Where the block or marker starts.
        offset: u64,
    },

    /// The frame was made with a codebook that the decoder has not been given.
    #[error("the frame at byte {offset} needs codebook {id:08x}, which the decoder lacks")]
    #[non_exhaustive]
    MissingCodebook {
        /// The [identity](crate::Codebook::id) of the codebook needed.
        id: u32,
        /// Where the frame starts.
        offset: u64,
    },

    /// The bytes given as a codebook are damaged, or something else.
    #[error("this is no usable codebook: {cause}")]
    #[non_exhaustive]
    BadCodebook {
        /// The rule that is broken.
        cause: &'static str,
    },

    /// A packet's checksum fits none of the decoder's codebooks.
    #[error("the packet is damaged, or needs codebook {codebook:08x}")]
    #[non_exhaustive]
    BadPacket {
        /// The [identity](crate::Codebook::id) of the codebook needed, if the packet is intact.
        codebook: u32,
    },

    /// Decoding would take more memory than the limit allows.
    #[error(
        "the stream needs {needed} bytes of memory, over the limit of {limit}: raise it with `Limits::max_memory`"
    )]
    #[non_exhaustive]
    MemoryLimit {
        /// The bytes that the stream's header asks for.
        needed: u64,
        /// The limit in force.
        limit: u64,
    },

    /// The content is longer than the limit allows.
    #[error("the content is over the limit of {limit} bytes: raise it with `Limits::max_output`")]
    #[non_exhaustive]
    OutputLimit {
        /// The limit in force.
        limit: u64,
    },

    /// The frame's method is not among those that the limits accept.
    #[error(
        "the frame at byte {offset} uses the {name} method, which is not accepted: add it to `Limits::methods`"
    )]
    #[non_exhaustive]
    MethodRefused {
        /// The method's name, which parses as a [`Method`](crate::Method).
        name: &'static str,
        /// Where the frame starts.
        offset: u64,
    },

    /// An item of the tokio-util codec is longer than its cap.
    #[error("an item is over the limit of {limit} bytes: raise it with `Codec::max_item_len`")]
    #[non_exhaustive]
    ItemLimit {
        /// The limit in force.
        limit: usize,
    },

    /// The result does not fit the caller's slice.
    #[error("the output does not fit in a buffer of {capacity} bytes")]
    #[non_exhaustive]
    BufferTooSmall {
        /// The slice's length.
        capacity: usize,
    },

    /// The encoder got more or less content than was declared.
    #[error("{declared} bytes of content were declared, but {actual} were given")]
    #[non_exhaustive]
    SizeMismatch {
        /// The size that was declared.
        declared: u64,
        /// The bytes given so far.
        actual: u64,
    },

    /// More input came after the end of the stream.
    #[error("the stream is finished and takes no more input")]
    Finished,

    /// A ZIP entry cannot be written. None of it has been, so the archive can go on without it.
    #[error("cannot add {name:?} to the archive: {cause}")]
    #[non_exhaustive]
    EntryRefused {
        /// The entry's name.
        name: String,
        /// What is wrong with it.
        cause: String,
    },

    /// A ZIP entry went wrong after it had begun, so the archive cannot be finished.
    #[error("the archive's entry {name:?} failed: {cause}")]
    #[non_exhaustive]
    EntryFailed {
        /// The entry's name.
        name: String,
        /// What went wrong.
        cause: String,
    },

    /// A [`BitReader`](crate::symbol::BitReader) needs more input. Nothing was read, so the call
    /// can be repeated once there is more.
    #[error("the input ends at bit {position}, inside a codeword")]
    #[non_exhaustive]
    OutOfBits {
        /// Where the input ended.
        position: u64,
    },

    /// An option or argument has a value that cannot be used.
    #[error("{message}")]
    #[non_exhaustive]
    InvalidArgument {
        /// What is wrong, and what is allowed.
        message: String,
    },

    /// Any other failure of a [`Machine`](crate::Machine), such as one from another crate.
    #[error("{message}")]
    #[non_exhaustive]
    Custom {
        /// What went wrong.
        message: String,
    },
}

impl Error {
    /// Makes an error for a [`Machine`](crate::Machine) of your own. The adapters report it as
    /// `InvalidData`.
    #[must_use]
    pub fn custom(message: impl Display) -> Self {
        Self::Custom { message: message.to_string() }
    }

    /// Makes the error for a decoder of your own whose input ends too soon, after `offset` bytes.
    /// The adapters report it as `UnexpectedEof`.
    #[must_use]
    pub const fn truncated(offset: u64) -> Self {
        Self::Truncated { offset }
    }

    pub(crate) fn invalid(message: impl Display) -> Self {
        Self::InvalidArgument { message: message.to_string() }
    }
}

/// It needs the `std` feature.
#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        use std::io::ErrorKind;
        let kind = match error {
            Error::EmptyInput | Error::Truncated { .. } | Error::OutOfBits { .. } => {
                ErrorKind::UnexpectedEof
            }
            Error::BufferTooSmall { .. }
            | Error::SizeMismatch { .. }
            | Error::Finished
            | Error::EntryRefused { .. }
            | Error::EntryFailed { .. }
            | Error::InvalidArgument { .. } => ErrorKind::InvalidInput,
            _ => ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}

/// A broken rule, found by code that does not know where in the stream it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Damage(pub(crate) &'static str);

impl Damage {
    pub(crate) fn at(self, offset: u64) -> Error {
        Error::Corrupt { cause: self.0, offset }
    }
}
