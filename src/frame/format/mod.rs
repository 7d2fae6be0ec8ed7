//! The fields of a frame, each written and read side by side. `docs/format.md` specifies them.

pub(super) mod block_head;
pub(super) mod checksum;
pub(super) mod header;
pub(crate) mod index;
