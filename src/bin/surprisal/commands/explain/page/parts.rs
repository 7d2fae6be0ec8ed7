//! Small pieces that the sections share.
//!
//! Pictures place things across in percent and down in pixels. That fits them to any width
//! while their text keeps its size.

use crate::commands::explain::profile::Profile;
use crate::ui::escape;
use maud::{Markup, html};

/// A fraction of the width.
pub fn across(fraction: f64) -> String {
    let percent = format!("{:.3}", 100.0 * fraction);
    format!("{}%", percent.trim_end_matches('0').trim_end_matches('.'))
}

pub fn down(pixels: f64) -> String {
    format!("{}", (pixels * 10.0).round() / 10.0)
}

pub fn percent(fraction: f64) -> String {
    match 100.0 * fraction {
        ..0.005 => "<0.01%".into(),
        percent => format!("{percent:.2}%"),
    }
}

/// A byte in running text.
pub fn spelled(byte: u8) -> String {
    if byte == b' ' { "␣".into() } else { escape::bytes(&[byte]) }
}

/// A byte in two characters at most: itself, `\n`, or its hexadecimal digits.
pub fn glyph(byte: u8) -> String {
    let spelled = spelled(byte);
    spelled.strip_prefix("\\x").unwrap_or(&spelled).to_owned()
}

/// The least width of a chart in pixels, and the class that hides a label on narrower screens.
const CHART_WIDTHS: [(f64, &str); 3] = [(270.0, ""), (640.0, "wide"), (920.0, "widest")];

/// A byte's label at `x` and `y`, shown only on screens where `room` of the width holds it.
pub fn label_within(room: f64, byte: u8, x: f64, y: f64) -> Markup {
    let glyph = glyph(byte);
    let needed = 7.3 * glyph.chars().count() as f64 + 3.0;
    let fitting = CHART_WIDTHS.iter().find(|(width, _)| room * width >= needed);
    html! {
        @if let Some((_, class)) = fitting {
            text class={ "glyph " (class) } x=(across(x)) y=(down(y)) { (glyph) }
        }
    }
}

/// The mark on a figure that has a sample for its basis.
pub fn sampled(basis: Option<&str>) -> Markup {
    html! { @if let Some(basis) = basis { " " mark title={ "Estimated from " (basis) } { "sampled" } } }
}

/// What the byte counts are of, in running text.
pub fn counted(profile: &Profile) -> String {
    profile.basis().unwrap_or_else(|| "the whole input".into())
}

/// A rule across a chart, with its value in the margin.
pub fn gridline(y: f64, label: impl maud::Render) -> Markup {
    html! {
        line.grid x2="100%" y1=(down(y)) y2=(down(y)) {}
        text.tick.end x="-6" y=(down(y + 4.0)) { (label) }
    }
}

/// What the colours mean: a class and a text for each.
pub fn legend(entries: &[(&str, &str)]) -> Markup {
    html! { p.legend { @for (class, text) in entries { span { i class=(class) {} (text) } } } }
}

/// Radio buttons that choose among the elements whose `data-{group}` has the button's value.
pub fn switch(group: &str, label: &str, choices: &[(&str, Markup)]) -> Markup {
    html! {
        div.switch role="radiogroup" aria-label=(label) {
            @for (index, (value, text)) in choices.iter().enumerate() {
                label { input type="radio" name=(group) value=(value) checked[index == 0]; (text) }
            }
        }
    }
}
