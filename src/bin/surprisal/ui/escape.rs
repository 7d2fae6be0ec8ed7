//! Shows names and content of any kind without letting them steer a terminal.

use std::ffi::OsStr;
use std::fmt::Write;

/// A file's name, on one line.
pub fn name(name: impl AsRef<OsStr>) -> String {
    bytes(name.as_ref().as_encoded_bytes())
}

/// Keeps what is printable, and spells the rest as `\n`, `\x1b` or `\u{202e}`.
pub fn bytes(bytes: &[u8]) -> String {
    let mut shown = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '\n' | '\r' | '\t' => shown.extend(character.escape_default()),
                _ if character.is_ascii_control() => push_hex(&mut shown, character as u8),
                _ if is_invisible(character) => shown.extend(character.escape_unicode()),
                _ => shown.push(character),
            }
        }
        for &byte in chunk.invalid() {
            push_hex(&mut shown, byte);
        }
    }
    shown
}

fn push_hex(shown: &mut String, byte: u8) {
    write!(shown, "\\x{byte:02x}").expect("a string takes any text");
}

/// Controls, line separators, the byte-order mark, and the marks that reverse the text's direction.
pub fn is_invisible(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_script_stays_and_controls_are_spelled_out() {
        assert_eq!(name("西遊記 été.txt"), "西遊記 été.txt");
        assert_eq!(bytes(b"a\n\x1b[2J\x7f\xff\xc3"), r"a\n\x1b[2J\x7f\xff\xc3");
        assert_eq!(name("\u{9b}\u{202e}\u{2028}"), r"\u{9b}\u{202e}\u{2028}");
    }
}
