//! Finding lines that run together.

use std::collections::BTreeMap;

use geo::{Line, Vector2DOps};
use gsp_core::Point;
use rustc_hash::FxHashMap;

use crate::chart::Chart;
use crate::index::SegmentIndex;
use crate::plane::{are_parallel, norm};
use crate::tuning::{
    COMPARISONS_PER_SEGMENT, LEAST_COMPARISONS, MOST_ALONGSIDE, PARALLEL, SHORTEST_RUN, TOUCHING,
};
use crate::{Error, Ruler};

/// A link as [`shared_trenches`] needs it.
#[derive(Clone, Copy, Debug)]
pub struct Stretch<'l> {
    /// Its shape.
    pub shape: &'l [Point],
    /// The line that it is part of. How far two lines run together is summed over their stretches.
    pub line: usize,
}

/// Stretches that one dig would cut.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trench {
    /// Two or more, in order.
    pub stretches: Vec<usize>,
    /// A place where they run together.
    pub at: Point,
}

/// The part of one segment that another stretch runs beside, in shares of the segment.
struct Beside {
    segment: usize,
    span: [f64; 2],
    other: usize,
}

/// The sets of stretches that run within `metres` of one another, other than where they meet or cross.
pub fn shared_trenches(
    ruler: &Ruler,
    stretches: &[Stretch<'_>],
    metres: f64,
) -> Result<Vec<Trench>, Error> {
    let metres = metres.max(TOUCHING);
    let chart = Chart::new(
        ruler,
        &Vec::from_iter(stretches.iter().flat_map(|all| all.shape.first().copied())),
    );
    let legs = |(number, stretch): (usize, &Stretch<'_>)| {
        Vec::from_iter(stretch.shape.windows(2).map(|leg| (number, [leg[0], leg[1]])))
    };
    let segments = Vec::from_iter(stretches.iter().enumerate().flat_map(legs));
    let flat = Vec::from_iter(segments.iter().map(|&(_, ends)| chart.line(ends)));
    let index = SegmentIndex::new(&chart, flat.iter().copied().enumerate());
    let lines =
        |beside: &Beside| [segments[beside.segment].0, beside.other].map(|at| stretches[at].line);

    let mut besides = Vec::new();
    let mut budget = LEAST_COMPARISONS.max(COMPARISONS_PER_SEGMENT * flat.len());
    let mut together: FxHashMap<[usize; 2], f64> = FxHashMap::default();
    for (segment, &line) in flat.iter().enumerate() {
        let (own, scale, before) = (segments[segment].0, chart.scale(line.start), besides.len());
        for near in index.around(line, metres).filter(|near| segments[near.number].0 != own) {
            budget = budget.saturating_sub(1);
            let Some(span) = span_beside(line, near.line, metres * scale) else { continue };
            let length = (span[1] - span[0]) * norm(line.delta()) / scale;
            if length > TOUCHING {
                let beside = Beside { segment, span, other: segments[near.number].0 };
                *together.entry(lines(&beside)).or_default() += length;
                besides.push(beside);
            }
        }
        if besides.len() - before > MOST_ALONGSIDE || budget == 0 {
            return Err(Error::Crowded(segments[segment].1[0]));
        }
    }
    besides.retain(|beside| together[&lines(beside)] > SHORTEST_RUN * metres);

    // The sets that cover some spot are largest just before a span ends.
    let mut trenches = BTreeMap::new();
    for group in besides.chunk_by(|a, b| a.segment == b.segment) {
        let (own, ends) = segments[group[0].segment];
        for along in group.iter().map(|beside| beside.span[1]) {
            let covering = group
                .iter()
                .filter(|beside| beside.span[0] + 1e-9 < along && along <= beside.span[1]);
            let mut members = Vec::from_iter(covering.map(|beside| beside.other).chain([own]));
            members.sort_unstable();
            members.dedup();
            trenches.entry(members).or_insert_with(|| chart.between(ends, along));
        }
    }
    let trenches = trenches.into_iter().map(|(stretches, at)| Trench { stretches, at });
    Ok(trenches.filter(|trench| trench.stretches.len() > 1).collect())
}

/// The shares of `segment` between which `other` is abreast of it, about parallel, and within `width`.
fn span_beside(segment: Line, other: Line, width: f64) -> Option<[f64; 2]> {
    if !are_parallel(segment, other, PARALLEL) {
        return None;
    }
    let way = segment.delta();
    let [(start, left), (end, right)] = [other.start, other.end].map(|at| {
        let offset = at - segment.start;
        (offset.dot_product(way) / way.magnitude_squared(), way.wedge_product(offset) / norm(way))
    });
    let (mut first, mut last) = (start.min(end).max(0.0), start.max(end).min(1.0));
    let slope = (right - left) / (end - start);
    if slope != 0.0 {
        let [one, two] = [-width, width].map(|side| start + (side - left) / slope);
        (first, last) = (first.max(one.min(two)), last.min(one.max(two)));
    } else if left.abs() > width {
        return None;
    }
    (first < last).then_some([first, last])
}
