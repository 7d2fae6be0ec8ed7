//! The start of the input, shaded by what each byte cost under `mix`.

use crate::ui::escape;
use crate::ui::units::plural;
use maud::{Markup, html};

/// About how many characters are shown, escapes counted at their length.
const ROOM: usize = 1500;
const MAX_LINES: usize = 24;

/// How much is shown of content that is no text. Rows of 16 or 32 line its records up.
const HEX_LEN: usize = 384;

/// The bits a byte at which the shade is darkest.
const DARKEST: f64 = 8.0;

pub fn section(head: &[u8]) -> Markup {
    let mut characters = characters(head);
    let is_binary = is_binary(&characters);
    if is_binary {
        characters = head.chunks(1).take(HEX_LEN).collect();
    }
    let len = characters.iter().map(|bytes| bytes.len()).sum();
    let costs: Vec<f64> = surprisal::surprisals(&head[..len]).into_iter().map(f64::from).collect();
    let mean = costs.iter().sum::<f64>() / len as f64;
    let mut costs = costs.into_iter();
    html! {
        p {
            "The first " (plural(len as u64, "byte")) @if is_binary { " in hexadecimal" } ", shaded by the bits that each one cost under " code { "mix" }
            ", which predicts a byte from those before it. The darker a byte, the more of a surprise it was. "
            "The model knows nothing at the start, and what "
            "repeats soon comes almost free. The mean here is " (format!("{mean:.2}")) " bits a byte."
        }
        div.card {
            p.legend { span { "0 bits" i.ramp {} (DARKEST) " or more" } }
            div.shaded.hex[is_binary] {
                @for (index, &bytes) in characters.iter().enumerate() {
                    @let bits: f64 = costs.by_ref().take(bytes.len()).sum();
                    @let shown = if is_binary { format!("{:02x}", bytes[0]) } else { escape::bytes(bytes) };
                    span.escape[!is_binary && shown.as_bytes() != bytes] title=(format!("{bits:.2} bits"))
                        style=(format!("--cost:{:.2}", (bits / bytes.len() as f64 / DARKEST).min(1.0))) { (shown) }
                    // Blank lines stay on the line before them.
                    @if !is_binary && bytes == b"\n" && !matches!(characters.get(index + 1), Some([b'\r' | b'\n'])) { br; }
                }
            }
        }
    }
}

/// Whether over a fifth could be shown only as escapes. Text in Latin-1 has far fewer.
fn is_binary(characters: &[&[u8]]) -> bool {
    let is_odd =
        |bytes: &[u8]| !bytes[0].is_ascii_whitespace() && escape::bytes(bytes).as_bytes() != bytes;
    5 * characters.iter().filter(|bytes| is_odd(bytes)).count() > characters.len()
}

/// As many characters as there is room for. A byte that is not UTF-8 counts as one.
fn characters(head: &[u8]) -> Vec<&[u8]> {
    let all = head.utf8_chunks().flat_map(|chunk| {
        chunk.valid().split_inclusive(|_| true).map(str::as_bytes).chain(chunk.invalid().chunks(1))
    });
    let (mut width, mut lines, mut follows_line_end) = (0, 0, false);
    let fitting = all.take_while(|&bytes| {
        width += escape::bytes(bytes).len();
        // Blank lines stay on the line before them, so they take no line of their own.
        let is_line_end = bytes == b"\n" || (follows_line_end && bytes == b"\r");
        lines += usize::from(follows_line_end && !is_line_end);
        follows_line_end = is_line_end;
        width <= ROOM && lines < MAX_LINES
    });
    fitting.collect()
}
