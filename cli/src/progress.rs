//! A spinner for whoever waits at a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Says on standard error what is going on, if that is a terminal, and clears it when dropped.
pub(crate) struct Progress(ProgressBar);

impl Progress {
    pub(crate) fn start(is_quiet: bool) -> Self {
        let bar = if is_quiet {
            ProgressBar::hidden()
        } else {
            ProgressBar::new_spinner()
        };
        if !bar.is_hidden() {
            let style = ProgressStyle::with_template("{spinner} {wide_msg} {elapsed}");
            bar.set_style(style.expect("the template is well formed"));
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        Self(bar.with_finish(ProgressFinish::AndClear))
    }

    pub(crate) fn step(&self, doing: String) {
        self.0.set_message(doing);
    }
}
