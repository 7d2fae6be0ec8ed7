//! Without the `parallel` feature no crew can be made, so the code that needs one is never reached.

use crate::error::Error;
use core::{convert::Infallible, marker::PhantomData};

pub(crate) struct Crew<J>(Infallible, PhantomData<fn() -> J>);

impl<J> Crew<J> {
    pub(crate) fn new(_threads: usize) -> Option<Self> {
        None
    }

    pub(crate) fn slots(&self, _unit_len: usize) -> usize {
        match self.0 {}
    }

    pub(crate) fn in_flight(&self) -> usize {
        match self.0 {}
    }

    pub(crate) fn submit(&mut self, _job: J, _awaited: bool) {
        match self.0 {}
    }

    pub(crate) fn take(&mut self, _wait: bool) -> Result<Option<J>, Error> {
        match self.0 {}
    }

    pub(crate) fn cancel(&mut self) {
        match self.0 {}
    }
}
