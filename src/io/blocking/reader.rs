//! What the `read` and `bufread` adapters have in common, written once.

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
                super::glue::run(|cx| $this.pump.poll_finish($source, cx))
            }
        }

        impl<R: std::io::$bound, M: $crate::machine::Machine> std::io::Read for Reader<R, M> {
            #[inline]
            fn read(&mut self, buf: &mut [u8]) -> std::io::Result<usize> {
                let $this = self;
                super::glue::run(|cx| $this.pump.poll_read($source, cx, buf))
            }

            #[inline]
            fn read_exact(&mut self, buf: &mut [u8]) -> std::io::Result<()> {
                let Some(bytes) = self.pump.take_at_once(buf.len()) else {
                    return super::glue::read_exact_slowly(self, buf);
                };
                buf.copy_from_slice(bytes);
                Ok(())
            }

            fn read_vectored(
                &mut self,
                bufs: &mut [std::io::IoSliceMut<'_>],
            ) -> std::io::Result<usize> {
                let $this = self;
                super::glue::run(|cx| $this.pump.poll_read_vectored($source, cx, bufs))
            }

            fn read_to_end(&mut self, buf: &mut alloc::vec::Vec<u8>) -> std::io::Result<usize> {
                let ($this, start) = (self, buf.len());
                super::glue::run(|cx| $this.pump.poll_read_to_end($source, cx, buf))?;
                Ok(buf.len() - start)
            }
        }

        impl<R: std::io::$bound, M: $crate::machine::Machine> std::io::BufRead for Reader<R, M> {
            fn fill_buf(&mut self) -> std::io::Result<&[u8]> {
                let $this = self;
                super::glue::run(|cx| $this.pump.poll_fill($source, cx))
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

            fn write_vectored(&mut self, bufs: &[std::io::IoSlice<'_>]) -> std::io::Result<usize> {
                self.get_mut().write_vectored(bufs)
            }

            fn flush(&mut self) -> std::io::Result<()> {
                self.get_mut().flush()
            }
        }
    };
}

pub(super) use blocking_reader;
