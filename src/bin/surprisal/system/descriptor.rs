//! Open files and standard streams.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
#[cfg(unix)]
use std::os::fd::{AsFd as Stream, AsRawFd, IntoRawFd};
#[cfg(windows)]
use std::os::windows::io::AsHandle as Stream;

/// A standard stream as a plain file, without the buffer that would scan it for line ends.
pub fn unbuffered(stream: impl Stream) -> io::Result<File> {
    #[cfg(unix)]
    let borrowed = stream.as_fd();
    #[cfg(windows)]
    let borrowed = stream.as_handle();
    Ok(borrowed.try_clone_to_owned()?.into())
}

/// Waits for a stream even if it is in non-blocking mode. That mode is shared with the program
/// that set it, so it is not ours to change.
pub struct Blocking<S>(pub S);

#[derive(Clone, Copy)]
enum Direction {
    Read,
    Write,
}

impl<S: Stream> Blocking<S> {
    fn retry(
        &mut self,
        direction: Direction,
        mut attempt: impl FnMut(&mut S) -> io::Result<usize>,
    ) -> io::Result<usize> {
        loop {
            match attempt(&mut self.0) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => wait(&self.0, direction)?,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => return result,
            }
        }
    }
}

impl<S: Stream + Read> Read for Blocking<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.retry(Direction::Read, |stream| stream.read(buffer))
    }
}

impl<S: Stream + Write> Write for Blocking<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.retry(Direction::Write, |stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

#[cfg(unix)]
fn wait(stream: &impl Stream, direction: Direction) -> io::Result<()> {
    let events = match direction {
        Direction::Read => libc::POLLIN,
        Direction::Write => libc::POLLOUT,
    };
    let mut request = libc::pollfd { fd: stream.as_fd().as_raw_fd(), events, revents: 0 };
    // SAFETY: the pointer is to one live `pollfd`.
    succeeded_or_interrupted(unsafe { libc::poll(&mut request, 1, -1) })
}

#[cfg(not(unix))]
fn wait(_: &impl Stream, _: Direction) -> io::Result<()> {
    Err(ErrorKind::WouldBlock.into())
}

/// Closes a file and reports what dropping it would hide. On NFS or under a quota, this may be
/// the first sign that a write has failed.
#[cfg(unix)]
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: the file has given up its descriptor, so nothing else uses or closes it.
    succeeded_or_interrupted(unsafe { libc::close(file.into_raw_fd()) })
}

#[cfg(not(unix))]
pub fn close(_: File) -> io::Result<()> {
    Ok(())
}

#[cfg(unix)]
fn succeeded_or_interrupted(status: libc::c_int) -> io::Result<()> {
    match io::Error::last_os_error() {
        error if status < 0 && error.kind() != ErrorKind::Interrupted => Err(error),
        _ => Ok(()),
    }
}

/// Whether writes may go to the file's end wherever its position is, as after `>>`.
#[cfg(unix)]
pub fn is_appending(file: &File) -> bool {
    // SAFETY: the descriptor is open, and the command takes no pointer.
    unsafe { libc::fcntl(file.as_raw_fd(), libc::F_GETFL) & libc::O_APPEND != 0 }
}

#[cfg(not(unix))]
pub fn is_appending(_: &File) -> bool {
    true
}

/// Lets a pipe hold whole blocks. At its usual 64 KiB, waking the other end takes half the time.
#[cfg(target_os = "linux")]
pub fn widen_if_pipe(file: &File) {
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
pub fn widen_if_pipe(_: &File) {}
