//! Each prefix code for the input's byte counts: its map, its tree and its table.

use super::entry::Entry;
use super::mace;
use super::parts::{counted, glyph, percent, spelled, switch};
use super::tree::Tree;
use crate::commands::explain::profile::Profile;
use crate::ui::units::count;
use anyhow::Result;
use maud::{Markup, html};
use std::cmp::Reverse;
use surprisal::symbol::{Averaging, PrefixCode, UniversalCode};
use surprisal::{Error, stats};

/// A tree with more leaves has its lightest branches folded.
const MAX_LEAVES: usize = 44;

/// A tree with more is wider than a phone.
const PHONE_LEAVES: usize = 17;

type Build = fn(&[u64]) -> Result<PrefixCode, Error>;

const CODES: [(&str, Build, &str); 8] = [
    (
        "Huffman",
        PrefixCode::huffman,
        "Joins the two lightest branches again and again. No binary prefix code is shorter.",
    ),
    (
        "Shannon-Fano",
        PrefixCode::shannon_fano,
        "Sorts the bytes by count, and splits them into halves of nearly equal weight.",
    ),
    (
        "Shannon-Fano-Elias",
        PrefixCode::slm,
        "Needs no sorting: each codeword is the start of its byte's midpoint in the running total. \
         That costs one to two extra bits.",
    ),
    (
        "SLMN",
        |counts| PrefixCode::slmn(counts, Averaging::default()),
        "Places the bytes from the commonest down, and passes each rounding error on to the rest.",
    ),
    ("JAKE", PrefixCode::jake, "SLMN in whichever base from 2 to 16 gives the fewest bits."),
    (
        "Elias gamma",
        |counts| PrefixCode::ranked(counts, UniversalCode::EliasGamma),
        "Codes each byte's rank: a zero for each binary digit after the first, and then the digits.",
    ),
    (
        "Elias delta",
        |counts| PrefixCode::ranked(counts, UniversalCode::EliasDelta),
        "Codes each byte's rank: its length in the gamma code, and then its lower digits.",
    ),
    (
        "Fibonacci",
        |counts| PrefixCode::ranked(counts, UniversalCode::Fibonacci),
        "Codes each byte's rank as a sum of Fibonacci numbers. Every codeword ends in 11.",
    ),
];

struct Code {
    name: &'static str,
    idea: &'static str,
    base: u8,
    mean_bits: f64,
    /// In the order of their codewords.
    entries: Vec<Entry>,
}

pub fn section(profile: &Profile) -> Result<Markup> {
    let counts = &profile.counts();
    let total = counts.iter().sum::<u64>() as f64;
    let mut codes = Vec::new();
    for (name, build, idea) in CODES {
        let code = build(counts)?;
        let entries = code.codewords().map(|(byte, codeword)| {
            let count = counts[byte];
            Entry { byte: byte as u8, count, share: count as f64 / total, codeword }
        });
        let mut entries: Vec<_> = entries.collect();
        entries.sort_by_cached_key(|entry| entry.codeword.to_string());
        let mean_bits = code.cost(counts)? / total;
        codes.push(Code { name, idea, base: code.base(), mean_bits, entries });
    }
    let depth = mace::depth_for(codes.iter().flat_map(|code| &code.entries));
    let choices: Vec<_> = (codes.iter())
        .map(|code| (code.name, html! { (code.name) small { (format!("{:.3}", code.mean_bits)) } }))
        .collect();
    let entropy = stats::entropy(counts);

    Ok(html! {
        p {
            "Each code is built for the counts of " (counted(profile)) ". Beside its name is its mean "
            "length in bits a byte, to hold against the entropy of " (format!("{entropy:.3}")) "."
        }
        (switch("code", "Prefix code", &choices))
        @for (index, code) in codes.iter().enumerate() {
            @let lengths: Vec<f64> = code.entries.iter().map(|entry| entry.codeword.bits()).collect();
            div.card data-code=(code.name) hidden[index > 0] {
                p.idea {
                    (code.idea) @if code.base != 2 { " Here the base is " (code.base) "." }
                    " It is " b { (format!("{:.3}", (code.mean_bits - entropy).max(0.0))) " bits" }
                    " over the entropy, and fills " (percent(stats::kraft_sum(&lengths))) " of the code space."
                }
                h3 { "MaCE map" }
                (mace::map(&code.entries, code.base, depth))
                h3 { "Tree" }
                p.note {
                    "A codeword is the path to its byte. Each fork has its digits in order, with 0 on the left."
                    @if code.entries.len() > MAX_LEAVES { " A dashed box folds the rarer bytes, and counts them." }
                    @if code.entries.len() > PHONE_LEAVES { span.narrow { " Scroll sideways for the rest." } }
                }
                (tree(code).draw(300.0, &format!("The tree of the {} code", code.name)))
                h3 { "Table" }
                (table(&code.entries))
            }
        }
    })
}

/// The entries whose codewords share their first `depth` digits.
#[derive(Clone, Copy)]
struct Branch<'a> {
    entries: &'a [Entry],
    depth: usize,
}

impl<'a> Branch<'a> {
    fn digit(self, entry: &Entry) -> Option<u8> {
        entry.codeword.digits().nth(self.depth)
    }

    /// Each with the digit that leads to it. A leaf has none.
    fn children(self) -> impl Iterator<Item = (u8, Branch<'a>)> {
        let groups = self.entries.chunk_by(move |a, b| self.digit(a) == self.digit(b));
        groups.filter_map(move |entries| {
            Some((self.digit(&entries[0])?, Branch { entries, depth: self.depth + 1 }))
        })
    }

    fn weight(self) -> u64 {
        self.entries.iter().map(|entry| entry.count).sum()
    }

    fn key(self) -> (u8, usize) {
        (self.entries[0].byte, self.depth)
    }

    fn to_tree(self, base: u8, folded: &[(u8, usize)]) -> Tree {
        if folded.contains(&self.key()) {
            return Tree {
                label: self.entries.len().to_string(),
                class: "folded",
                ..Tree::default()
            };
        }
        // Where a digit is unused, the order alone does not tell the others.
        let has_gaps = self.children().count() < usize::from(base);
        let children = self.children().map(|(digit, child)| Tree {
            digit: char::from_digit(digit.into(), 16).filter(|_| has_gaps),
            ..child.to_tree(base, folded)
        });
        let children: Vec<_> = children.collect();
        let label = if children.is_empty() { glyph(self.entries[0].byte) } else { String::new() };
        Tree { label, children, ..Tree::default() }
    }
}

/// Unfolds the heaviest branch again and again, while there is room.
fn tree(code: &Code) -> Tree {
    let root = Branch { entries: &code.entries, depth: 0 };
    let (mut open, mut folded, mut leaves) = (vec![root], Vec::new(), 1);
    while let Some(heaviest) = (0..open.len()).max_by_key(|&index| open[index].weight()) {
        let branch = open.swap_remove(heaviest);
        let more = branch.children().count().saturating_sub(1);
        if leaves + more > MAX_LEAVES {
            folded.push(branch.key());
        } else {
            leaves += more;
            open.extend(branch.children().map(|(_, child)| child));
        }
    }
    root.to_tree(code.base, &folded)
}

fn table(entries: &[Entry]) -> Markup {
    let mut entries: Vec<_> = entries.iter().collect();
    entries.sort_by_key(|entry| (Reverse(entry.count), entry.byte));
    html! {
        div.scroll.rows tabindex="0" role="region" aria-label="Codewords" { table.codewords {
            thead { tr {
                th { "Byte" } th.wide { "Count" } th { "Share" } th { "Ideal bits" } th { "Bits" } th { "Codeword" }
            } }
            tbody { @for entry in entries { tr {
                th { (spelled(entry.byte)) }
                td.wide { (count(entry.count)) }
                td { (percent(entry.share)) }
                td { (format!("{:.2}", entry.ideal_bits())) }
                td { ((entry.codeword.bits() * 100.0).round() / 100.0) }
                td { (entry.codeword) }
            } } }
        } }
    }
}
