//! The start of the input, shaded by what each byte cost under `mix`.

use crate::ui::escape;
use crate::ui::units::plural;
use maud::{Markup, html};

/// About how many characters are shown, escapes counted at their length.
const ROOM: usize = 1500;
const MAX_LINES: usize = 24;

/// The bits a byte at which the shade is darkest.
const DARKEST: f64 = 8.0;

pub fn section(head: &[u8]) -> Markup {
    let characters = characters(head);
    let len = characters.iter().map(|bytes| bytes.len()).sum();
    let costs: Vec<f64> = surprisal::surprisals(&head[..len]).into_iter().map(f64::from).collect();
    let mean = costs.iter().sum::<f64>() / len as f64;
    let mut costs = costs.into_iter();
    html! {
        p {
            "The first " (plural(len as u64, "byte")) ", shaded by the bits that each one cost under " code { "mix" }
            ", which predicts a byte from those before it. The darker a byte, the more of a surprise it was. "
            "The model knows nothing at the start, and what "
            "repeats soon comes almost free. The mean here is " (format!("{mean:.2}")) " bits a byte."
        }
        div.card {
            p.legend { span { "0 bits" i.ramp {} (DARKEST) " or more" } }
            div.shaded {
                @for (index, &bytes) in characters.iter().enumerate() {
                    @let bits: f64 = costs.by_ref().take(bytes.len()).sum();
                    @let shown = escape::bytes(bytes);
                    span.escape[shown.as_bytes() != bytes] title=(format!("{bits:.2} bits"))
                        style=(format!("--cost:{:.2}", (bits / bytes.len() as f64 / DARKEST).min(1.0))) { (shown) }
                    // Blank lines stay on the line before them.
                    @if bytes == b"\n" && !matches!(characters.get(index + 1), Some([b'\r' | b'\n'])) { br; }
                }
            }
        }
    }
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
