//! What both ends know before the first byte is sent.

use crate::error::{Damage, Error};
use crate::method::{Method, Preset};
use alloc::{string::ToString, sync::Arc, vec::Vec};
use core::fmt;
use core::hash::{Hash, Hasher};

const MAGIC: [u8; 4] = [0xd3, b'S', b'U', b'B'];
const VERSION: u8 = 1;

/// A table or a primed model, trained on samples and given to both ends.
///
/// Short content is over before a coder has learned anything, or cannot pay for a table. With a
/// codebook it is coded well from the first byte. Clones share one copy, and so do all the coders.
///
/// A codebook belongs to one method, so it stands wherever [`Options`](crate::Options) do. The
/// frame names it by its [`id`](Self::id), and a decoder that lacks it says so. An adapter's
/// decoder gets it through its `codebook` method.
///
/// ```
/// use surprisal::{Codebook, Method};
///
/// let samples = (0..200).map(|n| format!(r#"{{"sensor":{},"state":"open"}}"#, n * 7));
/// let saved = Codebook::train(Method::Mix, samples)?.as_bytes().to_vec();
///
/// let codebook = Codebook::from_bytes(&saved)?;
/// let message = br#"{"sensor":45,"state":"open"}"#;
/// let wire = surprisal::compress(message, &codebook);
/// assert!(wire.len() < surprisal::compress(message, Method::Mix).len());
/// assert_eq!(surprisal::decompress_with(&wire, &codebook)?, message);
/// # Ok::<(), surprisal::Error>(())
/// ```
#[derive(Clone)]
pub struct Codebook {
    id: u32,
    method: Method,
    bytes: Arc<[u8]>,
    pub(crate) preset: Preset,
}

impl Codebook {
    /// No saved codebook is longer.
    pub const MAX_LEN: usize = (1 << 20) + 10;

    /// Learns from `samples`, each of which should be like one message or packet.
    ///
    /// A codebook for [`Method::Mix`] **contains the samples**, up to 1 MiB of them chosen at
    /// even intervals, so guard it as you would them. So does one for [`Method::Lz`] or
    /// [`Method::Auto`], whose dictionary has up to 512 KiB of them. The others hold a table of
    /// under 1 KiB.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the samples have no content, or if the method has no use for
    /// a codebook: `stored`, `bwt`, `numbers` and the three adaptive classic methods.
    pub fn train(
        method: Method,
        samples: impl IntoIterator<Item = impl AsRef<[u8]>>,
    ) -> Result<Self, Error> {
        let format = method.spec().codebook.as_ref().ok_or_else(|| {
            let able = Method::ALL.iter().filter(|method| method.spec().codebook.is_some());
            let names = able.map(ToString::to_string).collect::<Vec<_>>().join(", ");
            Error::invalid(format_args!("{method} takes no codebook: choose one of {names}"))
        })?;
        let samples: Vec<_> = samples.into_iter().collect();
        let mut samples: Vec<&[u8]> = samples.iter().map(AsRef::as_ref).collect();
        samples.retain(|sample| !sample.is_empty());
        if samples.is_empty() {
            return Err(Error::invalid("a codebook needs samples, and these have no content"));
        }
        let mut bytes =
            [&MAGIC[..], &[VERSION, method.spec().id], &(format.train)(&samples)].concat();
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        Self::from_bytes(&bytes)
    }

    /// Loads what [`as_bytes`](Self::as_bytes) gave. The bytes need not be trusted.
    ///
    /// For [`Method::Mix`] this takes as long as coding the samples, and at most 32 MiB.
    ///
    /// # Errors
    ///
    /// [`Error::BadCodebook`] if the bytes are damaged or something else, and
    /// [`Error::Unsupported`] if they need a newer release.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let bad = |cause| Error::BadCodebook { cause };
        let unknown = |what, id: u8| Error::Unsupported { what, id: id.into(), offset: 0 };
        let rest = bytes.strip_prefix(&MAGIC).ok_or(bad("it lacks a codebook's magic number"))?;
        let Some((&[version, method_id, ref body @ ..], &check)) = rest.split_last_chunk() else {
            return Err(bad("it is cut short"));
        };
        if version != VERSION {
            return Err(unknown("codebook version", version));
        }
        let id = u32::from_le_bytes(check);
        if id != crc32fast::hash(&bytes[..bytes.len() - check.len()]) {
            return Err(bad("it fails its checksum, so it is damaged or cut short"));
        }
        let (method, format) = Method::from_id(method_id)
            .and_then(|method| Some((method, method.spec().codebook.as_ref()?)))
            .ok_or(unknown("codebook method", method_id))?;
        let preset = (format.load)(body).map_err(|Damage(cause)| bad(cause))?;
        Ok(Self { id, method, bytes: bytes.into(), preset })
    }

    /// The saved form, which is versioned and checked.
    #[must_use]
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The identity that frames and packets name: the CRC-32 of the saved form's content.
    #[must_use]
    pub fn id(&self) -> u32 {
        self.id
    }

    /// The method that it was trained for.
    #[must_use]
    pub fn method(&self) -> Method {
        self.method
    }
}

/// Two codebooks are equal if their saved forms are.
impl PartialEq for Codebook {
    fn eq(&self, other: &Self) -> bool {
        self.bytes == other.bytes
    }
}

impl Eq for Codebook {}

impl Hash for Codebook {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl fmt::Debug for Codebook {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Codebook")
            .field("id", &format_args!("{:08x}", self.id))
            .field("method", &self.method)
            .finish_non_exhaustive()
    }
}

/// The codebooks that a decoder has been given.
#[derive(Clone, Debug, Default)]
pub(crate) struct Codebooks(Vec<Codebook>);

impl Codebooks {
    pub(crate) fn add(&mut self, codebook: &Codebook) {
        self.0.push(codebook.clone());
    }

    /// What the coder starts from, for a header at `offset` that names `method` and `id`.
    pub(crate) fn preset(
        &self,
        method: Method,
        id: Option<u32>,
        offset: u64,
    ) -> Result<Option<Preset>, Error> {
        let Some(id) = id else { return Ok(None) };
        let found = self.0.iter().find(|codebook| (codebook.id, codebook.method) == (id, method));
        Ok(Some(found.ok_or(Error::MissingCodebook { id, offset })?.preset.clone()))
    }
}
