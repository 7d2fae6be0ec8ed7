//! Draws a code tree: the leaves side by side, and each parent over its children.

use super::parts::{across, down};
use maud::{Markup, html};

/// The least width of a leaf, in pixels. A tree that needs more than there is scrolls.
const LEAF_WIDTH: usize = 19;
/// The least width of a leaf and height of a level where nodes have labels over and under them.
const ANNOTATED_LEAF_WIDTH: usize = 27;
const ANNOTATED_LEVEL: f64 = 38.0;
const ROOMY_LEAF_WIDTH: usize = 64;
const TOP: f64 = 22.0;

#[derive(Default)]
pub struct Tree {
    /// Inside the node.
    pub label: String,
    /// Under a leaf.
    pub footnote: String,
    /// Over the node.
    pub tag: Option<String>,
    /// The node's look. `path` also colours the edge that leads to it.
    pub class: &'static str,
    /// The digit on the edge that leads here, if it is to be shown.
    pub digit: Option<char>,
    pub children: Vec<Tree>,
}

impl Tree {
    fn leaves(&self) -> usize {
        self.children.iter().map(Self::leaves).sum::<usize>().max(1)
    }

    fn depth(&self) -> usize {
        self.children.iter().map(|child| child.depth() + 1).max().unwrap_or(0)
    }

    fn is_annotated(&self) -> bool {
        !self.footnote.is_empty() || self.children.iter().any(Self::is_annotated)
    }

    /// The picture, in about `height` pixels.
    pub fn draw(&self, height: f64, description: &str) -> Markup {
        let (leaves, depth) = (self.leaves(), self.depth() as f64);
        let (leaf_width, least_level) = if self.is_annotated() {
            (ANNOTATED_LEAF_WIDTH, ANNOTATED_LEVEL)
        } else {
            (LEAF_WIDTH, 24.0)
        };
        let level = (height / depth).clamp(least_level, 52.0);
        let mut canvas =
            Canvas { leaves, level, next_leaf: 0, edges: Vec::new(), nodes: Vec::new() };
        canvas.place(self, 0);
        let (least, most) = (leaves * leaf_width, leaves * ROOMY_LEAF_WIDTH);
        html! {
            div.scroll { svg.tree style={ "min-width:" (least) "px;max-width:" (most) "px" }
                height=(down(TOP + level * depth + 28.0)) role="img" aria-label=(description) {
                @for part in canvas.edges.iter().chain(&canvas.nodes) { (part) }
            } }
        }
    }
}

struct Canvas {
    leaves: usize,
    /// The pixels from one level to the next.
    level: f64,
    next_leaf: usize,
    edges: Vec<Markup>,
    nodes: Vec<Markup>,
}

impl Canvas {
    /// Draws a subtree, and gives its root's place across.
    fn place(&mut self, tree: &Tree, depth: u32) -> f64 {
        let places: Vec<f64> =
            tree.children.iter().map(|child| self.place(child, depth + 1)).collect();
        let x = match (places.first(), places.last()) {
            (Some(first), Some(last)) => (first + last) / 2.0,
            _ => {
                self.next_leaf += 1;
                (self.next_leaf as f64 - 0.5) / self.leaves as f64
            }
        };
        let y = TOP + self.level * f64::from(depth);
        for (child, child_x) in tree.children.iter().zip(places) {
            let class = (child.class == "path").then_some("path");
            self.edges.push(html! {
                line class=[class] x1=(across(x)) y1=(down(y)) x2=(across(child_x)) y2=(down(y + self.level)) {}
                @if let Some(digit) = child.digit {
                    text.digit.path[class.is_some()] x=(across((x + child_x) / 2.0))
                        dx=(if child_x < x { -6 } else { 6 }) y=(down(y + self.level / 2.0)) { (digit) }
                }
            });
        }
        let is_leaf = tree.children.is_empty();
        self.nodes.push(html! {
            svg class={ (if is_leaf { "leaf " } else { "" }) (tree.class) } x=(across(x)) y=(down(y)) {
                @if is_leaf {
                    rect x="-9" y="-9" width="18" height="19" rx="4" {}
                } @else {
                    circle r=(if tree.label.is_empty() { 2 } else { 9 }) {}
                }
                @if !tree.label.is_empty() { text y="4" { (tree.label) } }
                @if let Some(tag) = &tree.tag { text.tag y="-12" { (tag) } }
                @if !tree.footnote.is_empty() { text.tick y="22" { (tree.footnote) } }
            }
        });
        x
    }
}
