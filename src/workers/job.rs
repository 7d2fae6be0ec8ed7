//! The work that goes to a thread, and the two ways to wait for it.

use core::task::Waker;

/// A stretch of a restart unit, with the buffers for coding it.
///
/// The jobs of one unit run one after another on the same coder. Those of different units run side
/// by side.
#[cfg_attr(not(feature = "parallel"), expect(dead_code, reason = "no thread takes a job"))]
pub(crate) trait Job: Send + 'static {
    type Coder: Send + 'static;

    /// Whether any coder will do. Otherwise it needs the coder as the job before it left it.
    fn opens_unit(&self) -> bool;

    fn new_coder(&self) -> Self::Coder;

    fn run(&mut self, coder: &mut Self::Coder);
}

/// Who steps a machine.
#[derive(Clone, Copy)]
pub(crate) enum Caller<'a> {
    /// A thread that can be put to sleep.
    Blocking,
    /// A task, which must not be held up, and is woken instead.
    Polling(#[cfg_attr(not(feature = "parallel"), expect(dead_code))] &'a Waker),
}
