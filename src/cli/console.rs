//! Standard output, standard error, and the progress line between them.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::sync::Mutex;
use std::time::Duration;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};

static PROGRESS: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Writes to standard output. A reader that has left is no error: the exit code still tells the verdict.
pub(super) fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    clear_progress();
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to standard output"),
    }
}

/// Writes a line to standard error. If that fails there is nowhere left to say so.
pub(super) fn note(text: &str) {
    clear_progress();
    let _ = writeln!(io::stderr(), "{text}");
}

pub(super) fn error(text: &str) {
    note(&if has_colour() {
        format!("\x1b[1;31merror\x1b[0m: {text}")
    } else {
        format!("error: {text}")
    });
}

/// Whether standard error takes colour.
pub(super) fn has_colour() -> bool {
    is_watched() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// Whether standard error is a terminal.
pub(super) fn is_watched() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

pub(super) fn show_progress(line: &str, elapsed: Duration) {
    if let Ok(mut progress) = PROGRESS.lock() {
        let bar = progress.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}")
                .unwrap_or_else(|_| ProgressStyle::default_spinner());
            ProgressBar::new_spinner().with_style(style).with_elapsed(elapsed)
        });
        bar.set_message(line.to_owned());
        bar.tick();
    }
}

pub(super) fn clear_progress() {
    if let Some(bar) = PROGRESS.try_lock().ok().and_then(|mut progress| progress.take()) {
        bar.finish_and_clear();
    }
}
