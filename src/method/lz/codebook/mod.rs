//! A codebook for `lz`: a dictionary, and the codes that short blocks start from.

mod book;
mod dictionary;
#[cfg(test)]
mod tests;
mod train;

pub(super) use book::Book;
pub(super) use train::train;
