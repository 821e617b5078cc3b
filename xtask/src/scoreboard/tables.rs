//! The results as Markdown tables and a plot.

use gsp_report::{Axis, LineChart, Series};

use super::attempt::NOT_APPLICABLE;
use super::contest::{AUTO, Entry, LP_TOLERANCE, Round, is_dearer};
use super::peers::{DROP_IN, NETWORKX};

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
    let header =
        ["Solver", "Designs", "Above the cheapest", "Proven gap", "Proven optimal", "Peak memory"];
    table(&header, solvers(rounds).into_iter().map(row))
}

/// The cost, with its proof or bound; or why there is none.
fn result(entry: &Entry) -> String {
    match (entry.cost, entry.attempt.lower_bound) {
        (Some(cost), _) if entry.attempt.proven => format!("**{}**", rounded(cost)),
        (Some(cost), Some(bound)) => {
            // A peer's bound has a long fraction, which says nothing beside a whole cost.
            let bound = if cost.fract() == 0.0 { rounded(bound).floor() } else { rounded(bound) };
            format!("{} (≥ {bound})", rounded(cost))
        }
        (Some(cost), None) => rounded(cost).to_string(),
        (None, _) => entry.attempt.excuse.as_deref().unwrap_or("none in time").to_owned(),
    }
}

fn rounded(cost: f64) -> f64 {
    (cost * 1000.0).round() / 1000.0
}

fn result_and_time(entry: &Entry) -> [String; 2] {
    [result(entry), cell(entry.attempt.seconds, seconds)]
}

/// CSV, with a row for each solver on each instance that it was given.
pub(super) fn results(rounds: &[Round]) -> String {
    let mut csv = String::from("instance,solver,cost,lower_bound,proven\n");
    for round in rounds {
        let was_given = |it: &&Entry| it.attempt.excuse.as_deref() != Some(NOT_APPLICABLE);
        for Entry { solver, cost, attempt } in round.entries.iter().filter(was_given) {
            let [cost, bound] = [*cost, attempt.lower_bound]
                .map(|amount| amount.map(|it| rounded(it).to_string()).unwrap_or_default());
            let instance = gsp_io::csv_field(&round.name);
            csv += &format!("{instance},{solver},{cost},{bound},{}\n", attempt.proven);
        }
    }
    csv
}

/// One row an instance: the strongest peer, and `auto`.
pub(super) fn duels(rounds: &[Round]) -> String {
    let row = |round: &Round| {
        let peer = round.strongest_peer();
        let theirs = [cell(peer, |peer| peer.solver.to_owned()), cell(peer, result)];
        Some([&[round.name.clone()][..], &theirs, &result_and_time(round.entry(AUTO)?)].concat())
    };
    table(&["Instance", "Peer", "Its cost", "Our cost", "Our time"], rounds.iter().filter_map(row))
}

/// One row for each instance that NetworkX and our Python package both solved, if there is one.
pub(super) fn drop_ins(rounds: &[Round]) -> Option<String> {
    let row = |round: &Round| {
        let (theirs, ours) = (round.entry(NETWORKX)?, round.entry(DROP_IN)?);
        let saving = percent(1.0 - ours.cost? / theirs.cost?);
        let results = [theirs, ours].into_iter().flat_map(result_and_time);
        Some([round.name.clone()].into_iter().chain(results).chain([saving]).collect())
    };
    let header = ["Instance", "NetworkX's cost", "Its time", "Our cost", "Our time", "Saved"];
    let mut rows = rounds.iter().filter_map(row).peekable();
    rows.peek().is_some().then(|| table(&header, rows))
}

/// Where the default algorithm is behind a peer or our own search.
pub(super) fn losses<'a>(rounds: impl IntoIterator<Item = &'a Round>) -> String {
    let mut losses = String::new();
    for round in rounds {
        let found: Vec<String> = match round.entry(AUTO).filter(|auto| auto.cost.is_some()) {
            Some(auto) => round.entries.iter().filter_map(|rival| loss(auto, rival)).collect(),
            None => vec!["`auto` has no design".to_owned()],
        };
        if !found.is_empty() {
            losses += &format!("- {}: {}.\n", round.name, found.join("; "));
        }
    }
    if losses.is_empty() { "Nowhere, in this run.\n".to_owned() } else { losses }
}

/// The gravest way in which `auto` is behind `rival`.
fn loss(auto: &Entry, rival: &Entry) -> Option<String> {
    let (name, ours, theirs) = (rival.solver, auto.cost?, rival.cost?);
    let bound = |entry: &Entry| entry.attempt.lower_bound.unwrap_or(0.0);
    let sooner = |what: &str, time: &dyn Fn(&Entry) -> Option<f64>| {
        let (ours, theirs) = (time(auto)?, time(rival)?);
        // Less than the page's last digit is noise.
        (rival.is_peer() && ours > theirs + 0.001).then(|| {
            format!("{name} has {what} after {}, we after {}", seconds(theirs), seconds(ours))
        })
    };
    if name == DROP_IN {
        None
    } else if is_dearer(ours, theirs) {
        Some(format!("{name} is {} cheaper", percent(1.0 - theirs / ours)))
    } else if bound(rival) * (1.0 - LP_TOLERANCE) > bound(auto) {
        Some(format!("{name} proves a higher bound"))
    } else {
        sooner("its proof", &|entry| entry.attempt.seconds.filter(|_| entry.attempt.proven))
            .or_else(|| sooner("its cost", &|entry| entry.time_to(theirs)))
    }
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
        "Above the cheapest",
        "Proven gap",
        "Iterations/s",
        "Peak memory",
    ];
    table(&header, rows)
}

/// Each solver's mean gap over time, from when it has a design on all the instances that it solves.
pub(super) fn plot(rounds: &[Round]) -> String {
    let (x, y) = (Axis::log("Seconds"), Axis::log("Mean cost above the cheapest (%)"));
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
    let chart = LineChart::new("Cost against time", x, y);
    solvers(rounds).into_iter().map(curve).fold(chart, LineChart::with_series).to_svg()
}

#[cfg(test)]
mod tests {
    use super::super::attempt::Attempt;
    use super::*;

    fn entry(solver: &'static str, trace: &[(f64, f64)], lower_bound: Option<f64>) -> Entry {
        let cost = trace.last().map(|point| point.1);
        let proven = cost.is_some() && lower_bound == cost;
        let (seconds, trace) = (trace.last().map(|point| point.0), trace.to_vec());
        let attempt = Attempt { trace, seconds, lower_bound, proven, ..Attempt::default() };
        Entry { solver, cost, attempt }
    }

    fn round(name: &str, auto: Entry, peer: Entry) -> Round {
        Round { name: name.into(), reference: None, entries: vec![auto, peer] }
    }

    #[test]
    fn every_kind_of_loss_is_shown() {
        let auto = |bound| entry("auto", &[(0.01, 120.0), (0.5, 100.0)], Some(bound));
        let rounds = [
            round("dearer", auto(70.0), entry("SCIP", &[(9.0, 80.0)], None)),
            round("weaker", auto(90.0), entry("SCIP", &[(9.0, 100.0)], Some(100.0))),
            round("later", auto(100.0), entry("SCIP", &[(0.3, 100.0)], Some(100.0))),
            round("slower", auto(90.0), entry("SCIP", &[(0.2, 110.0)], None)),
            round("won", auto(90.0), entry("SCIP", &[(9.0, 150.0)], Some(10.0))),
            round("alone", auto(90.0), entry("SCIP", &[], None)),
        ];
        assert_eq!(
            losses(&rounds),
            "- dearer: SCIP is 20.00% cheaper.\n\
             - weaker: SCIP proves a higher bound.\n\
             - later: SCIP has its proof after 0.300 s, we after 0.500 s.\n\
             - slower: SCIP has its cost after 0.200 s, we after 0.500 s.\n"
        );
        assert!(summary(&rounds).contains("| auto | 6 of 6 | 4.17% | 11.67% | 1 | - |"));
        assert!(summary(&rounds).contains("| SCIP | 5 of 6 | 12.00% | 31.11% | 2 | - |"));
        assert!(duels(&rounds).contains("| dearer | SCIP | 80 | 100 (≥ 70) | 0.500 s |"));
        assert!(
            results(&rounds).contains("\nweaker,auto,100,90,false\nweaker,SCIP,100,100,true\n")
        );
    }

    #[test]
    fn the_strongest_peer_is_the_cheapest_that_proves_most_and_never_our_own() {
        let entries = vec![
            entry("auto", &[(0.1, 90.0)], Some(90.0)),
            entry(DROP_IN, &[(0.2, 90.0)], None),
            entry(NETWORKX, &[(0.1, 100.0)], None),
            entry("SteinerPy", &[(2.0, 100.0)], Some(80.0)),
            entry("SCIP", &[(1.0, 110.0)], Some(89.0)),
        ];
        let rounds = [Round { name: "tree".into(), reference: None, entries }];
        assert!(duels(&rounds).contains("| tree | SteinerPy | 100 (≥ 80) | **90** |"));
        let drop_ins = drop_ins(&rounds).unwrap();
        assert!(drop_ins.contains("| tree | 100 | 0.100 s | 90 | 0.200 s | 10.00% |"));
    }
}
