//! An adaptive tree must be a Huffman tree after every update.

use super::{TREES, fibonacci_weights, skewed_symbols};
use surprisal::symbol::{AdaptiveHuffman, BitReader, BitWriter, Move, Node, NodeKind, PrefixCode};

fn assert_sibling_property(nodes: &[Node], counts: &[u64]) {
    assert!(nodes.is_sorted_by(|a, b| a.weight >= b.weight), "{nodes:?}");
    let mut has_parent = vec![false; nodes.len()];
    let mut leaves = vec![0; counts.len()];
    for (number, node) in nodes.iter().enumerate() {
        match node.kind {
            NodeKind::Branch { zero, one } => {
                assert!(number < one && one % 2 == 1 && zero == one + 1);
                assert_eq!(node.weight, nodes[zero].weight + nodes[one].weight);
                has_parent[one..=zero].fill(true);
            }
            NodeKind::Symbol(symbol) => leaves[symbol] += node.weight,
            NodeKind::Escape => assert_eq!(number, nodes.len() - 1),
        }
    }
    assert!(has_parent[1..].iter().all(|&has| has));
    assert_eq!(leaves, counts);
}

fn is_branch(node: &Node) -> bool {
    matches!(node.kind, NodeKind::Branch { .. })
}

/// Replays `moves` on what the nodes held before. Branches are all alike here.
fn assert_moves_explain(before: &[Node], symbol: usize, moves: &[Move], after: &[Node]) {
    let content = |node: &Node| (!is_branch(node)).then_some(node.kind);
    let mut contents: Vec<_> = before.iter().map(content).collect();
    let leaf = Some(NodeKind::Symbol(symbol));
    if !contents.contains(&leaf) {
        let escape = contents.pop().unwrap();
        contents.extend(if after.len() > before.len() {
            vec![None, leaf, escape]
        } else {
            vec![leaf]
        });
    }
    for &step in moves {
        match step {
            Move::Swap { from, to } => contents.swap(from, to),
            Move::Slide { from, to } => contents[to..=from].rotate_right(1),
        }
    }
    assert_eq!(contents, after.iter().map(content).collect::<Vec<_>>());
}

fn assert_round_trip(mut tree: AdaptiveHuffman, message: &[usize]) -> u64 {
    let (mut decoder, mut out) = (tree.clone(), BitWriter::new());
    message.iter().for_each(|&symbol| tree.encode(symbol, &mut out).unwrap());
    let (written, bytes) = (out.position(), out.finish());
    let mut input = BitReader::new(&bytes);
    message.iter().for_each(|&symbol| assert_eq!(decoder.decode(&mut input), Ok(symbol)));
    assert_eq!(input.position(), written);
    written
}

#[test]
fn the_sibling_property_holds_after_each_update() {
    for (name, new) in TREES {
        for (seed, alphabet_len) in (0..60).zip([1, 2, 3, 4, 5, 7, 12, 30, 90, 300].iter().cycle())
        {
            let message = skewed_symbols(300, *alphabet_len, seed);
            let (mut tree, mut counts) = (new(*alphabet_len).unwrap(), vec![0; *alphabet_len]);
            assert_round_trip(tree.clone(), &message);
            for symbol in message {
                let before: Vec<Node> = tree.nodes().collect();
                tree.encode(symbol, &mut BitWriter::new()).unwrap();
                counts[symbol] += 1;
                let nodes: Vec<Node> = tree.nodes().collect();
                assert_sibling_property(&nodes, &counts);
                assert_moves_explain(&before, symbol, tree.moves(), &nodes);
                if name == "vitter" {
                    assert!(nodes.is_sorted_by_key(|n| (!n.weight, !is_branch(n))), "{nodes:?}");
                }
            }
        }
    }
}

#[test]
fn vitter_keeps_the_shallowest_huffman_tree() {
    let (mut tree, mut counts) = (AdaptiveHuffman::vitter(12).unwrap(), [0; 12]);
    for symbol in (0..12).chain(skewed_symbols(2_000, 12, 1)) {
        tree.encode(symbol, &mut BitWriter::new()).unwrap();
        counts[symbol] += 1;
        if counts.contains(&0) {
            continue;
        }
        let (mut depths, mut leaf_depths) = (vec![0; tree.nodes().len()], Vec::new());
        for (number, node) in tree.nodes().enumerate() {
            let depth = depths[number];
            match node.kind {
                NodeKind::Branch { zero, one } => depths[one..=zero].fill(depth + 1),
                _ => leaf_depths.push(depth),
            }
        }
        let mut bottom_merged = PrefixCode::huffman(&counts).unwrap().lengths();
        bottom_merged.sort();
        assert_eq!(leaf_depths, bottom_merged);
    }
}

#[test]
fn deep_trees_and_large_alphabets_round_trip() {
    let runs = fibonacci_weights(24).into_iter().enumerate();
    let mut deep: Vec<usize> = runs.flat_map(|(symbol, len)| vec![symbol; len as usize]).collect();
    deep.extend(0..26);
    let wide: Vec<usize> = (0..50_000).chain(skewed_symbols(20_000, 1 << 20, 3)).collect();
    for (_, new) in TREES {
        assert_round_trip(new(26).unwrap(), &deep);
        assert_round_trip(new(1 << 20).unwrap(), &wide);
    }
}

#[test]
fn the_escape_leaf_costs_nothing_once_every_symbol_is_seen() {
    let message: Vec<usize> = (0..4).cycle().take(4_000).collect();
    for tree in [AdaptiveHuffman::fgk(4), AdaptiveHuffman::vitter(4)] {
        assert!(assert_round_trip(tree.unwrap(), &message) < 8_020);
    }
}
