//! The glue between the pumps and the tokio traits.

use ::tokio::io::{AsyncBufRead, AsyncWrite};

crate::io::polled::glue!(poll_shutdown);
