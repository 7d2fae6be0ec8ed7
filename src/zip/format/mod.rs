//! What an archive says of its entries, and the bytes that it says it in.

pub(super) mod directory;
mod end;
pub(super) mod entry;
pub(super) mod layout;
mod name;
pub(super) mod records;
mod time;
