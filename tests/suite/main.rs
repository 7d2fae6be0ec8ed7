//! The integration tests, as one binary so that they link once.

mod symbol;
#[path = "../../src/test_data.rs"]
mod test_data;
