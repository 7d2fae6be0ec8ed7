//! Entropy along the input, and where `auto` and each partitioner cut it.

use super::parts::{across, down, gridline, legend, sampled};
use crate::commands::explain::{profile::Profile, survey::Survey};
use crate::measure::choice::{Choice, Choices};
use crate::ui::units::{count, plural};
use anyhow::Result;
use indicatif::BinaryBytes;
use maud::{Markup, html};
use surprisal::frame::{Inspector, RecordKind};
use surprisal::{Method, Options, Partition};

const TOP: f64 = 8.0;
const HEIGHT: f64 = 144.0;

pub fn section(survey: &Survey) -> Result<Markup> {
    let mut head = Profile::new();
    head.add(&survey.head);
    let partitions = [Partition::Fixed, Partition::Entropy, Partition::Markov];
    let lanes: Result<Vec<_>> =
        partitions.map(|each| partition_lane(&survey.head, each)).into_iter().collect();
    Ok(html! {
        p {
            "The order-0 entropy of each stretch, in bits a byte. Where the statistics change, a "
            "new table can pay for itself. Below it are the blocks that " code { "auto" } " and each partitioner cut, "
            "with the flags that make " code { "surprisal pack" } " write a frame of that size."
        }
        @if head.len < survey.len() {
            div.card { h3 { "The whole input" (sampled(survey.profile.basis().as_deref())) } (chart(&survey.profile)) }
        }
        div.card {
            @if head.len < survey.len() {
                h3 { "The first " (BinaryBytes(head.len)) " " mark { "sampled" } }
            }
            (chart(&head))
            div.axis { (auto_lane(&survey.head)?) @for lane in lanes? { (lane) } }
        }
    })
}

fn chart(profile: &Profile) -> Markup {
    let mut outline = String::new();
    for (index, bits) in profile.entropies().enumerate() {
        let end = ((index as u64 + 1) * profile.window_len).min(profile.len);
        let (y, x) = (down(HEIGHT * (1.0 - bits / 8.0)), 1000.0 * end as f64 / profile.len as f64);
        outline += &format!("{}{y}H{x:.1}", if index == 0 { "M0 " } else { "V" });
    }
    let base = down(TOP + HEIGHT + 17.0);
    html! {
        div.axis { svg.chart height=(down(TOP + HEIGHT + 24.0)) role="img" aria-label="Entropy along the input" {
            @for bits in [0, 2, 4, 6, 8] { (gridline(TOP + HEIGHT * (1.0 - f64::from(bits) / 8.0), bits)) }
            svg y=(TOP) height=(HEIGHT) viewBox={ "0 0 1000 " (HEIGHT) } preserveAspectRatio="none" {
                path.area d={ (outline) "V" (HEIGHT) "H0z" } {}
                path.curve d=(outline) {}
            }
            text.tick.start y=(base) { "0" }
            text.tick.wide x="50%" y=(base) { "stretches of " (plural(profile.window_len.min(profile.len), "byte")) }
            text.tick.end x="100%" y=(base) { (plural(profile.len, "byte")) }
        } }
    }
}

/// The blocks that `auto` cuts, coloured by what it chooses for each.
fn auto_lane(content: &[u8]) -> Result<Markup> {
    let wire = surprisal::compress(content, Method::Auto);
    let shares = Choices::of(&wire)?.shares();
    let names: Vec<_> =
        shares.iter().map(|&(choice, _)| (colour(choice), choice.to_string())).collect();
    let entries: Vec<_> = names.iter().map(|(class, name)| (*class, name.as_str())).collect();
    Ok(html! { (lane("-m auto", &wire, content.len(), colour)?) (legend(&entries)) })
}

fn colour(choice: Choice) -> &'static str {
    match choice {
        Choice::Method(Method::Lz) => "by-repeats",
        Choice::Method(Method::Numbers) => "by-numbers",
        Choice::Method(Method::Stored) | Choice::Run => "by-nothing",
        _ => "by-counts",
    }
}

fn partition_lane(content: &[u8], partition: Partition) -> Result<Markup> {
    let wire = surprisal::compress(content, Options::new(Method::Huffman).partition(partition));
    lane(&format!("-m huffman -p {partition}"), &wire, content.len(), |_| "by-counts")
}

fn lane(
    flags: &str,
    wire: &[u8],
    content_len: usize,
    colour: fn(Choice) -> &'static str,
) -> Result<Markup> {
    let (mut inspector, mut rest, mut blocks) = (Inspector::new(), wire, Vec::new());
    while let Some(record) = inspector.next_record(&mut rest)? {
        if let RecordKind::Block { kind, method, content_len, .. } = record.kind {
            blocks.push((record.content_offset, content_len, Choice::of(kind, method)));
        }
    }
    let place = |bytes: u64| across(bytes as f64 / content_len as f64);
    Ok(html! {
        p.lane {
            code { (flags) }
            span { (plural(blocks.len() as u64, "block")) ", " (count(wire.len() as u64)) " bytes" }
        }
        svg.blocks height="14" role="img" aria-label={ "Blocks under " (flags) } {
            @for (start, len, choice) in blocks {
                rect class=(colour(choice)) x=(place(start)) width=(place(len)) height="14" {
                    title { (choice) ", from " (count(start)) }
                }
            }
        }
    })
}
