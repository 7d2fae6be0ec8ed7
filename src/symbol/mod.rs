//! Coders over any alphabet.

pub(crate) mod prefix;
