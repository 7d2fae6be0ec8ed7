//! The steps of the arithmetic coder: the interval narrows to a byte's part, and is doubled until
//! it is wide again.

use super::parts::{across, down, glyph, label_within, percent, spelled};
use super::step::{Step, bits_in};
use crate::ui::units::{count, plural};
use anyhow::Result;
use maud::{Markup, html};
use std::ops::RangeInclusive;
use surprisal::symbol::{ArithmeticEncoder, BitWriter, Model, Scaling, StaticModel};

type Interval = RangeInclusive<u32>;

/// One more than a register holds.
const WHOLE: f64 = (1u64 << 31) as f64;

const TOP: f64 = 22.0;
const STRIP: f64 = 26.0;
const ROW: f64 = 26.0;
const BAR: f64 = 12.0;

pub fn steps(counts: &[u64; 256], bytes: &[u8]) -> Result<Vec<Step>> {
    let mut model = StaticModel::new(counts)?;
    let (mut coder, mut out, mut steps) = (ArithmeticEncoder::new(), BitWriter::new(), Vec::new());
    for &byte in bytes {
        let before = coder.interval();
        let narrowing = coder.encode(&mut model, byte.into(), &mut out)?;
        let (narrowed, scalings): (_, Vec<_>) =
            (narrowing.interval(), narrowing.scalings().collect());
        let mut closing = BitWriter::new();
        coder.clone().finish(&mut closing);

        let range = |interval: &Interval| {
            html! { (count((*interval.start()).into())) " to " (count((*interval.end()).into())) }
        };
        let picture = html! {
            p.note {
                code { (spelled(byte)) } " owns " (percent(place(&narrowed).1 / place(&before).1))
                " of the interval. While its part lies in the lower half (E1), the upper half (E2) or "
                "the middle half (E3), that half is doubled. E1 sends 0 and E2 sends 1. E3 leaves a bit "
                "pending, which follows the next bit as its opposite."
            }
            dl.registers {
                div { dt { "Before" } dd { (range(&before)) } }
                div { dt { "Narrowed" } dd.narrowed { (range(&narrowed)) } }
                div { dt { "After " (plural(scalings.len() as u64, "scaling")) } dd.scaled { (range(&coder.interval())) } }
                div { dt { "Pending" } dd { (plural(coder.pending_bits(), "bit")) } }
                div { dt { "To end here" } dd { code.closing { (bits_in(&closing)) } } }
            }
            (ladder(byte, &before, &narrowed, &scalings))
        };
        steps.push(Step { bits: bits_in(&out), picture });
    }
    Ok(steps)
}

/// The start and the width, as fractions of the registers' range.
fn place(interval: &Interval) -> (f64, f64) {
    let (low, high) = (f64::from(*interval.start()), f64::from(*interval.end()));
    (low / WHOLE, (high + 1.0 - low) / WHOLE)
}

/// The scaling's name, and the start of the half that it doubles.
fn half(scaling: Scaling) -> (&'static str, f64) {
    match scaling {
        Scaling::E1 => ("E1", 0.0),
        Scaling::E2 => ("E2", 0.5),
        Scaling::E3 => ("E3", 0.25),
    }
}

/// The place of the interval before the first scaling, and after each.
fn rungs(narrowed: &Interval, scalings: &[Scaling]) -> Vec<(f64, f64)> {
    let mut rungs = vec![place(narrowed)];
    for (index, &scaling) in scalings.iter().enumerate() {
        let (start, width) = rungs[index];
        rungs.push((2.0 * (start - half(scaling).1), 2.0 * width));
    }
    rungs
}

fn ladder(byte: u8, before: &Interval, narrowed: &Interval, scalings: &[Scaling]) -> Markup {
    let rungs = rungs(narrowed, scalings);
    let y = |rung: usize| TOP + STRIP + 10.0 + ROW * rung as f64;
    let (bottom, (start, width)) = (y(scalings.len()) + BAR, rungs[0]);
    html! {
        div.axis { svg.chart.ladder height=(down(bottom + 22.0)) role="img" aria-label="The interval and its scalings" {
            @for (x, label) in [(0.0, "0"), (0.25, "¼"), (0.5, "½"), (0.75, "¾"), (1.0, "1")] {
                line.grid x1=(across(x)) x2=(across(x)) y1=(TOP) y2=(down(bottom + 4.0)) {}
                text.tick x=(across(x)) y=(down(bottom + 18.0)) { (label) }
            }
            use href="#model" x=(across(place(before).0)) width=(across(place(before).1)) y=(TOP) height=(STRIP) {}
            rect.part x=(across(start)) width=(across(width)) y=(TOP) height=(STRIP) {}
            text.glyph x=(across(start + width / 2.0)) y=(TOP - 6.0) { (glyph(byte)) }
            @for (rung, &scaling) in scalings.iter().enumerate() {
                @let (name, left) = half(scaling);
                svg y=(down(y(rung))) height=(ROW) viewBox={ "0 0 1 " (ROW) } preserveAspectRatio="none" {
                    path.zoom d={ "M" (left) " 0h.5v" (BAR) "L1 " (ROW) "H0L" (left) " " (BAR) "z" } {}
                }
                text.tick.end x="-8" y=(down(y(rung + 1) + 10.0)) { (name) }
            }
            @for (rung, &(start, width)) in rungs.iter().enumerate() {
                rect.part x=(across(start)) width=(across(width)) y=(down(y(rung))) height=(BAR) {}
            }
        } }
    }
}

/// The bytes' parts side by side, drawn once for every step to stretch over its interval.
pub fn model_strip(counts: &[u64; 256]) -> Result<Markup> {
    let model = StaticModel::new(counts)?;
    let fraction = |count: u32| f64::from(count) / f64::from(model.total());
    let spans = (0..=255).filter_map(|byte: u8| Some((byte, model.span(byte.into())?)));
    let parts =
        spans.map(|(byte, span)| (byte, fraction(span.start), fraction(span.end - span.start)));
    let parts: Vec<_> = parts.filter(|&(_, _, width)| width > 0.0).collect();
    Ok(html! {
        svg.defs { symbol #model {
            @for &(_, start, width) in &parts { rect x=(across(start)) width=(across(width)) height="100%" {} }
            // The strip is stretched over an interval, which may be little over a quarter of the chart.
            @for &(byte, start, width) in &parts { (label_within(width / 4.0, byte, start + width / 2.0, 17.0)) }
        } }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_rung_is_the_coders_own_interval() {
        let mut model = StaticModel::new(&[1, 30, 500, 7, 499]).unwrap();
        let (mut coder, mut out) = (ArithmeticEncoder::new(), BitWriter::new());
        for symbol in (0..200).map(|step| step * step % 7 % 5) {
            let narrowing = coder.encode(&mut model, symbol, &mut out).unwrap();
            let scalings: Vec<_> = narrowing.scalings().collect();
            assert_eq!(
                rungs(&narrowing.interval(), &scalings).pop(),
                Some(place(&coder.interval()))
            );
        }
    }
}
