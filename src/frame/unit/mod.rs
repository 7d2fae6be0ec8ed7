//! Codes the blocks of one restart unit.

pub(super) mod decode;
pub(super) mod encode;
mod part;
mod transformed;
