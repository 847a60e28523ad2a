//! A progress bar, which shows only on a terminal and for long work.

use std::io::{IsTerminal, stderr, stdout};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use quadmask::io::Options;

/// Work that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(200);

pub fn with_bar<T>(verb: &'static str, options: &Options, work: impl FnOnce(&Options) -> T) -> T {
    if !(stderr().is_terminal() && stdout().is_terminal()) {
        return work(options);
    }
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%, {eta} left")
        .expect("the template is valid");
    let bar = ProgressBar::hidden().with_style(style).with_message(verb);
    let shared = bar.clone();
    let result = work(&options.clone().on_progress(move |done, rows| {
        if shared.is_hidden() && shared.elapsed() > PATIENCE {
            shared.set_draw_target(ProgressDrawTarget::stderr());
        }
        shared.update(|state| {
            state.set_len(rows.into());
            state.set_pos(done.into());
        });
    }));
    bar.finish_and_clear();
    result
}
