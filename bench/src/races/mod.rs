//! One file a race.

#[cfg(feature = "adapters")]
mod adapters;
#[cfg(feature = "arithmetic")]
mod arithmetic;
#[cfg(feature = "lz")]
mod auto;
#[cfg(feature = "bwt")]
mod bwt;
#[cfg(feature = "classic")]
mod classic;
#[cfg(feature = "deflate")]
mod deflate;
#[cfg(feature = "huffman")]
mod huffman;
#[cfg(feature = "lz")]
mod lz;
#[cfg(feature = "mix")]
mod messages;
#[cfg(feature = "mix")]
mod mix;
#[cfg(feature = "numbers")]
mod numbers;
#[cfg(feature = "overview")]
mod overview;
#[cfg(feature = "mix")]
mod packets;
#[cfg(feature = "pivco")]
mod pivco;
#[cfg(feature = "rans")]
mod rans;
#[cfg(feature = "adapters")]
mod small_calls;
#[cfg(feature = "threads")]
mod threads;
#[cfg(feature = "transforms")]
mod transforms;
#[cfg(feature = "zip")]
mod zip;

use crate::harness::Set;

/// A name, and the function that prints the race's tables for a set.
pub type Race = (&'static str, fn(&Set) -> anyhow::Result<()>);

pub const ALL: &[Race] = &[
    #[cfg(feature = "overview")]
    ("overview", overview::run),
    #[cfg(feature = "lz")]
    ("auto", auto::run),
    #[cfg(feature = "lz")]
    ("auto-9", auto::smallest),
    #[cfg(feature = "lz")]
    ("auto-levels", auto::levels),
    #[cfg(feature = "lz")]
    ("auto-choices-1", auto::choices::<1>),
    #[cfg(feature = "lz")]
    ("auto-choices-3", auto::choices::<3>),
    #[cfg(feature = "lz")]
    ("auto-choices-7", auto::choices::<7>),
    #[cfg(feature = "lz")]
    ("auto-choices-9", auto::choices::<9>),
    #[cfg(feature = "lz")]
    ("lz-1", lz::run::<1, 1>),
    #[cfg(feature = "lz")]
    ("lz-3", lz::run::<3, 3>),
    #[cfg(feature = "lz")]
    ("lz-6", lz::run::<6, 9>),
    #[cfg(feature = "lz")]
    ("lz-levels", lz::levels),
    #[cfg(feature = "huffman")]
    ("huffman", huffman::run),
    #[cfg(feature = "pivco")]
    ("pivco", pivco::run),
    #[cfg(feature = "rans")]
    ("rans", rans::order_0),
    #[cfg(feature = "rans")]
    ("rans-o1", rans::order_1),
    #[cfg(feature = "arithmetic")]
    ("arithmetic", arithmetic::run),
    #[cfg(feature = "transforms")]
    ("transforms", transforms::run),
    #[cfg(feature = "numbers")]
    ("numbers", numbers::against_pco),
    #[cfg(feature = "numbers")]
    ("numbers-huffman", numbers::against_huffman),
    #[cfg(feature = "bwt")]
    ("bwt", bwt::run),
    #[cfg(feature = "bwt")]
    ("bwt-repetitive", bwt::repetitive),
    #[cfg(feature = "classic")]
    ("classic-static", classic::run_static),
    #[cfg(feature = "classic")]
    ("classic-adaptive", classic::run_adaptive),
    #[cfg(feature = "adapters")]
    ("adapters", adapters::run),
    #[cfg(feature = "adapters")]
    ("small-calls", small_calls::run),
    #[cfg(feature = "mix")]
    ("mix", mix::run),
    #[cfg(feature = "mix")]
    ("messages", messages::run),
    #[cfg(feature = "mix")]
    ("packets", packets::run),
    #[cfg(feature = "threads")]
    ("threads", threads::run),
    #[cfg(feature = "threads")]
    ("threads-slices", threads::on_slices),
    #[cfg(feature = "deflate")]
    ("deflate", deflate::run),
    #[cfg(feature = "deflate")]
    ("deflate-levels", deflate::levels),
    #[cfg(feature = "deflate")]
    ("deflate-huffman", deflate::huffman_only),
    #[cfg(feature = "zip")]
    ("zip", zip::run),
];
