//! What the caller says about one entry.

use alloc::string::String;
use alloc::vec::Vec;

use super::time::Time;
use crate::deflate::Level;
use crate::error::Error;

/// The name and attributes of one file, directory or link.
///
/// Nothing is checked until the entry is given to a writer or a [`Sizer`](crate::zip::Sizer), which
/// refuse a bad one before any of it is written.
///
/// ```
/// use surprisal::zip::Entry;
///
/// let script = Entry::file("bin/run.sh").mode(0o755).unix_time(1_700_000_000).deflate();
/// assert_eq!(script.name(), b"bin/run.sh");
/// assert_eq!(Entry::directory("bin").name(), b"bin/");
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
#[must_use]
pub struct Entry {
    pub(crate) name: Vec<u8>,
    pub(crate) comment: String,
    /// The caller's extra fields, laid out as in a header.
    pub(crate) extra: Vec<u8>,
    /// Why one of them cannot be written.
    pub(crate) extra_fault: Option<&'static str>,
    /// The Unix file type and permissions.
    pub(crate) mode: u16,
    pub(crate) time: Time,
    /// The caller supplied the extended timestamp field, so ours is left out.
    pub(crate) own_timestamp: bool,
    pub(crate) coding: Coding,
    /// It matters to [`Coding::Deflate`] alone.
    pub(crate) level: Level,
    pub(crate) declared: Declared,
    pub(crate) large: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Coding {
    Stored,
    Deflate,
    Precompressed,
}

/// What is known of the content before it comes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Declared {
    pub(crate) size: Option<u64>,
    pub(crate) compressed_size: Option<u64>,
    pub(crate) crc32: Option<u32>,
}

const TYPE_MASK: u16 = 0o170_000;
const DIRECTORY: u16 = 0o040_000;

pub(crate) const ZIP64_FIELD: u16 = 0x0001;
pub(crate) const TIMESTAMP_FIELD: u16 = 0x5455;

impl Entry {
    /// A stored file with mode `0o644`.
    ///
    /// The name is relative, with `/` between its parts. Bytes that are not UTF-8 are written as
    /// they are, but Java refuses such an archive unless it is told their character set.
    pub fn file(name: impl AsRef<[u8]>) -> Self {
        Self::new(name.as_ref().to_vec(), 0o100_644)
    }

    /// A directory with mode `0o755`. Its name gets a closing slash if it has none.
    ///
    /// It is always stored and takes no content.
    pub fn directory(name: impl AsRef<[u8]>) -> Self {
        let name = name.as_ref();
        let slash: &[u8] = if name.ends_with(b"/") { b"" } else { b"/" };
        Self::new([name, slash].concat(), DIRECTORY | 0o755)
    }

    /// A symbolic link, whose content is the path that it points to.
    pub fn symlink(name: impl AsRef<[u8]>) -> Self {
        Self::new(name.as_ref().to_vec(), 0o120_777)
    }

    #[inline]
    fn new(name: Vec<u8>, mode: u16) -> Self {
        Self {
            name,
            comment: String::new(),
            extra: Vec::new(),
            extra_fault: None,
            mode,
            time: Time::DEFAULT,
            own_timestamp: false,
            coding: Coding::Stored,
            level: Level::default(),
            declared: Declared::default(),
            large: false,
        }
    }

    /// The name as the archive holds it.
    #[must_use]
    pub fn name(&self) -> &[u8] {
        &self.name
    }

    /// Sets the Unix permissions from the low twelve bits of `mode`.
    pub fn mode(mut self, mode: u32) -> Self {
        self.mode = self.mode & TYPE_MASK | (mode & 0o7777) as u16;
        self
    }

    /// Sets the modification time, in seconds since 1970, clamped to the years 1980 to 2107.
    ///
    /// The headers' own time has no zone and holds UTC here. An extended timestamp field goes
    /// with it, from which most tools restore the exact second. Without a time, an entry is dated
    /// 1980-01-01 and has no such field.
    pub fn unix_time(mut self, seconds: i64) -> Self {
        self.time = Time::from_unix(seconds);
        self
    }

    /// Sets the modification time, as [`unix_time`](Self::unix_time) does. It needs the `std`
    /// feature.
    #[cfg(feature = "std")]
    pub fn modified(self, time: std::time::SystemTime) -> Self {
        let seconds = time.duration_since(std::time::UNIX_EPOCH).map_or(0, |since| since.as_secs());
        self.unix_time(seconds.try_into().unwrap_or(i64::MAX))
    }

    /// Sets the modification time as Info-ZIP stores it, from the `seconds` since 1970 in UTC and
    /// the seconds by which the local zone was ahead of UTC at that moment.
    ///
    /// The headers' own time is then local, which is how Windows and Python read it, and the
    /// extended timestamp is in UTC. Each is limited only by its own range: 1980 to 2107 for the
    /// first, and 1970 to February 2106 for the second. Java misreads an extended timestamp after
    /// January 2038.
    pub fn local_time(mut self, seconds: i64, utc_offset: i32) -> Self {
        self.time = Time::local(seconds, utc_offset);
        self
    }

    /// Sets the entry's comment.
    pub fn comment(mut self, comment: impl Into<String>) -> Self {
        self.comment = comment.into();
        self
    }

    /// Adds an extra field to both headers. The Zip64 field, number 1, is the writer's own.
    pub fn extra_field(mut self, id: u16, data: &[u8]) -> Self {
        match u16::try_from(data.len()) {
            _ if id == ZIP64_FIELD => self.extra_fault = Some("extra field 1 is kept for Zip64"),
            Err(_) => self.extra_fault = Some("an extra field is over 65,535 bytes"),
            Ok(len) => {
                self.own_timestamp |= id == TIMESTAMP_FIELD;
                self.extra.extend(id.to_le_bytes().iter().chain(&len.to_le_bytes()).chain(data));
            }
        }
        self
    }

    /// Compresses the content with Huffman codes alone, as method 8. This is level 0 of
    /// [`deflate_level`](Self::deflate_level), whose other levels make most files far smaller.
    pub fn deflate(self) -> Self {
        self.deflate_level(0)
    }

    /// Compresses the content with [DEFLATE](crate::deflate) at a level, as method 8.
    ///
    /// Level 0 is Huffman coding alone, and levels 1 to 9 find matches, from the fastest to the
    /// smallest. Higher values count as 9. Most ZIP programs use 6.
    ///
    /// ```
    /// use surprisal::zip::{Entry, Writer};
    ///
    /// let mut zip = Writer::new(Vec::new());
    /// zip.add(&Entry::file("a.log").deflate_level(6), &b"all is well\n".repeat(1000))?;
    /// assert!(zip.finish()?.len() < 200);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn deflate_level(self, level: u32) -> Self {
        self.coded(Coding::Deflate, Level::new(level))
    }

    /// Takes content that is a raw DEFLATE stream already, and copies it in as method 8.
    ///
    /// The original's [`size`](Self::size) and [`crc32`](Self::crc32) must be declared, here or
    /// with the entry writer's `declare` before the entry ends. The stream is not decoded, so
    /// these two are taken on trust.
    ///
    /// ```
    /// use flate2::{Compression, CrcReader, write::DeflateEncoder};
    /// use surprisal::zip::{Entry, Writer};
    ///
    /// let mut zip = Writer::new(Vec::new());
    /// let entry = zip.start(&Entry::file("a.log").precompressed())?;
    /// let mut encoder = DeflateEncoder::new(entry, Compression::best());
    /// let mut source = CrcReader::new(&b"from any reader"[..]);
    /// let size = std::io::copy(&mut source, &mut encoder)?;
    ///
    /// let mut entry = encoder.finish()?;
    /// entry.declare(size, source.crc().sum())?;
    /// entry.finish()?;
    /// # let mut reader = ::zip::ZipArchive::new(std::io::Cursor::new(zip.finish()?))?;
    /// # assert_eq!(std::io::read_to_string(reader.by_index(0)?)?, "from any reader");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn precompressed(self) -> Self {
        self.coded(Coding::Precompressed, Level::default())
    }

    fn coded(mut self, coding: Coding, level: Level) -> Self {
        if !self.is_directory() {
            (self.coding, self.level) = (coding, level);
        }
        self
    }

    /// Declares the content's size before compression. Any other amount fails the entry.
    pub fn size(mut self, size: u64) -> Self {
        self.declared.size = Some(size);
        self
    }

    /// Declares the content's size after compression. Any other amount fails the entry.
    pub fn compressed_size(mut self, size: u64) -> Self {
        self.declared.compressed_size = Some(size);
        self
    }

    /// Declares the content's CRC-32. Any other value fails the entry.
    ///
    /// When the sizes are known too, the local header holds them and no descriptor follows.
    pub fn crc32(mut self, crc32: u32) -> Self {
        self.declared.crc32 = Some(crc32);
        self
    }

    /// Makes the entry Zip64, so that content of undeclared size may reach 4 GiB.
    ///
    /// A declared size decides this by itself.
    pub fn large(mut self) -> Self {
        self.large = !self.is_directory();
        self
    }

    pub(crate) fn is_directory(&self) -> bool {
        self.mode & TYPE_MASK == DIRECTORY
    }

    /// The name without a directory's closing slash.
    pub(crate) fn path(&self) -> &[u8] {
        &self.name[..self.name.len() - usize::from(self.is_directory())]
    }

    #[cold]
    pub(crate) fn refused(&self, cause: impl Into<String>) -> Error {
        Error::EntryRefused { name: printable(&self.name), cause: cause.into() }
    }
}

/// A name for a message. One that is refused for its length would bury the cause.
pub(crate) fn printable(name: &[u8]) -> String {
    const SHOWN: usize = 1024;
    let shown = String::from_utf8_lossy(&name[..name.len().min(SHOWN)]).into_owned();
    if name.len() > SHOWN { shown + "..." } else { shown }
}

impl core::fmt::Debug for Entry {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Entry")
            .field("name", &printable(&self.name))
            .field("mode", &format_args!("{:#o}", self.mode))
            .field("coding", &self.coding)
            .field("level", &self.level.number())
            .field("declared", &self.declared)
            .finish_non_exhaustive()
    }
}
