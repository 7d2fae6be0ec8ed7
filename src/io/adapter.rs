//! What the adapters have in common, written once.

/// The constructors of an adapter's ready-made `Encoder` and `Decoder`.
macro_rules! constructors {
    ($adapter:ident<$io:ident: $bound:ident>) => {
        impl<$io: $bound> $adapter<$io, $crate::frame::Encoder> {
            /// Makes an encoder, for a [`Method`](crate::Method) or full
            /// [`Options`](crate::Options).
            pub fn new(io: $io, options: impl Into<$crate::options::Options>) -> Self {
                Self::with_machine(io, $crate::frame::Encoder::new(options))
            }
        }

        impl<$io: $bound> $adapter<$io, $crate::frame::Decoder> {
            /// Makes a decoder with the default [`Limits`](crate::Limits). It reads frames until
            /// its input ends; to stop after one, give `with_machine` a
            /// [`single_frame`](crate::frame::Decoder::single_frame) decoder.
            pub fn new(io: $io) -> Self {
                Self::with_machine(io, $crate::frame::Decoder::new())
            }

            /// Makes a decoder with other caps on its memory and output.
            pub fn with_limits(io: $io, limits: $crate::limits::Limits) -> Self {
                Self::with_machine(io, limits.into())
            }
        }
    };
}

pub(crate) use constructors;

/// The accessors of an adapter with a field `pump`, given the two ways to borrow its I/O.
macro_rules! accessors {
    ($io:ty, |$this:ident| $shared:expr, $exclusive:expr) => {
        /// The inner reader or writer.
        pub fn get_ref(&self) -> &$io {
            let $this = self;
            $shared
        }

        /// The inner reader or writer. Moving bytes through it directly, in the adapter's own
        /// direction, damages a stream that is under way.
        pub fn get_mut(&mut self) -> &mut $io {
            let $this = self;
            $exclusive
        }

        /// The machine that does the coding, for whatever one of your own has to tell.
        pub fn machine(&self) -> &M {
            &self.pump.driver.machine
        }

        /// The bytes that the machine has taken in since it was made or reset.
        pub fn total_in(&self) -> u64 {
            self.pump.driver.consumed
        }

        /// The bytes that have come out of this adapter since it was made or reset.
        pub fn total_out(&self) -> u64 {
            self.pump.delivered()
        }
    };
}

pub(crate) use accessors;

/// `Read`, `BufRead` and finishing for a blocking reader, given the way to its source.
macro_rules! blocking_reader {
    ($bound:ident, |$this:ident| $source:expr) => {
        impl<R: std::io::$bound, M: $crate::machine::Machine> Reader<R, M> {
            /// Checks that the stream ends here, and gives the inner reader back.
            ///
            /// Call this after reading a known length, as with `read_exact`: a decoder has not
            /// seen the end marker and its checksum until a read has returned zero.
            ///
            /// # Errors
            ///
            /// As for `read`, and `InvalidInput` if there are bytes left to read.
            pub fn finish(mut self) -> std::io::Result<R> {
                self.try_finish()?;
                Ok(self.into_inner())
            }

            /// Does the check of [`finish`](Self::finish) and keeps the adapter, so that it can be
            /// retried.
            ///
            /// # Errors
            ///
            /// As for `finish`. No byte is lost.
            pub fn try_finish(&mut self) -> std::io::Result<()> {
                let $this = self;
                $crate::io::pump::now($this.pump.poll_finish($source))
            }
        }

        impl<R: std::io::$bound, M: $crate::machine::Machine> std::io::Read for Reader<R, M> {
            fn read(&mut self, buf: &mut [u8]) -> std::io::Result<usize> {
                let $this = self;
                $crate::io::pump::now($this.pump.poll_read($source, buf))
            }

            fn read_to_end(&mut self, buf: &mut alloc::vec::Vec<u8>) -> std::io::Result<usize> {
                let ($this, start) = (self, buf.len());
                $crate::io::pump::now($this.pump.poll_read_to_end($source, buf))?;
                Ok(buf.len() - start)
            }
        }

        impl<R: std::io::$bound, M: $crate::machine::Machine> std::io::BufRead for Reader<R, M> {
            fn fill_buf(&mut self) -> std::io::Result<&[u8]> {
                let $this = self;
                $crate::io::pump::now($this.pump.poll_fill($source))
            }

            fn consume(&mut self, amount: usize) {
                self.pump.consume(amount);
            }
        }

        /// The other direction of a duplex stream passes through uncoded.
        impl<R: std::io::Write, M> std::io::Write for Reader<R, M> {
            fn write(&mut self, buf: &[u8]) -> std::io::Result<usize> {
                self.get_mut().write(buf)
            }

            fn flush(&mut self) -> std::io::Result<()> {
                self.get_mut().flush()
            }
        }
    };
}

pub(crate) use blocking_reader;
