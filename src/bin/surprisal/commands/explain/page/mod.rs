//! The report as one page that loads nothing.
//!
//! Every figure and picture is made here, each frame of the steppers included. The script only
//! chooses which to show, so no input ever reaches it, and `maud` escapes all text.

mod adaptive;
mod along;
mod arithmetic;
mod entry;
mod histogram;
mod mace;
mod parts;
mod prefix;
mod shading;
mod sizes;
mod step;
mod stepper;
mod tree;

use super::advice::NO_GAIN;
use super::reason;
use super::survey::Survey;
use crate::ui::units::count;
use anyhow::Result;
use maud::{DOCTYPE, Markup, PreEscaped, html};
use parts::sampled;

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

pub fn render(survey: &Survey) -> Result<String> {
    let mut sections = vec![("sizes", "Sizes", sizes::section(survey)?)];
    if survey.len() > 0 {
        // The partitioners take longer than all the rest.
        let (along, (codes, steps)) = rayon::join(
            || (!survey.is_tiny()).then(|| along::section(survey)).transpose(),
            || (prefix::section(&survey.profile), stepper::section(survey)),
        );
        sections.insert(0, ("surprise", "Surprise", shading::section(&survey.head)));
        sections.push(("bytes", "Bytes", histogram::section(survey)));
        sections.extend(along?.map(|along| ("along", "Along the file", along)));
        sections.extend([("codes", "Prefix codes", codes?), ("steps", "Step by step", steps?)]);
    }
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                title { (survey.name) " · surprisal explain" }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                header {
                    p.brand { "surprisal explain" }
                    h1 { (survey.name) }
                    (overview(survey))
                }
                @if sections.len() > 1 {
                    nav { @for (id, title, _) in &sections { a href={ "#" (id) } { (title) } } }
                }
                main {
                    @for (id, title, body) in &sections { section id=(id) { h2 { (title) } (body) } }
                }
                footer { "Measured with the coders of surprisal " (env!("CARGO_PKG_VERSION")) "." }
                script { (PreEscaped(include_str!("script.js"))) }
            }
        }
    };
    Ok(page.into_string())
}

fn overview(survey: &Survey) -> Markup {
    let tile = |name: &str, value: String, unit: Markup| {
        html! { div { dt { (name) } dd { strong { (value) } " " span { (unit) } } } }
    };
    let bytes = if survey.len() == 1 { "byte" } else { "bytes" };
    let (counted, coded) = (survey.profile.basis(), survey.trial.basis.as_deref());
    let (counted, coded) = (sampled(counted.as_deref()), sampled(coded));
    html! {
        p.reason { (reason::sentence(survey)) }
        dl.tiles {
            (tile("Length", count(survey.len()), html! { (bytes) }))
            (tile("Distinct bytes", count(survey.distinct()), html! { "of 256" (counted) }))
            (tile("Entropy, order 0", survey.order_0().bits_a_byte(), html! { "bits a byte" (counted) }))
            (tile("Entropy, order 1", survey.order_1().bits_a_byte(), html! { "bits a byte" (coded) }))
        }
        div.advice {
            @for advice in &survey.advice {
                p {
                    b { (advice.goal) }
                    code { (advice.command) }
                    @if let Some([pack, unpack]) = survey.speeds_of(advice.recipe) {
                        span.speed.wide { "packs at " (pack) " MB/s, unpacks at " (unpack) }
                    }
                    span.size { (survey.size(advice.packed).share()) (coded) }
                }
            }
            @if survey.advice.is_empty() {
                p { (NO_GAIN) }
            } @else {
                div.note { "By default " code { "pack" } " uses " code { "auto" } ", which here chooses " (survey.trial.choices) "." }
            }
        }
    }
}
