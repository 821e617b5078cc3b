//! The results as Markdown tables and a plot.

use gsp_report::{Axis, LineChart, Series};

use super::contest::{Entry, OURS, Round, is_dearer};

/// How soon we mean to match the cost that a peer ends with.
const MATCH_SECONDS: f64 = 0.1;
/// Where the plot's logarithmic axis puts a gap of zero, in per cent.
const GAP_FLOOR: f64 = 0.001;
const NOTHING: &str = "-";

fn table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let line = |cells: &[String]| format!("| {} |\n", cells.join(" | "));
    let rule = format!("|---|{}\n", "--:|".repeat(header.len() - 1));
    let body: String = rows.map(|row| line(&row)).collect();
    format!("| {} |\n{rule}{body}", header.join(" | "))
}

fn cell<T>(value: Option<T>, show: impl Fn(T) -> String) -> String {
    value.map_or(NOTHING.to_owned(), show)
}

fn percent(share: f64) -> String {
    format!("{:.2}%", 100.0 * share)
}

fn seconds(seconds: f64) -> String {
    format!("{seconds:.3} s")
}

fn megabytes(kib: u64) -> String {
    format!("{} MB", kib.div_ceil(1024))
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / f64::from(count))
}

fn solvers(rounds: &[Round]) -> Vec<&'static str> {
    rounds.iter().take(1).flat_map(|round| &round.entries).map(|entry| entry.solver).collect()
}

fn peers(round: &Round) -> impl Iterator<Item = &Entry> {
    round.entries.iter().filter(|entry| !OURS.contains(&entry.solver))
}

/// One row a solver. Means are over the instances where it has the figure.
pub(super) fn summary(rounds: &[Round]) -> String {
    let row = |solver: &'static str| {
        let entries = || rounds.iter().filter_map(|round| Some((round, round.entry(solver)?)));
        let gaps = || entries().filter_map(|(round, entry)| Some(round.gap(entry.cost?)));
        vec![
            solver.to_owned(),
            format!("{} of {}", gaps().count(), rounds.len()),
            cell(mean(gaps()), percent),
            cell(mean(entries().filter_map(|(_, entry)| entry.bound_gap())), percent),
            entries().filter(|(_, entry)| entry.attempt.proven).count().to_string(),
            cell(entries().filter_map(|(_, entry)| entry.attempt.peak_kib).max(), megabytes),
        ]
    };
    let header = ["Solver", "Designs", "Above the best", "Bound gap", "Proofs", "Peak memory"];
    table(&header, solvers(rounds).into_iter().map(row))
}

/// One row an instance: each solver's cost, with its bound gap or proof.
pub(super) fn costs(rounds: &[Round]) -> String {
    let show = |entry: &Entry| match (entry.cost, entry.bound_gap()) {
        (Some(cost), _) if entry.attempt.proven => format!("**{}**", rounded(cost)),
        (Some(cost), Some(gap)) => format!("{} ({})", rounded(cost), percent(gap)),
        (Some(cost), None) => rounded(cost).to_string(),
        (None, _) => entry.attempt.excuse.as_deref().unwrap_or("none in time").to_owned(),
    };
    let row = |round: &Round| {
        [round.name.clone()].into_iter().chain(round.entries.iter().map(show)).collect()
    };
    table(&[vec!["Instance"], solvers(rounds)].concat(), rounds.iter().map(row))
}

fn rounded(cost: f64) -> f64 {
    (cost * 1000.0).round() / 1000.0
}

/// One row for each design of a peer: when it had it, and when we had one as cheap.
pub(super) fn races(rounds: &[Round]) -> String {
    let rows = rounds.iter().flat_map(|round| {
        peers(round).filter_map(move |peer| {
            let cost = peer.cost?;
            let times = [peer.solver].into_iter().chain(OURS).map(|solver| {
                round
                    .entry(solver)
                    .and_then(|entry| entry.time_to(cost))
                    .map_or("never".into(), seconds)
            });
            Some([round.name.clone(), peer.solver.to_owned()].into_iter().chain(times).collect())
        })
    });
    table(&[&["Instance", "Peer", "Its time"], &OURS[..]].concat(), rows)
}

/// Where the default algorithm is behind a peer or our own search, or slow to match a peer.
pub(super) fn losses<'a>(rounds: impl IntoIterator<Item = &'a Round>) -> String {
    let mut losses = String::new();
    for round in rounds {
        let Some((auto, ours)) = round.entry(OURS[0]).and_then(|auto| Some((auto, auto.cost?)))
        else {
            losses += &format!("- {}: `auto` has no design.\n", round.name);
            continue;
        };
        for (rival, cost) in round.entries.iter().filter_map(|entry| Some((entry, entry.cost?))) {
            let (name, matched) = (rival.solver, auto.time_to(cost).unwrap_or(0.0));
            let loss = if is_dearer(ours, cost) {
                format!("{name} is {} cheaper", percent(1.0 - cost / ours))
            } else if rival
                .bound_gap()
                .is_some_and(|gap| gap + 1e-6 < auto.bound_gap().unwrap_or(1.0))
            {
                format!("{name} has the smaller bound gap")
            } else if !OURS.contains(&name) && matched > MATCH_SECONDS {
                format!("matching {name} takes {}", seconds(matched))
            } else {
                continue;
            };
            losses += &format!("- {}: {loss}.\n", round.name);
        }
    }
    if losses.is_empty() { "Nowhere, in this run.\n".to_owned() } else { losses }
}

/// One row for each design on the instances of growing size.
pub(super) fn growth(rounds: &[Round]) -> String {
    let rows = rounds.iter().flat_map(|round| {
        round.entries.iter().filter_map(move |entry| {
            let attempt = &entry.attempt;
            Some(vec![
                round.name.clone(),
                entry.solver.to_owned(),
                cell(attempt.trace.first(), |point| seconds(point.0)),
                percent(round.gap(entry.cost?)),
                cell(entry.bound_gap(), percent),
                cell(attempt.iterations_per_second, |rate| format!("{rate:.0}")),
                cell(attempt.peak_kib, megabytes),
            ])
        })
    });
    let header = [
        "Instance",
        "Solver",
        "First design",
        "Above the best",
        "Bound gap",
        "Iterations/s",
        "Peak memory",
    ];
    table(&header, rows)
}

/// Each solver's mean gap over time, from when it has a design on all the instances that it solves.
pub(super) fn plot(rounds: &[Round]) -> String {
    let (x, y) = (Axis::log("Seconds"), Axis::log("Mean cost above the best (%)"));
    let curve = |solver: &'static str| {
        let traces: Vec<(&Round, &[(f64, f64)])> = (rounds.iter())
            .filter_map(|round| Some((round, round.entry(solver)?.attempt.trace.as_slice())))
            .filter(|(_, trace)| !trace.is_empty())
            .collect();
        let gap_at = |time: f64| {
            let gap = |(round, trace): &(&Round, &[(f64, f64)])| {
                trace.iter().rfind(|point| point.0 <= time).map(|point| round.gap(point.1))
            };
            let gaps: Vec<f64> = traces.iter().map(gap).collect::<Option<_>>()?;
            Some((time, (100.0 * mean(gaps.into_iter())?).max(GAP_FLOOR)))
        };
        let all = rounds.iter().flat_map(|round| &round.entries);
        let end = all.filter_map(|entry| Some(entry.attempt.trace.last()?.0)).fold(0.0, f64::max);
        let times = (0..=80).rev().map(|step| end / 10f64.powf(f64::from(step) / 20.0));
        let label = format!("{solver} ({} instances)", traces.len());
        Series::new(label, times.filter_map(gap_at)).stepped()
    };
    let chart = LineChart::new("Gap against time", x, y);
    solvers(rounds).into_iter().map(curve).fold(chart, LineChart::with_series).to_svg()
}

#[cfg(test)]
mod tests {
    use super::super::attempt::Attempt;
    use super::*;

    fn entry(solver: &'static str, trace: &[(f64, f64)], lower_bound: Option<f64>) -> Entry {
        let cost = trace.last().map(|point| point.1);
        let proven = cost.is_some() && lower_bound == cost;
        let attempt = Attempt { trace: trace.to_vec(), lower_bound, proven, ..Attempt::default() };
        Entry { solver, cost, attempt }
    }

    fn round(name: &str, auto: Entry, peer: Entry) -> Round {
        Round { name: name.into(), reference: None, entries: vec![auto, peer] }
    }

    #[test]
    fn every_kind_of_loss_is_shown() {
        let auto = || entry("auto", &[(0.01, 120.0), (0.5, 100.0)], Some(90.0));
        let rounds = [
            round("dearer", auto(), entry("HiGHS", &[(9.0, 80.0)], None)),
            round("weaker", auto(), entry("HiGHS", &[(9.0, 100.0)], Some(100.0))),
            round("slower", auto(), entry("HiGHS", &[(9.0, 110.0)], None)),
            round("won", auto(), entry("HiGHS", &[(9.0, 150.0)], Some(10.0))),
            round("alone", auto(), entry("HiGHS", &[], None)),
        ];
        assert_eq!(
            losses(&rounds),
            "- dearer: HiGHS is 20.00% cheaper.\n\
             - weaker: HiGHS has the smaller bound gap.\n\
             - slower: matching HiGHS takes 0.500 s.\n"
        );
        assert!(summary(&rounds).contains("| auto | 5 of 5 | 5.00% | 10.00% | 0 | - |"));
        assert!(summary(&rounds).contains("| HiGHS | 4 of 5 | 15.00% | 46.67% | 1 | - |"));
        assert!(races(&rounds).contains("| dearer | HiGHS | 9.000 s | never |"));
        assert!(costs(&rounds).contains("| weaker | 100 (10.00%) | **100** |"));
    }
}
