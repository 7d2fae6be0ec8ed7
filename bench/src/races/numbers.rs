//! `numbers` against pco on arrays, and against `huffman` with `auto` on anything.

use crate::harness::{Contender, Set, race, read_all, write_all};
use anyhow::{Result, bail, ensure};
use bytemuck::Pod;
use pco::data_types::Number;
use pco::standalone::{simple_compress, simple_decompress_into};
use std::cell::Cell;
use surprisal::{Method, Options, Transform, bufread};

/// The extensions that name a type which pco has.
const TYPES: [&str; 8] = ["i16", "u16", "i32", "u32", "i64", "u64", "f32", "f64"];

/// Takes the files whose extension is their type, and tells pco and one of ours that type.
pub fn against_pco(set: &Set) -> Result<()> {
    let typed =
        set.extensions.iter().zip(&set.files).filter(|(it, _)| TYPES.contains(&it.as_str()));
    let (extensions, files): (Vec<_>, Vec<_>) = typed.map(|(a, b)| (a.clone(), b.clone())).unzip();
    if files.is_empty() {
        println!("No file's name ends in a type: {}.", TYPES.join(", "));
        return Ok(());
    }
    let set = Set { name: set.name.clone(), files, extensions, time: set.time };
    let (pco, next_type) = (pco(&set).expect("every file has a type"), types_in_turn(&set));
    let told = Contender::new(
        "numbers, told the type",
        |content, wire| {
            write_all(
                Options::new(Method::Numbers).number_type(next_type().parse()?),
                content,
                wire,
            )
        },
        |wire, content| read_all(bufread::Decoder::new(wire), content),
    );
    race(&set, &mut [pco, told, Contender::ours("numbers", Method::Numbers)])
}

/// pco, told each file's type. `None` unless they all have one.
pub fn pco(set: &Set) -> Option<Contender<'_>> {
    let (packed_type, unpacked_type) = (types_in_turn(set), types_in_turn(set));
    set.extensions.iter().all(|it| TYPES.contains(&it.as_str())).then(|| {
        Contender::new(
            "pco",
            move |content, wire| (pco_for(packed_type())?.0)(content, wire),
            move |wire, content| (pco_for(unpacked_type())?.1)(wire, content),
        )
    })
}

/// Gives the type of each file in turn. A race codes the files in their order, over and over.
fn types_in_turn<'a>(set: &'a Set) -> impl Fn() -> &'a str {
    let turn = Cell::new(0);
    move || &set.extensions[turn.replace(turn.get() + 1) % set.files.len()]
}

pub fn against_huffman(set: &Set) -> Result<()> {
    let huffman = Options::new(Method::Huffman).transform(Transform::Auto);
    let ours = Contender::ours("numbers", Method::Numbers);
    race(set, &mut [Contender::ours("huffman, auto", huffman), ours])
}

type Pack = fn(&[u8], &mut [u8]) -> Result<usize>;
type Unpack = fn(&[u8], &mut [u8]) -> Result<()>;

fn pco_for(number_type: &str) -> Result<(Pack, Unpack)> {
    Ok(match number_type {
        "i16" => (pack::<i16>, unpack::<i16>),
        "u16" => (pack::<u16>, unpack::<u16>),
        "i32" => (pack::<i32>, unpack::<i32>),
        "u32" => (pack::<u32>, unpack::<u32>),
        "i64" => (pack::<i64>, unpack::<i64>),
        "u64" => (pack::<u64>, unpack::<u64>),
        "f32" => (pack::<f32>, unpack::<f32>),
        "f64" => (pack::<f64>, unpack::<f64>),
        other => bail!("pco has no type {other}"),
    })
}

fn pack<T: Number + Pod>(content: &[u8], wire: &mut [u8]) -> Result<usize> {
    let numbers: &[T] = bytemuck::try_cast_slice(content).map_err(anyhow::Error::msg)?;
    let packed = simple_compress(numbers, &pco::ChunkConfig::default())?;
    wire[..packed.len()].copy_from_slice(&packed);
    Ok(packed.len())
}

fn unpack<T: Number + Pod>(wire: &[u8], content: &mut [u8]) -> Result<()> {
    let numbers: &mut [T] = bytemuck::try_cast_slice_mut(content).map_err(anyhow::Error::msg)?;
    ensure!(
        simple_decompress_into(wire, numbers)?.finished,
        "pco has more numbers than were packed"
    );
    Ok(())
}
