//! Which names and comments an archive may hold.

use super::end::has_end_signature;

/// Refuses a name that could leave the folder it is unpacked in, or that has a second spelling.
/// `path` is the name without a directory's closing slash.
pub(super) fn check_path(path: &[u8]) -> Result<(), &'static str> {
    match path {
        [] => return Err("the name is empty"),
        [b'/', ..] => return Err("the name is absolute"),
        [drive, b':', ..] if drive.is_ascii_alphabetic() => {
            return Err("the name starts with a drive");
        }
        [.., b'/'] => return Err("only a directory's name may end in a slash, and only in one"),
        _ => {}
    }
    // Few names have any of these, and a scan with no branch shows that quickly.
    let is_suspect = |before: u8, byte: u8| {
        (byte == 0) | (byte == b'\\') | (before == b'/') & ((byte == b'.') | (byte == b'/'))
    };
    let pairs = path.iter().zip(&path[1..]);
    if !pairs
        .fold(is_suspect(b'/', path[0]), |any, (&before, &byte)| any | is_suspect(before, byte))
    {
        return Ok(());
    }
    if path.contains(&b'\\') {
        return Err("the name has a backslash, which Windows takes for a separator");
    }
    if path.contains(&0) {
        return Err("the name has a NUL byte");
    }
    path.split(|&byte| byte == b'/').try_for_each(check_part)
}

fn check_part(part: &[u8]) -> Result<(), &'static str> {
    match part {
        b".." => Err("the name has a `..` part"),
        b"." => Err("the name has a `.` part"),
        b"" => Err("the name has two slashes in a row"),
        _ => Ok(()),
    }
}

/// Readers find the end records by searching backwards, so a comment must not imitate one.
pub(super) fn check_comment(comment: &[u8]) -> Result<(), &'static str> {
    if has_end_signature(comment) {
        return Err("the comment holds the signature of an end record");
    }
    Ok(())
}
