//! Entropy along the input, and where each partitioner cuts it.

use super::parts::{across, down, gridline, sampled};
use crate::commands::explain::{profile::Profile, survey::Survey};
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
        partitions.map(|each| lane(&survey.head, each)).into_iter().collect();
    Ok(html! {
        p {
            "The order-0 entropy of each stretch, in bits a byte. Where the statistics change, a "
            "new table can pay for itself. Below it are the blocks that each partitioner cuts, "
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
            div.axis { @for lane in lanes? { (lane) } }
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

fn lane(content: &[u8], partition: Partition) -> Result<Markup> {
    let wire = surprisal::compress(content, Options::new(Method::Huffman).partition(partition));
    let (mut inspector, mut rest, mut blocks) = (Inspector::new(), &wire[..], Vec::new());
    while let Some(record) = inspector.next_record(&mut rest)? {
        if let RecordKind::Block { content_len, .. } = record.kind {
            blocks.push((record.content_offset, content_len));
        }
    }
    let place = |bytes: u64| across(bytes as f64 / content.len() as f64);
    Ok(html! {
        p.lane {
            code { "-m huffman -p " (partition) }
            span { (plural(blocks.len() as u64, "block")) ", " (count(wire.len() as u64)) " bytes" }
        }
        svg.blocks height="14" role="img" aria-label={ "Blocks under " (partition) } {
            @for (start, len) in blocks {
                rect x=(place(start)) width=(place(len)) height="14" { title { "from " (count(start)) } }
            }
        }
    })
}
