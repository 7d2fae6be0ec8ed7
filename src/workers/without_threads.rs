//! Without the `parallel` feature no schedule can be made, so nothing here is ever called on one.

use super::job::{Caller, Job};
use crate::error::Error;
use core::{convert::Infallible, marker::PhantomData, task::Poll};

pub(super) struct Schedule<J>(Infallible, PhantomData<fn() -> J>);

impl<J: Job> Schedule<J> {
    pub(super) fn new(_threads: usize) -> Option<Self> {
        None
    }

    pub(super) fn threads(&self) -> usize {
        match self.0 {}
    }

    pub(super) fn pool_is_crowded(&self) -> bool {
        match self.0 {}
    }

    pub(super) fn submit(&mut self, _: J, _: Option<J::Coder>, _: usize) -> Result<(), Error> {
        match self.0 {}
    }

    pub(super) fn take(&mut self, _home: &mut Option<J::Coder>) -> Result<Option<J>, Error> {
        match self.0 {}
    }

    pub(super) fn wait(&self, _caller: Caller<'_>) -> Poll<Result<(), Error>> {
        match self.0 {}
    }

    pub(super) fn clear(&mut self, _buffers: impl Send + 'static, _may_block: bool) {
        match self.0 {}
    }
}
