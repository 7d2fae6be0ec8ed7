//! Each method's size against the entropy.

use super::parts::{across, legend};
use crate::explain::survey::Survey;
use crate::units::{count, share};
use maud::{Markup, html};

pub fn section(survey: &Survey) -> Markup {
    let len = survey.coded_len();
    let longest = survey.sizes.iter().map(|&(_, packed)| packed).fold(len, u64::max) as f64;
    let at_entropy = |bits: f64| across(bits * len as f64 / 8.0 / longest);
    let (order_0, order_1) = (at_entropy(survey.order_0), at_entropy(survey.order_1));
    html! {
        p {
            "What each method really writes, with its tables, framing and checksums. "
            "The order-0 entropy is the limit for a single table, and order 1 for a table that depends "
            "on the byte before. Changing tables along the way, or looking further back, can beat both."
            @if survey.distinct() == 1 {
                " One repeated byte needs no coder at all: the frame records it as a run."
            } @else if (1..1000).contains(&len) {
                " On an input this short, the framing and the tables outweigh the rest."
            }
        }
        @if let Some(label) = survey.sample.label() {
            p { mark { "sampled" } " These are the sizes of " (label) "." }
        }
        div.card {
            @if len > 0 { (legend(&[("rule one", "order-1 entropy"), ("rule zero", "order-0 entropy")])) }
            table.sizes {
                thead { tr { th { "Method" } th {} th.wide { "Bits a byte" } th { "Bytes" } th { "Size" } } }
                tbody {
                    @for &(recipe, packed) in &survey.sizes {
                        tr {
                            th { (recipe) }
                            td.plot { svg aria-hidden="true" {
                                rect.bar y="6" height="13" rx="2" width=(across(packed as f64 / longest)) {}
                                @if len > 0 {
                                    line.rule.one x1=(order_1) x2=(order_1) y2="100%" {}
                                    line.rule.zero x1=(order_0) x2=(order_0) y2="100%" {}
                                }
                            } }
                            td.wide { @if len > 0 { (format!("{:.3}", survey.bits_a_byte(packed))) } @else { "-" } }
                            td { (count(packed)) }
                            td { (share(packed, len)) }
                        }
                    }
                }
            }
        }
    }
}
