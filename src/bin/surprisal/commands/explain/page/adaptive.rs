//! The steps of an adaptive Huffman coder: the path that it sends, and how its tree then changes.

use super::parts::{glyph, spelled};
use super::step::{Step, bits_in};
use super::tree::Tree;
use anyhow::Result;
use maud::{Markup, html};
use surprisal::symbol::{AdaptiveHuffman, BitWriter, Move, Node, NodeKind};

const TREE_HEIGHT: f64 = 230.0;
const ESCAPE: &str = "∅";

pub fn steps(mut coder: AdaptiveHuffman, bytes: &[u8]) -> Result<Vec<Step>> {
    let (mut out, mut steps) = (BitWriter::new(), Vec::new());
    for &byte in bytes {
        let (before, start): (Vec<_>, _) = (coder.nodes().collect(), out.position() as usize);
        coder.encode(byte.into(), &mut out)?;
        let bits = bits_in(&out);
        let picture = picture(byte, &bits[start..], &before, &coder);
        steps.push(Step { bits, picture });
    }
    Ok(steps)
}

fn picture(byte: u8, sent: &str, before: &[Node], coder: &AdaptiveHuffman) -> Markup {
    let path = follow(before, sent);
    let (to_leaf, literal) = sent.split_at(path.len() - 1);
    let after: Vec<_> = coder.nodes().collect();
    let moves = coder.moves().iter().map(|&change| match change {
        Move::Swap { from, to } => ("swaps with", from, to),
        Move::Slide { from, to } => ("slides up to", from, to),
    });
    let moves: Vec<_> = moves.collect();
    let moved: Vec<_> = moves.iter().flat_map(|&(_, from, to)| [from, to]).collect();
    html! {
        div.pair {
            figure {
                h3 { "Send" }
                p.note {
                    @if literal.is_empty() {
                        "The path to " code { (spelled(byte)) } " is " code { (to_leaf) } "."
                    } @else {
                        code { (spelled(byte)) } " is new: "
                        @if !to_leaf.is_empty() { "the path " code { (to_leaf) } " to the escape leaf " (ESCAPE) ", then " }
                        "the byte itself, " code { (literal) } "."
                    }
                }
                (tree(before, 0, &path, "path").draw(TREE_HEIGHT, "The tree before this byte"))
            }
            figure {
                h3 { "Update" }
                p.note {
                    "The weights above it grow by 1."
                    @if moves.is_empty() { " No node has to move." }
                    @for (verb, from, to) in &moves { " The node at " b.moved { "#" (from) } " " (verb) " " b.moved { "#" (to) } "." }
                }
                (tree(&after, 0, &moved, "moved").draw(TREE_HEIGHT, "The tree after this byte"))
            }
        }
    }
}

/// The numbers of the nodes that `bits` lead through, from the root to a leaf.
fn follow(nodes: &[Node], bits: &str) -> Vec<usize> {
    let mut path = vec![0];
    for bit in bits.chars() {
        let NodeKind::Branch { zero, one } = nodes[path[path.len() - 1]].kind else { break };
        path.push(if bit == '0' { zero } else { one });
    }
    path
}

/// The subtree of node `number`, in which the `marked` nodes have `class`.
fn tree(nodes: &[Node], number: usize, marked: &[usize], class: &'static str) -> Tree {
    let Node { weight, kind, .. } = nodes[number];
    let mut drawn = match kind {
        NodeKind::Branch { zero, one } => {
            let children = [(zero, '0'), (one, '1')].map(|(child, digit)| {
                let child = tree(nodes, child, marked, class);
                Tree { digit: (child.class == "path").then_some(digit), ..child }
            });
            Tree { label: weight.to_string(), children: children.into(), ..Tree::default() }
        }
        NodeKind::Symbol(byte) => leaf(glyph(byte as u8), weight),
        NodeKind::Escape => leaf(ESCAPE.into(), weight),
    };
    if marked.contains(&number) {
        drawn.class = class;
        drawn.tag = (class == "moved").then(|| format!("#{number}"));
    }
    drawn
}

fn leaf(label: String, weight: u64) -> Tree {
    Tree { label, footnote: weight.to_string(), ..Tree::default() }
}
