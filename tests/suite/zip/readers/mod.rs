//! Other programs read our archives. These tests are ignored by default, since they need unzip,
//! 7z, bsdtar, gzip, python3 and a JDK: `.ci/run` runs `quick`, and `.ci/slow` runs `slow`.
#![cfg(unix)]

mod quick;
mod slow;
mod tools;
