//! Cost or objective, bound and gap, live on a terminal.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use gsp_core::{Budget, Observer, Progress};
use gsp_plan::words::percent;
use gsp_plan::{Latest, Problem};
use indicatif::{ProgressBar, ProgressStyle};

/// Also the wait for the first frame, so that a quick search draws nothing.
const FRAME: Duration = Duration::from_millis(100);
const BAR_STEPS: u64 = 1000;

/// Runs `search`, with an observer that draws its progress if standard error is a terminal.
pub(crate) fn watch<T>(
    problem: &Problem,
    budget: &Budget,
    search: impl FnOnce(Option<&dyn Observer>) -> T,
) -> T {
    if !io::stderr().is_terminal() {
        return search(None);
    }
    let latest = &Latest::default();
    let score = if problem.instance().prizes().is_empty() { "cost" } else { "objective" };
    std::thread::scope(|scope| {
        let (_running, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let (bar, began) = (new_bar(), Instant::now());
            while ended.recv_timeout(FRAME) == Err(RecvTimeoutError::Timeout) {
                draw(&bar, score, budget, began.elapsed(), latest.get());
            }
            bar.finish_and_clear();
        });
        search(Some(&latest.observer(problem)))
    })
}

/// Runs `work`, which reports how many of how many `things` are done.
pub(crate) fn count<T>(things: &str, work: impl FnOnce(&dyn Fn(usize, usize)) -> T) -> T {
    let bar = new_bar();
    let result = work(&|done, all| {
        bar.set_message(format!("{done} of {all} {things}"));
        bar.set_position(BAR_STEPS * done as u64 / all as u64);
    });
    bar.finish_and_clear();
    result
}

fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:16} {wide_msg}").expect("the template is valid");
    ProgressBar::new(BAR_STEPS).with_style(style)
}

fn draw(
    bar: &ProgressBar,
    score: &str,
    budget: &Budget,
    elapsed: Duration,
    progress: Option<Progress>,
) {
    let iterations = progress.map_or(0, |progress| progress.iterations);
    let of_time = budget.time().map_or(0.0, |limit| elapsed.div_duration_f64(limit));
    let evaluations = progress.map_or(0, |progress| progress.evaluations);
    let share = |count: u64, limit: Option<u64>| limit.map_or(0.0, |all| count as f64 / all as f64);
    let of_counts =
        share(iterations, budget.iterations()).max(share(evaluations, budget.evaluations()));
    let figures = [
        Some(format!("{:.1} s", elapsed.as_secs_f64())),
        progress.and_then(|now| Some(format!("{score} {}", now.cost?))),
        progress.and_then(|now| Some(format!("bound {}", now.lower_bound?))),
        progress.and_then(|now| Some(format!("gap {}", percent(now.gap()?)))),
    ];
    bar.set_message(figures.into_iter().flatten().collect::<Vec<_>>().join("  "));
    bar.set_position((of_time.max(of_counts).min(1.0) * BAR_STEPS as f64) as u64);
}
