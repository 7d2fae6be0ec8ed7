//! Prefix codes.

pub(crate) mod lengths;
