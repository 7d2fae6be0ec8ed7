//! How often each byte occurs.

use super::parts::{across, counted, down, glyph, gridline, percent, spelled};
use crate::commands::explain::survey::Survey;
use crate::ui::units::count;
use maud::{Markup, html};

const TOP: f64 = 18.0;
const HEIGHT: f64 = 160.0;

/// Up to this many distinct bytes, those that do not occur get no room.
const FEW: u64 = 24;

/// A label over a bar reaches this many bars to either side.
const NEAR: u8 = 6;

pub fn section(survey: &Survey) -> Markup {
    let few = survey.distinct() <= FEW;
    let counts = survey.profile.counts();
    let total = counts.iter().sum::<u64>() as f64;
    let share = |byte: u8| counts[usize::from(byte)] as f64 / total;
    let shown: Vec<u8> = (0..=255).filter(|&byte| !few || share(byte) > 0.0).collect();
    let width = 1.0 / shown.len().max(8) as f64;
    let left = (1.0 - width * shown.len() as f64) / 2.0;
    let middle = |slot: usize| across(left + (slot as f64 + 0.5) * width);
    // On a phone, more labels than this need two rows.
    let stagger = if few && shown.len() > 15 { 14.0 } else { 0.0 };

    let tallest = shown.iter().map(|&byte| share(byte)).fold(0.0, f64::max);
    let steps = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1];
    let step = steps.into_iter().find(|step| tallest <= 4.0 * step).unwrap_or(0.25);
    let lines = (tallest / step).ceil();
    let y = |share: f64| TOP + HEIGHT * (1.0 - share / (lines * step));
    // Only a bar that towers over its neighbours has room for a label.
    let stands_out = |byte: u8| {
        let mut near = byte.saturating_sub(NEAR)..=byte.saturating_add(NEAR);
        share(byte) > tallest / 6.0 && near.all(|other| other == byte || share(other) < share(byte))
    };

    html! {
        p {
            "The share of each byte value in " (counted(&survey.profile)) ". The more uneven the bars, the lower "
            "the entropy: a byte with share " var { "p" } " is worth −log₂ " var { "p" } " bits, its surprisal."
        }
        div.card { div.axis { svg.chart height=(down(TOP + HEIGHT + 22.0 + stagger)) role="img" aria-label="Byte histogram" {
            @for line in 0..=lines as u32 {
                @let share = f64::from(line) * step;
                (gridline(y(share), format!("{}%", down(100.0 * share))))
            }
            @for (slot, &byte) in shown.iter().enumerate().filter(|&(_, &byte)| share(byte) > 0.0) {
                @let top = y(share(byte)).min(TOP + HEIGHT - 1.0);
                rect.bar x=(across(left + (slot as f64 + 0.1) * width)) width=(across(0.8 * width))
                    y=(down(top)) height=(down(TOP + HEIGHT - top)) {
                    title {
                        (spelled(byte)) ": " (count(counts[usize::from(byte)])) " times, "
                        (percent(share(byte))) ", " (format!("{:.2}", share(byte).recip().log2())) " bits"
                    }
                }
                @if few {
                    text.glyph x=(middle(slot)) y=(down(TOP + HEIGHT + 17.0 + stagger * (slot % 2) as f64)) { (glyph(byte)) }
                } @else if stands_out(byte) {
                    text.glyph.wide x=(middle(slot)) y=(down(top - 5.0)) { (glyph(byte)) }
                }
            }
            @for slot in (0..256).step_by(32).chain([255]).filter(|_| !few) {
                text.tick x=(middle(slot)) y=(down(TOP + HEIGHT + 17.0)) { (format!("{slot:02x}")) }
            }
        } } }
    }
}
