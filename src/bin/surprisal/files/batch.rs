//! The files that one command works through.

use super::input::Input;
use super::names::is_standard_stream;
use super::temporary;
use crate::ui::escape;
use crate::ui::failure::{self, Reported};
use anyhow::{Context, Result, ensure};
use std::io;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// A failure is reported at once, and the other files still get their turn.
pub struct Batch {
    pub paths: Vec<PathBuf>,
    /// Whether a folder has been replaced by the files in it.
    pub has_walked: bool,
    has_failed: bool,
}

impl Batch {
    pub fn of(paths: &[PathBuf]) -> Self {
        Self { paths: paths.to_vec(), has_walked: false, has_failed: false }
    }

    /// Replaces each folder by the regular files under it that are `wanted`, in sorted order.
    /// Links in a folder are not followed. The walk ends before any output is made, so it meets none.
    pub fn walking(roots: &[PathBuf], wanted: impl Fn(&Path) -> bool) -> Self {
        let mut batch = Self::of(&[]);
        for root in roots {
            if is_standard_stream(root) || !root.is_dir() {
                batch.paths.push(root.clone());
                continue;
            }
            batch.has_walked = true;
            for step in WalkDir::new(root).sort_by_file_name() {
                match step {
                    Ok(step) => {
                        let is_file = step.file_type().is_file() && !temporary::is_one(step.path());
                        if is_file && wanted(step.path()) {
                            batch.paths.push(step.into_path());
                        }
                    }
                    Err(error) => {
                        failure::report(&walk_failure(error, root));
                        batch.has_failed = true;
                    }
                }
            }
        }
        batch
    }

    /// Opens each input, and runs `job` on it.
    pub fn for_each(
        &self,
        is_quiet: bool,
        mut job: impl FnMut(&mut Input) -> Result<()>,
    ) -> Result<()> {
        self.for_each_path(|path| job(&mut Input::open(path, is_quiet)?))
    }

    pub fn for_each_path(&self, mut job: impl FnMut(&Path) -> Result<()>) -> Result<()> {
        let mut has_failed = self.has_failed;
        for path in &self.paths {
            match job(path).with_context(|| Input::name_of(path)) {
                Ok(()) => {}
                Err(error) if failure::is_closed_stdout(&error) => break,
                Err(error) => {
                    failure::report(&error);
                    has_failed = true;
                }
            }
        }
        ensure!(!has_failed, Reported);
        Ok(())
    }
}

/// An error of the walk from `root`, under the name of the file that caused it.
pub fn walk_failure(error: walkdir::Error, root: &Path) -> anyhow::Error {
    let name = escape::name(error.path().unwrap_or(root));
    let cause = error.into_io_error().unwrap_or_else(|| io::Error::other("links form a loop"));
    anyhow::Error::new(cause).context(name)
}
