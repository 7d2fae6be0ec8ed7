//! Reading and writing files so that no mistake costs one.

mod identity;
mod input;
mod output;
mod temporary;
mod transfer;

pub use identity::{Identity, Protected};
pub use input::Input;
pub use output::{Output, Target};
pub use transfer::{BUFFER_LEN, Sizes, copy, decode, encode};

use std::fs::File;
use std::io;

/// What a packed file's name ends in, after a dot.
pub const SUFFIX: &str = "sur";

/// The name that stands for standard input or output.
pub const STANDARD_STREAM: &str = "-";

/// Lets a pipe hold whole blocks. At its usual 64 KiB, waking the other end takes half the time.
#[cfg(target_os = "linux")]
#[allow(unsafe_code, reason = "std cannot size a pipe")]
fn widen_if_pipe(file: &File) {
    use std::os::fd::AsRawFd;
    const WIDE: libc::c_int = 256 << 10;
    // SAFETY: the descriptor is open, and neither command takes a pointer. On anything but a
    // pipe, and over the user's quota, they fail and change nothing.
    unsafe {
        if (0..WIDE).contains(&libc::fcntl(file.as_raw_fd(), libc::F_GETPIPE_SZ)) {
            libc::fcntl(file.as_raw_fd(), libc::F_SETPIPE_SZ, WIDE);
        }
    }
}

#[cfg(not(target_os = "linux"))]
fn widen_if_pipe(_: &File) {}

/// A standard stream as a plain file, without the buffer that would scan it for line ends.
#[cfg(unix)]
fn unbuffered(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

#[cfg(windows)]
fn unbuffered(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}
