//! The ways of packing that `bench` and `explain` compare.

use std::fmt;
use surprisal::{Method, Options, Transform};

/// The methods for real work, the fastest first. The textbook ones beat none of them by enough.
pub const BY_SPEED: [Method; 6] =
    [Method::Huffman, Method::Rans, Method::RansO1, Method::Arithmetic, Method::Bwt, Method::Mix];

/// Whether a packed length is enough under another, by 2%, to be worth any trouble.
pub fn is_a_gain(packed: u64, over: u64) -> bool {
    packed * 100 < over * 98
}

/// A method and a transform. It displays as what follows `-m`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recipe {
    pub method: Method,
    pub transform: Transform,
}

impl Recipe {
    /// Each of `methods` with `transform`. If that is left open, each without one, and the main
    /// ones also with `auto` if the fastest gains by it.
    pub fn worth_trying(
        methods: &[Method],
        transform: Option<Transform>,
        content: &[u8],
    ) -> Vec<Self> {
        let fastest = |transform| Self { method: BY_SPEED[0], transform }.packed_len(content);
        let auto_helps =
            transform.is_none() && is_a_gain(fastest(Transform::Auto), fastest(Transform::None));
        let mut recipes = Vec::new();
        for &method in methods {
            recipes.push(Self { method, transform: transform.unwrap_or_default() });
            if auto_helps && BY_SPEED.contains(&method) {
                recipes.push(Self { method, transform: Transform::Auto });
            }
        }
        recipes
    }

    pub fn packed_len(self, content: &[u8]) -> u64 {
        surprisal::compress(content, Options::new(self.method).transform(self.transform)).len()
            as u64
    }
}

impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.transform {
            Transform::None => write!(f, "{}", self.method),
            transform => write!(f, "{} -t {transform}", self.method),
        }
    }
}
