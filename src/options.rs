//! What the caller chooses about a stream.

use crate::codebook::Codebook;
use crate::cpu::Cpu;
use crate::error::Error;
use crate::method::{Dimensions, Method, NumberType, Setup, Tuning};
use crate::partition::Partition;
use crate::transform::Transform;
use core::{fmt, str::FromStr};

/// How to encode. Every value is checked where it is made, so building a coder cannot fail.
///
/// ```
/// use surprisal::{Checksum, Method, Options, Partition};
///
/// let options = Options::new(Method::Huffman).partition(Partition::Fixed).checksum(Checksum::End);
/// let wire = surprisal::compress(b"abracadabra", options);
/// assert_eq!(surprisal::decompress(&wire)?, b"abracadabra");
/// # Ok::<(), surprisal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) partition: Partition,
    pub(crate) transform: Transform,
    pub(crate) checksum: Checksum,
    pub(crate) content_size: Option<u64>,
    pub(crate) threads: usize,
    pub(crate) background: bool,
    pub(crate) seekable: bool,
    tuning: Tuning,
    /// It is one of `method`.
    pub(crate) codebook: Option<Codebook>,
}

impl Options {
    /// The defaults for `method`.
    pub fn new(method: Method) -> Self {
        Self {
            method,
            partition: method.spec().partition,
            transform: Transform::None,
            checksum: Checksum::Block,
            content_size: None,
            threads: 1,
            background: false,
            seekable: false,
            tuning: Tuning::DEFAULT,
            codebook: None,
        }
    }

    /// Sets the encoder's effort, from 1 for the fastest to 9 for the smallest. Other values are
    /// clamped, and the default is 3. A decoder needs no option, and methods that have no levels
    /// ignore it.
    ///
    /// With [`Method::Lz`], levels 1 and 3 are about as small and as quick to encode as zstd's 1
    /// and 3, and level 6 as zstd's 9. Decoding is about equally fast at every level.
    ///
    /// The same goes for [`Method::Auto`] up to level 6. From level 7 it also uses [`Method::Bwt`],
    /// which is far smaller on text, but decodes tens of times more slowly and in more memory.
    pub fn level(self, level: u32) -> Self {
        let (least, most) = Tuning::LEVELS.into_inner();
        let level = level.clamp(least.into(), most.into()) as u8;
        Self { tuning: Tuning { level, ..self.tuning }, ..self }
    }

    /// Sets where the content is cut into blocks. The default is [`Partition::Entropy`] for
    /// `huffman`, and [`Partition::Fixed`] for the other methods.
    pub fn partition(self, partition: Partition) -> Self {
        Self { partition, ..self }
    }

    /// Sets how each block is rearranged before it is coded. The default is [`Transform::None`].
    pub fn transform(self, transform: Transform) -> Self {
        Self { transform, ..self }
    }

    /// Sets where checksums go. The default is [`Checksum::Block`].
    pub fn checksum(self, checksum: Checksum) -> Self {
        Self { checksum, ..self }
    }

    /// Declares the content's length in the header, so that a decoder can refuse it up front.
    ///
    /// An encoder that gets more or less fails with [`Error::SizeMismatch`].
    /// [`compress`](crate::compress) and [`compress_into`](crate::compress_into) know the length,
    /// and declare the true one.
    pub fn content_size(self, bytes: u64) -> Self {
        Self { content_size: Some(bytes), ..self }
    }

    /// Caps the memory of [`Method::Mix`]'s model and of [`Method::Lz`]'s history, in the encoder
    /// and the decoder alike. [`Method::Auto`] passes it on to its candidates, and other methods
    /// ignore it.
    ///
    /// `bytes` is rounded down to a power of two, and clamped to 256 KiB to 256 MiB. The default
    /// is 32 MiB. A model starts at about 50 KiB, and grows with the content.
    ///
    /// The history grows with the content too, up to a quarter of `bytes`, and matches reach no
    /// further back than that. An encoder has its match finder's tables beside it.
    pub fn model_memory(self, bytes: u64) -> Self {
        let (least, most) = Tuning::MEMORY_LOGS.into_inner();
        let memory_log = ((bytes | 1).ilog2() as u8).clamp(least, most);
        Self { tuning: Tuning { memory_log, ..self.tuning }, ..self }
    }

    /// Tells [`Method::Numbers`] and [`Method::Auto`] the type of the content's numbers. A decoder
    /// needs no option, and other methods ignore it.
    ///
    /// Without it, each block's type is found from a sample, which takes a little longer and can
    /// err on a short block. With it or without, the encoder finds where the first number starts,
    /// and the content comes back bit for bit: a wrong type, a file's header or a ragged end costs
    /// only size.
    ///
    /// ```
    /// use surprisal::{Method, NumberType, Options};
    ///
    /// let prices = (0..10_000).map(|cents| f64::from(cents) / 100.0);
    /// let content: Vec<u8> = prices.flat_map(f64::to_le_bytes).collect();
    /// let options = Options::new(Method::Numbers).number_type(NumberType::F64);
    /// let packed = surprisal::compress(&content, options);
    /// assert!(packed.len() < content.len() / 100);
    /// assert_eq!(surprisal::decompress(&packed)?, content);
    /// # Ok::<(), surprisal::Error>(())
    /// ```
    pub fn number_type(self, number_type: NumberType) -> Self {
        Self { tuning: Tuning { number_type: Some(number_type), ..self.tuning }, ..self }
    }

    /// Encodes restart units on up to `threads` threads of a pool that all coders share, or on one
    /// for each core if that is 0. The bytes are the same for every number.
    ///
    /// It takes the `parallel` feature to have an effect, and in an adapter also a method slower
    /// than `huffman`. A blocking adapter then waits for the threads, and an async one gives
    /// `Pending` instead. [`compress`](crate::compress) and [`compress_into`](crate::compress_into)
    /// start threads of their own, which read the content in place. A worker's panic continues in
    /// the caller.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Keeps long work off an async task's thread even with only one thread, by giving it to a
    /// worker. With more [`threads`](Self::threads) that happens anyway.
    ///
    /// Work that costs less than handing it over stays with the task: a flushed message of up to
    /// 4 KiB, and the ordinary blocks of `stored` and `huffman`. Blocking adapters ignore this
    /// option, as does everything without the `parallel` feature. The bytes are the same either way.
    pub fn background(self, background: bool) -> Self {
        Self { background, ..self }
    }

    /// Ends the frame with an index of its restart units, about six bytes for each, so that a
    /// seeking decoder need not walk through the file first. Other decoders pass over it.
    pub fn seekable(self, seekable: bool) -> Self {
        Self { seekable, ..self }
    }

    pub(crate) fn setup(&self, cpu: Cpu) -> Setup {
        let preset = self.codebook.as_ref().map(|codebook| codebook.preset.clone());
        Setup { cpu, parameter: self.dimensions().parameter, preset, tuning: self.tuning }
    }

    pub(crate) fn dimensions(&self) -> Dimensions {
        (self.method.spec().dimensions)(self.tuning)
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new(Method::default())
    }
}

impl From<Method> for Options {
    fn from(method: Method) -> Self {
        Self::new(method)
    }
}

/// The defaults for the codebook's method, with every unit of the frame starting from the codebook.
impl From<&Codebook> for Options {
    fn from(codebook: &Codebook) -> Self {
        Self { codebook: Some(codebook.clone()), ..Self::new(codebook.method()) }
    }
}

impl From<&Options> for Options {
    fn from(options: &Options) -> Self {
        options.clone()
    }
}

/// Where a frame has checksums. Its end marker always has a CRC-32 of the whole content.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Checksum {
    /// Each block has a CRC-32, verified before any of its bytes are handed out.
    #[default]
    Block,
    /// Blocks have none, which saves four bytes a flush on a transport that checks already.
    /// Damage may then give wrong bytes before it gives an error.
    End,
}

impl fmt::Display for Checksum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Block => "block",
            Self::End => "end",
        })
    }
}

impl FromStr for Checksum {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text {
            "block" => Ok(Self::Block),
            "end" => Ok(Self::End),
            _ => {
                Err(Error::invalid(format_args!("unknown checksum {text:?}: choose block or end")))
            }
        }
    }
}
