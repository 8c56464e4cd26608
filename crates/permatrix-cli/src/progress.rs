//! A progress bar for long runs.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use permatrix::Control;

const QUIET_START: Duration = Duration::from_secs(1);
const REFRESH: Duration = Duration::from_millis(200);
const STEPS: u64 = 10_000;

/// Runs `work`, and shows the progress that it reports if standard error is a terminal.
pub(crate) fn watch<T>(work: impl FnOnce(Control) -> T) -> T {
    let control = Control::new();
    if !io::stderr().is_terminal() {
        return work(control);
    }
    thread::scope(|scope| {
        // Dropping the sender, also in a panic, ends the drawing.
        let (_running, finished) = mpsc::channel();
        let watched = control.clone();
        scope.spawn(move || draw(&watched, &finished));
        work(control)
    })
}

fn draw(control: &Control, finished: &Receiver<()>) {
    let still_running = |wait| finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
    if !still_running(QUIET_START) {
        return;
    }
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {elapsed}{msg}");
    let bar = ProgressBar::new(STEPS)
        .with_style(style.expect("a valid template"))
        .with_elapsed(QUIET_START);
    let position = || (control.fraction_done() * STEPS as f64) as u64;
    bar.set_position(position());
    bar.reset_eta();
    while still_running(REFRESH) {
        bar.set_position(position());
        // Until there is progress, the time left is unknown.
        let left = Some(bar.eta()).filter(|left| !left.is_zero());
        bar.set_message(left.map_or(String::new(), |left| {
            format!(", about {:#} left", HumanDuration(left))
        }));
    }
    bar.finish_and_clear();
}
