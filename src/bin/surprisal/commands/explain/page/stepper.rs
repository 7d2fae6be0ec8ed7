//! Three coders, a byte at a time. One position serves them all, so that they compare.

use super::parts::{counted, glyph, spelled, switch};
use super::{adaptive, arithmetic};
use crate::commands::explain::survey::Survey;
use crate::ui::units::plural;
use anyhow::Result;
use maud::{Markup, html};
use surprisal::symbol::{AdaptiveHuffman, BitWriter};

const MAX_STEPS: usize = 40;

/// What a coder did with one byte.
pub struct Step {
    /// Every bit sent up to and with this byte, as zeros and ones.
    pub bits: String,
    pub picture: Markup,
}

/// What `out` holds, as zeros and ones.
pub fn bits_in(out: &BitWriter) -> String {
    let mut bits: String = out.clone().finish().iter().map(|byte| format!("{byte:08b}")).collect();
    bits.truncate(out.position() as usize);
    bits
}

pub fn section(survey: &Survey) -> Result<Markup> {
    let start = &survey.head[..survey.head.len().min(MAX_STEPS)];
    let counts = survey.profile.counts();
    let coders = [
        ("FGK", adaptive::steps(AdaptiveHuffman::fgk(256)?, start)?),
        ("Vitter", adaptive::steps(AdaptiveHuffman::vitter(256)?, start)?),
        ("Arithmetic", arithmetic::steps(&counts, start)?),
    ];
    let choices: Vec<_> = coders.iter().map(|&(name, _)| (name, html! { (name) })).collect();
    Ok(html! {
        p {
            "The first " (plural(start.len() as u64, "byte")) " through three coders. FGK and Vitter start "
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
