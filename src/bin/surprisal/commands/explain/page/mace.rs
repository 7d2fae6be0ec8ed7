//! Jacobs' MaCE map: code space across, and depth in bits down.

use super::entry::Entry;
use super::parts::{across, down, gridline, label_within, legend, percent, spelled};
use maud::{Markup, html};

const TOP: f64 = 8.0;
const HEIGHT: f64 = 230.0;

/// Cells narrower than this get no outline, which would hide their colour.
const FINE: f64 = 1.0 / 200.0;

/// One depth for all the maps, so that they compare. Bytes too rare to see do not stretch it.
pub fn depth_for<'a>(entries: impl Iterator<Item = &'a Entry>) -> u32 {
    let visible = entries.filter(|entry| entry.share >= 1.0 / 300.0);
    let deepest =
        visible.map(|entry| entry.codeword.bits().max(entry.ideal_bits())).fold(1.0, f64::max);
    deepest.ceil() as u32
}

/// Where the codeword's part of the code space starts, and its width.
fn cell(entry: &Entry, base: u8) -> (f64, f64) {
    entry.codeword.digits().fold((0.0, 1.0), |(start, width), digit| {
        let width = width / f64::from(base);
        (start + f64::from(digit) * width, width)
    })
}

pub fn map(entries: &[Entry], base: u8, depth: u32) -> Markup {
    let height = |bits: f64| HEIGHT * (bits / f64::from(depth)).min(1.0);
    html! {
        p.note {
            "A MaCE map, after Jacobs, shows how well a code fits the bytes. Its width is the space of all "
            "codewords, and its depth is their length: a codeword of one bit takes half the width, one of two "
            "bits a quarter. Each byte's blue box is the codeword that it got. Its orange box is as wide as "
            "its share of the input, and as deep as the bits that this deserves. The two overlap in grey, "
            "so a perfect code would be all grey."
        }
        (legend(&[("cell", "what a byte got"), ("ideal", "what it deserves"), ("both", "grey: where the two agree")]))
        div.axis { svg.chart.mace height=(down(TOP + HEIGHT + 8.0)) role="img" aria-label="MaCE map" {
            @for bits in (0..=depth).step_by(depth.div_ceil(8) as usize) {
                (gridline(TOP + height(bits.into()), if bits == 0 { "bits".into() } else { bits.to_string() }))
            }
            @for entry in entries {
                @let (start, width) = cell(entry, base);
                rect.cell.fine[width < FINE] x=(across(start)) width=(across(width)) y=(TOP) height=(down(height(entry.codeword.bits()))) {
                    title { (spelled(entry.byte)) ": " (entry.codeword) ", for a share of " (percent(entry.share)) }
                }
            }
            @for entry in entries {
                @let (start, width) = cell(entry, base);
                @let middle = start + width / 2.0;
                @let left = (middle - entry.share / 2.0).clamp(0.0, 1.0 - entry.share);
                @let deep = height(entry.ideal_bits());
                svg.ideal x=(across(left)) width=(across(entry.share)) y=(TOP) {
                    rect width="100%" height=(down(deep)) {}
                    @if entry.ideal_bits() <= f64::from(depth) { rect width="100%" y=(down(deep - 1.0)) height="2" {} }
                }
                (label_within(width, entry.byte, middle, TOP + 17.0))
            }
        } }
    }
}
