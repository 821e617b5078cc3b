//! A curve as a picture: a dot for each design, and above it what the proof leaves open.

use gsp_markup::geometry::{Rect, Xy, round_step, xy};
use gsp_markup::svg::{Font, INK, MUTED, PAPER, Paint, Path, RULE, Svg};
use gsp_markup::text::{amount, clip, grouped, width};

use super::{Tradeoff, TradeoffPoint};
use crate::words::percent;

const SIZE: Xy = xy(720.0, 460.0);
const TICK: Font = Font::new(12.0, MUTED);
const BLUE: &str = "#2569d6";
const AMBER: &str = "#c77700";
/// With more points than this, their gaps would be written over one another.
const MOST_LABELS: usize = 16;

pub(super) fn draw(curve: &Tradeoff) -> String {
    let points = curve.points();
    let costs = ticks(points.iter().map(|point| point.cost.to_f64()));
    let prizes = ticks(points.iter().map(|point| point.prize_bound.to_f64()));
    let left = 44.0 + prizes.iter().map(|tick| width(&tick.1, TICK.size)).fold(0.0, f64::max);
    let frame = Rect { min: xy(left, 76.0), max: SIZE - xy(40.0, 52.0) };
    let end = |ticks: &[(f64, String)]| ticks.last().map_or(1.0, |tick| tick.0);
    let place = |cost: f64, won: f64| {
        let size = frame.size();
        xy(frame.min.x + size.x * cost / end(&costs), frame.max.y - size.y * won / end(&prizes))
    };

    let mut svg = Svg::default();
    let title = curve.title();
    svg.text(xy(16.0, 22.0), &clip(&title, 18.0, SIZE.x - 32.0), Font::new(17.0, INK).bold());
    let caption = match points.iter().all(|point| point.gap() == 0.0) {
        true => "Each design is proven to win the most within its budget.",
        false => "A bar shows how much more a design within the same budget could win, at most.",
    };
    svg.text(xy(16.0, 44.0), caption, Font::new(13.0, MUTED));
    for (cost, text) in &costs {
        let foot = place(*cost, 0.0);
        svg.line(foot, xy(foot.x, frame.min.y), Paint::stroke(RULE, 1.0));
        svg.text(foot + xy(0.0, 15.0), text, TICK.centred());
    }
    for (won, text) in &prizes {
        let start = place(0.0, *won);
        svg.line(start, xy(frame.max.x, start.y), Paint::stroke(RULE, 1.0));
        svg.text(start - xy(8.0, 0.0), text, TICK.flush_right());
    }
    svg.text(xy(frame.centre().x, SIZE.y - 14.0), "Cost", Font::new(13.0, INK).centred());
    svg.upright_text(xy(18.0, frame.centre().y), "Prizes won", Font::new(13.0, INK).centred());

    let dot = |point: &TradeoffPoint| place(point.cost.to_f64(), point.prizes.to_f64());
    // Steps, since nothing is known to be won between two designs.
    let steps = points.windows(2).flat_map(|pair| {
        let [from, to] = [dot(&pair[0]), dot(&pair[1])];
        [from, xy(to.x, from.y), to]
    });
    svg.path(Path::default().through(steps), Paint::stroke(BLUE, 1.5));
    for point in points.iter().filter(|point| point.gap() > 0.0) {
        let top = place(point.cost.to_f64(), point.prize_bound.to_f64());
        svg.line(dot(point), top, Paint::stroke(AMBER, 2.0));
        svg.line(top - xy(4.0, 0.0), top + xy(4.0, 0.0), Paint::stroke(AMBER, 2.0));
        if points.len() <= MOST_LABELS {
            let font = Font::new(11.0, AMBER).centred();
            let gap = match point.gap() {
                wide @ 0.1.. => format!("{}%", (100.0 * wide).ceil()),
                narrow => percent(narrow),
            };
            svg.rimmed_text(top - xy(0.0, 11.0), &gap, font, PAPER);
        }
    }
    let tips = Vec::from_iter(points.iter().map(|point| {
        let (cost, won) = (amount(point.cost), amount(point.prizes));
        format!("{won} won for {cost}, gap {}", percent(point.gap()))
    }));
    let dots = points.iter().zip(&tips).map(|(point, tip)| (dot(point), Some(tip.as_str())));
    svg.circles(dots, 4.5, Paint::stroke(PAPER, 1.5).filled(BLUE));
    svg.finish(SIZE, &title)
}

/// Round values from 0 to the first at or above all `values`, each with its text.
fn ticks(values: impl Iterator<Item = f64>) -> Vec<(f64, String)> {
    let most = Some(values.fold(0.0, f64::max)).filter(|&most| most > 0.0).unwrap_or(1.0);
    let step = round_step(most / 3.0);
    let places = (-step.log10() - 1e-9).ceil().max(0.0) as usize;
    let values = (0..=(most / step).ceil() as u32).map(|at| f64::from(at) * step);
    values.map(|value| (value, grouped(format!("{value:.places$}")))).collect()
}
