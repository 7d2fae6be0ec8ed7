//! The one file to remove if the process ends without running its destructors.

use std::ffi::{CString, c_char};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering};

/// Null, or a string from `CString::into_raw`. Whoever swaps the string out owns it.
static PATH: AtomicPtr<c_char> = AtomicPtr::new(ptr::null_mut());

/// Names the file that a signal or a lack of memory must not leave behind, in place of the last.
pub fn remove_on_sudden_exit(path: Option<&Path>) {
    let path = path.and_then(|path| CString::new(path.as_os_str().as_bytes()).ok());
    let last = PATH.swap(path.map_or(ptr::null_mut(), CString::into_raw), Ordering::SeqCst);
    if !last.is_null() {
        // SAFETY: it came from `into_raw`, and the swap has made it ours alone.
        drop(unsafe { CString::from_raw(last) });
    }
}

/// Removes that file. It takes no lock and no memory, so a signal handler may call it.
pub(super) fn remove() {
    let path = PATH.swap(ptr::null_mut(), Ordering::SeqCst);
    if !path.is_null() {
        // SAFETY: it is a C string, and after the swap nothing frees it.
        unsafe { libc::unlink(path) };
    }
}
