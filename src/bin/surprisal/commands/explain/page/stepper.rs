//! Three coders, a byte at a time. One position serves them all, so that they compare.

use super::parts::{counted, glyph, spelled, switch};
use super::step::Step;
use super::{adaptive, arithmetic};
use crate::commands::explain::survey::Survey;
use crate::ui::units::plural;
use anyhow::Result;
use maud::{Markup, html};
use surprisal::symbol::AdaptiveHuffman;

const MAX_STEPS: usize = 40;

/// How far into the input its first words are looked for.
const SEARCH_LEN: usize = 4096;

pub fn section(survey: &Survey) -> Result<Markup> {
    let skipped = start_of_text(&survey.head);
    let start = &survey.head[skipped..survey.head.len().min(skipped + MAX_STEPS)];
    let counts = survey.profile.counts();
    let coders = [
        ("FGK", adaptive::steps(AdaptiveHuffman::fgk(256)?, start)?),
        ("Vitter", adaptive::steps(AdaptiveHuffman::vitter(256)?, start)?),
        ("Arithmetic", arithmetic::steps(&counts, start)?),
    ];
    let choices: Vec<_> = coders.iter().map(|&(name, _)| (name, html! { (name) })).collect();
    Ok(html! {
        p {
            "Three coders take the first " (plural(start.len() as u64, "byte"))
            @if skipped > 0 { " of the text, which begins at offset " (skipped) }
            ". FGK and Vitter start "
            "with an empty tree and reshape it as they learn. The arithmetic coder is given the counts of "
            (counted(&survey.profile)) ". In the panel, step with "
            span.keys { kbd { "←" } " " kbd { "→" } " " kbd { "Home" } " " kbd { "End" } "." }
        }
        (switch("coder", "Coder", &choices))
        div.card #stepper tabindex="-1" {
            div.controls {
                button #back type="button" aria-label="Previous byte" { "←" }
                input #position type="range" min="1" max=(start.len()) value="1" aria-label="Byte";
                button #forward type="button" aria-label="Next byte" { "→" }
            }
            p #tape { @for &byte in start { span { (glyph(byte)) } } }
            (arithmetic::model_strip(&counts)?)
            @for (index, (name, steps)) in coders.iter().enumerate() {
                div.frames data-coder=(name) hidden[index > 0] aria-live="polite" {
                    @for at in 0..steps.len() { (frame(start[at], steps, at)) }
                }
            }
        }
    })
}

/// Passes over a byte-order mark, blank lines, ruled lines and indentation, which would fill the
/// steps with one byte. Content that is no text starts at 0.
fn start_of_text(head: &[u8]) -> usize {
    let head = &head[..head.len().min(SEARCH_LEN)];
    let text = head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(head);
    let first_word = text.iter().position(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
    let Some(first_word) = first_word.filter(|_| !head.contains(&0)) else { return 0 };
    let line = text[..first_word].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
    head.len() - text[line..].trim_ascii_start().len()
}

fn frame(byte: u8, steps: &[Step], at: usize) -> Markup {
    let step = &steps[at];
    let (earlier, now) =
        step.bits.split_at(at.checked_sub(1).map_or(0, |last| steps[last].bits.len()));
    html! {
        div.frame hidden[at > 0] {
            p.headline {
                "Byte " (at + 1) ", " code { (spelled(byte)) } ", sends " b { (plural(now.len() as u64, "bit")) }
                ". So far: " (plural(step.bits.len() as u64, "bit")) ", against " (8 * (at + 1)) " uncoded."
            }
            p.sent { (earlier) ins { (now) } }
            (step.picture)
        }
    }
}
