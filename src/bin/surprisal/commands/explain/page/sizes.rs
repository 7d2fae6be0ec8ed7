//! Each method's size against the entropy.

use super::parts::{across, legend};
use crate::commands::explain::{advice::UNDERRATED, survey::Survey};
use maud::{Markup, html};

pub fn section(survey: &Survey) -> Markup {
    let (len, trial) = (survey.len(), &survey.trial);
    let longest = trial.sizes.iter().map(|&(_, packed)| packed).fold(len, u64::max) as f64;
    let [order_0, order_1] =
        [survey.order_0(), survey.order_1()].map(|entropy| across(entropy.packed / longest));
    // On a phone, long numbers would leave the bars no room.
    let is_long = len >= 100_000;
    html! {
        p {
            "What each method writes, with its tables, framing and checksums. "
            "The order-0 entropy is the limit for a single table, and order 1 for a table that depends "
            "on the byte before. Neither counts the tables themselves. Changing tables along the way, or "
            "looking further back, can beat both."
            @if survey.distinct() == 1 {
                " One repeated byte needs no coder at all: the frame records it as a run."
            } @else if (1..1000).contains(&len) {
                " On an input this short, the framing and the tables outweigh the rest."
            }
        }
        @if let Some(basis) = &trial.basis {
            p { mark { "sampled" } " The sizes and order 1 are estimated from " (basis) ". " (UNDERRATED) }
        }
        div.card {
            @if len > 0 { (legend(&[("rule one", "order-1 entropy"), ("rule zero", "order-0 entropy")])) }
            table.sizes {
                thead { tr { th { "Method" } th {} th.wide { "Bits a byte" } th.wide[is_long] { "Bytes" } th { "Size" } } }
                tbody {
                    @for &(recipe, packed) in &trial.sizes {
                        @let size = survey.size(packed);
                        tr {
                            th { (recipe) }
                            td.plot { svg aria-hidden="true" {
                                rect.bar y="6" height="13" rx="2" width=(across(packed as f64 / longest)) {}
                                @if len > 0 {
                                    line.rule.one x1=(order_1) x2=(order_1) y2="100%" {}
                                    line.rule.zero x1=(order_0) x2=(order_0) y2="100%" {}
                                }
                            } }
                            td.wide { (size.bits_a_byte()) }
                            td.wide[is_long] { (size.bytes()) }
                            td { (size.share()) }
                        }
                    }
                }
            }
        }
    }
}
