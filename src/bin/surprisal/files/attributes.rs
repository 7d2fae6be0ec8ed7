//! Passes one file's times, permissions and owner on to another.

use std::fs::{File, FileTimes, Metadata};
use std::io;

pub fn copy_times(original: &Metadata, file: &File) -> io::Result<()> {
    let times = FileTimes::new().set_modified(original.modified()?);
    file.set_times(original.accessed().map_or(times, |accessed| times.set_accessed(accessed)))
}

#[cfg(unix)]
pub fn copy_access(original: &Metadata, file: &File) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    let mut mode = original.mode() & 0o777;
    if fchown(file, None, Some(original.gid())).is_err() {
        // The file stays in another group, which gets no more than everybody had.
        mode &= !0o070 | mode << 3;
    }
    file.set_permissions(std::fs::Permissions::from_mode(mode))?;
    fchown(file, Some(original.uid()), None)
}

#[cfg(not(unix))]
pub fn copy_access(original: &Metadata, file: &File) -> io::Result<()> {
    file.set_permissions(original.permissions())
}
