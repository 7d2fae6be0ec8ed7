//! What file names mean to the command.

use std::path::{Path, PathBuf};

/// What a packed file's name ends in, after a dot.
pub const SUFFIX: &str = "sur";
pub const GZIP_SUFFIX: &str = "gz";

/// Whether this is `-`, which stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn has_suffix(path: &Path, suffix: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(suffix))
}

pub fn packed_name(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(format!(".{suffix}"));
    name.into()
}

/// The name for the content of `path`, if that is the name of a packed file.
pub fn unpacked_name(path: &Path) -> Option<PathBuf> {
    let (_, replacement) = [(SUFFIX, ""), (GZIP_SUFFIX, ""), ("tgz", "tar")]
        .into_iter()
        .find(|(suffix, _)| has_suffix(path, suffix))?;
    Some(path.with_extension(replacement))
}
