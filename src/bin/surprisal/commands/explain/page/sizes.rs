//! Each method's size against the entropy, with its speeds.

use super::parts::{across, legend};
use crate::commands::explain::{advice::UNDERRATED, survey::Survey};
use crate::ui::units::plural;
use anyhow::Result;
use maud::{Markup, html};
use surprisal::symbol::PrefixCode;

pub fn section(survey: &Survey) -> Result<Markup> {
    if survey.is_tiny() {
        return tiny(survey);
    }
    Ok(html! {
        p {
            "What each method writes, with its tables, framing and checksums. "
            "The order-0 entropy is the limit for a single table, and order 1 for a table that depends "
            "on the byte before. Neither counts the tables themselves. Changing tables along the way, or "
            "looking further back, can beat both. The rows in bold are the ones recommended above."
            @if survey.has_speeds() {
                " Speeds are in millions of content bytes a second, from a short run on one thread."
            }
        }
        @if let Some(basis) = &survey.trial.basis {
            p { mark { "sampled" } " The sizes and order 1 are estimated from " (basis) ". " (UNDERRATED) }
        }
        div.card {
            (legend(&[("rule one", "order-1 entropy"), ("rule zero", "order-0 entropy")]))
            (chart(survey))
        }
    })
}

fn chart(survey: &Survey) -> Markup {
    let sizes = &survey.trial.sizes;
    let longest = sizes.iter().map(|&(_, packed)| packed).fold(survey.len(), u64::max) as f64;
    let [order_0, order_1] =
        [survey.order_0(), survey.order_1()].map(|entropy| across(entropy.packed / longest));
    html! {
        table.sizes {
            thead { tr {
                th { "Method" } th {} th.widest { "Bits a byte" } th.wide { "Bytes" } th { "Size" }
                @if survey.has_speeds() { th { "Pack" span.wide { " MB/s" } } th.wide { "Unpack MB/s" } }
            } }
            tbody { @for &(recipe, packed) in sizes {
                @let size = survey.size(packed);
                tr.advised[survey.advice.iter().any(|advice| advice.recipe == recipe)] {
                    th { (recipe) }
                    td.plot { svg aria-hidden="true" {
                        rect.bar y="6" height="13" rx="2" width=(across(packed as f64 / longest)) {}
                        line.rule.one x1=(order_1) x2=(order_1) y2="100%" {}
                        line.rule.zero x1=(order_0) x2=(order_0) y2="100%" {}
                    } }
                    td.widest { (size.bits_a_byte()) }
                    td.wide { (size.bytes()) }
                    td { (size.share()) }
                    @if let Some([pack, unpack]) = survey.speeds_of(recipe) {
                        td.speed { (pack) } td.speed.wide { (unpack) }
                    }
                }
            } }
        }
    }
}

/// Shows what coding itself saves, in bits, and says what a frame around that would take.
fn tiny(survey: &Survey) -> Result<Markup> {
    let (len, counts) = (survey.len(), survey.profile.counts());
    let (best, packed) = survey.trial.sizes[0];
    let uncoded = 8.0 * len as f64;
    let bars = match len {
        0 => Vec::new(),
        _ => vec![
            ("Uncoded", uncoded),
            ("Huffman code", PrefixCode::huffman(&counts)?.cost(&counts)?),
            ("Entropy, order 0", 8.0 * survey.order_0().packed),
        ],
    };
    Ok(html! {
        p {
            "A frame adds a header, checksums and an end marker. The smallest one for this input takes "
            (plural(packed, "byte")) ", with " code { (best) } ". Short messages do far better on a "
            "stream that stays open, or with a codebook from " code { "surprisal train" } "."
            @if len > 0 { " The bars show the codewords alone, without a table or a frame." }
        }
        @if len > 0 {
            div.card { table.sizes { tbody { @for (name, bits) in bars { tr.advised {
                th { (name) }
                td.plot { svg aria-hidden="true" { rect.bar y="6" height="13" rx="2" width=(across(bits / uncoded)) {} } }
                td { ((bits * 10.0).round() / 10.0) " bits" }
            } } } } }
        }
    })
}
