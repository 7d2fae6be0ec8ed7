//! A progress bar that shows only on a terminal, and only once the work has proved long.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_millis(500);

const WITH_TOTAL: &str =
    "{msg:.bold} {wide_bar} {bytes} of {total_bytes}, {bytes_per_sec}, {eta} left";
const WITHOUT_TOTAL: &str = "{msg:.bold} {spinner} {bytes}, {bytes_per_sec}";

/// Counts bytes. The bar is wiped when this is dropped.
#[derive(Clone)]
pub struct Progress {
    bar: ProgressBar,
    /// When the bar is due to appear, unless it has or never will.
    due: Option<Instant>,
}

impl Progress {
    pub fn new(label: &str, total: Option<u64>, is_quiet: bool) -> Self {
        let template = if total.is_some() { WITH_TOTAL } else { WITHOUT_TOTAL };
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden())
            .with_style(ProgressStyle::with_template(template).expect("the templates are valid"))
            .with_message(label.to_owned())
            .with_finish(ProgressFinish::AndClear);
        let is_watched = !is_quiet && io::stderr().is_terminal();
        Self { bar, due: is_watched.then(|| Instant::now() + PATIENCE) }
    }

    /// Keeps the bar from appearing.
    pub fn silence(&mut self) {
        self.due = None;
    }

    pub fn advance(&mut self, bytes: u64) {
        if self.due.take_if(|due| *due <= Instant::now()).is_some() {
            self.bar.set_draw_target(ProgressDrawTarget::stderr_with_hz(10));
        }
        self.bar.inc(bytes);
    }

    /// Takes the bar away while `print` runs.
    pub fn make_room(&self, print: impl FnOnce()) {
        self.bar.suspend(print);
    }

    /// Wipes the bar for good, to make room for a line of text.
    pub fn clear(&mut self) {
        self.silence();
        self.bar.finish_and_clear();
    }
}
