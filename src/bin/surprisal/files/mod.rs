//! Reading and writing files so that no mistake costs one.

mod attributes;
mod batch;
mod identity;
mod input;
mod names;
mod output;
mod sparse;
mod target;
mod temporary;

pub use batch::{Batch, walk_failure};
pub use identity::{Identity, Protected};
pub use input::{Input, IsAFolder};
pub use names::{GZIP_SUFFIX, SUFFIX, has_suffix, is_standard_stream, packed_name, unpacked_name};
pub use output::Output;
pub use target::Target;
