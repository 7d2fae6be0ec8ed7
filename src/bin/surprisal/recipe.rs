//! The ways of packing that `bench` and `explain` compare.

use std::fmt;
use surprisal::{Method, Options};

/// A method. It displays as what follows `-m`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recipe {
    pub method: Method,
}

impl Recipe {
    pub fn worth_trying(methods: &[Method], _content: &[u8]) -> Vec<Self> {
        methods.iter().map(|&method| Self { method }).collect()
    }

    pub fn apply(self, options: Options) -> Options {
        options
    }

    pub fn packed_len(self, content: &[u8]) -> u64 {
        surprisal::compress(content, self.apply(self.method.into())).len() as u64
    }
}

impl fmt::Display for Recipe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.method.fmt(f)
    }
}
