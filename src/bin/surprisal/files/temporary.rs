//! A file under a temporary name, which neither an error nor Ctrl-C leaves behind.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, Once, PoisonError};
use tempfile::TempPath;

/// The names in use.
static NAMES: Mutex<Vec<Option<TempPath>>> = Mutex::new(Vec::new());

/// The fatal signal that has come, or zero.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// Takes the lock. After a fatal signal it removes the files instead, and dies of that signal so
/// that the shell sees the cause.
///
/// Ctrl-C also ends the producer of a pipe. This check is what keeps the content so far from
/// being renamed as if it were whole.
fn names() -> MutexGuard<'static, Vec<Option<TempPath>>> {
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let signal = SIGNAL.load(Ordering::SeqCst);
    if signal != 0 {
        names.clear();
        #[cfg(unix)]
        let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
        std::process::exit(1);
    }
    names
}

/// Removes its file when dropped, unless that has been renamed.
pub struct Temporary {
    slot: usize,
}

impl Temporary {
    /// Makes an empty file in `folder`. A `private` one is for its owner's eyes only.
    pub fn create(folder: &Path, private: bool) -> io::Result<(Self, File)> {
        static WATCH: Once = Once::new();
        WATCH.call_once(watch_signals);

        let mut options = File::options();
        options.write(true).create_new(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, if private { 0o600 } else { 0o666 });
        #[cfg(not(unix))]
        let _ = private;

        let mut names = names();
        let made = tempfile::Builder::new()
            .prefix(".surprisal-")
            .make_in(folder, |path| options.open(path));
        let (file, name) = made?.into_parts();
        let slot = names.iter().position(Option::is_none).unwrap_or(names.len());
        if slot == names.len() {
            names.push(None);
        }
        names[slot] = Some(name);
        Ok((Self { slot }, file))
    }

    /// Gives the file its real name. Without `replace`, a file that has taken it meanwhile stays.
    pub fn rename(self, path: &Path, replace: bool) -> io::Result<()> {
        let mut names = names();
        let name = names[self.slot].take().expect("only `rename` and `drop` free the slot");
        std::mem::forget(self);
        if replace {
            return Ok(name.persist(path)?);
        }
        name.persist_noclobber(path).or_else(|failed| match fs::symlink_metadata(path) {
            Ok(_) => Err(failed.error),
            // Some file systems have neither an exclusive rename nor hard links.
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(failed.path.persist(path)?),
            Err(error) => Err(error),
        })
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        names()[self.slot] = None;
    }
}

#[cfg(unix)]
fn watch_signals() {
    use libc::{SIG_IGN, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};

    #[allow(unsafe_code, reason = "std cannot tell how a signal is handled")]
    let is_ignored = |signal| {
        // SAFETY: `sigaction` is plain data, for which zeroes are valid. With a null new action
        // the call only writes the current one there.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action) == 0
                && action.sa_sigaction == SIG_IGN
        }
    };
    // What `nohup` or the shell has set to be ignored stays so.
    let fatal = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU];
    let fatal: Vec<_> = fatal.into_iter().filter(|&signal| !is_ignored(signal)).collect();
    for &signal in &fatal {
        let _ = signal_hook::flag::register_usize(signal, Arc::clone(&SIGNAL), signal as usize);
    }
    // Once this one is caught, the write that caused it fails with an error of its own.
    let _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
    let Ok(mut signals) = signal_hook::iterator::Signals::new(fatal) else { return };
    std::thread::spawn(move || signals.forever().for_each(|_| drop(names())));
}

#[cfg(not(unix))]
fn watch_signals() {}
