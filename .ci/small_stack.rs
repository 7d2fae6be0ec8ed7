//! The suite's stack tests alone, for `.ci/run` to link with an unoptimised build of the library.

#[path = "../tests/suite/small_stack.rs"]
mod small_stack;
#[path = "../src/test_data.rs"]
mod test_data;
