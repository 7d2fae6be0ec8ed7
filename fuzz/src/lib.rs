//! What the targets share, and the test suite's mocks. `docs/robustness.md` tells how to run them.

mod choices;
mod content;
mod hooks;
mod mutation;
mod parts;
#[path = "../../tests/suite/support/mod.rs"]
pub mod support;
#[path = "../../src/test_data.rs"]
mod test_data;

pub use choices::{Choices, Timing, only_method, pick, slowness};
pub use content::Messages;
pub use hooks::{ignore_checksums, same_on_every_path};
pub use mutation::mutate_or_renew;
pub use parts::Part;
