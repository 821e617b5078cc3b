//! Charts with a strip for each item, which leaves room for long labels and for many.

use std::ops::RangeInclusive;

use super::axis::{Axis, Scale};
use super::style::{EDGE, FOOT, LABEL, TICK, TOP, WIDTH, titled};
use crate::geometry::{Rect, Xy, xy};
use crate::svg::{INK, Paint, Svg};
use crate::text::{clip, width};

const STRIP_HEIGHT: f64 = 28.0;
const WIDEST_LABEL: f64 = 480.0;
const NARROWEST_PLOT: f64 = 250.0;

/// One item of a [`box_plot`] or a [`rank_plot`].
#[derive(Clone, Debug)]
pub struct Strip<'a, T> {
    /// What stands to its left.
    pub label: &'a str,
    /// The colour of its marks.
    pub colour: &'static str,
    /// What it shows.
    pub value: T,
}

/// A sample, as a box shows it.
#[derive(Clone, Debug)]
pub struct Spread {
    /// In ascending order.
    pub values: Vec<f64>,
    /// The lower quartile, the median and the upper quartile.
    pub quartiles: [f64; 3],
}

/// Tukey's boxes: the quartiles, whiskers to the last values within 1.5 boxes, and dots beyond.
pub fn box_plot(title: &str, axis: &Axis, strips: &[Strip<'_, Spread>]) -> String {
    let scale = axis.fit(strips.iter().flat_map(|strip| strip.value.values.iter().copied()));
    let mut frame = Frame::new(title, scale, strips);
    for (index, Strip { colour, value: sample, .. }) in strips.iter().enumerate() {
        let [lower, median, upper] = sample.quartiles;
        let fence = lower - 1.5 * (upper - lower)..=upper + 1.5 * (upper - lower);
        let (near, mut far): (Vec<f64>, Vec<f64>) =
            sample.values.iter().partition(|&value| fence.contains(value));
        far.dedup();
        let at = |value: f64| frame.place(index, value);
        let ends = [near.first(), near.last()].map(|end| at(*end.unwrap_or(&median)));
        let [lower, median, upper] = [lower, median, upper].map(at);
        let far: Vec<Xy> = far.into_iter().map(at).collect();

        let (svg, stroke, half) = (&mut frame.svg, Paint::stroke(colour, 1.3), xy(0.0, 8.0));
        for (edge, end) in [lower, upper].into_iter().zip(ends) {
            svg.line(edge, end, stroke);
            svg.line(end - half * 0.5, end + half * 0.5, stroke);
        }
        svg.rect(Rect { min: lower - half, max: upper + half }, Paint::tint(colour));
        svg.rect(Rect { min: lower - half, max: upper + half }, stroke);
        svg.line(median - half, median + half, stroke.scaled(2.0));
        svg.circles(far.into_iter().map(|at| (at, None)), 2.0, stroke.scaled(0.7));
    }
    frame.finish(title)
}

/// A dot for each mean rank, and a bar beside each run of strips that no test tells apart.
pub fn rank_plot(
    title: &str,
    strips: &[Strip<'_, f64>],
    alike: &[RangeInclusive<usize>],
) -> String {
    let axis = Axis::linear("Mean rank (1 is best)").whole();
    // The bars need room before the first rank, and the figures after the last.
    let last = strips.len() as f64;
    let axis = axis.including(1.0 - 0.025 * last * alike.len() as f64).including(1.12 * last);
    let mut frame = Frame::new(title, axis.fit([]), strips);
    for (index, strip) in strips.iter().enumerate() {
        let at = frame.place(index, strip.value);
        frame.svg.line(xy(frame.plot.min.x, at.y), at, Paint::stroke(strip.colour, 1.3));
        frame.svg.circle(at, 4.5, Paint::stroke(strip.colour, 1.0).filled(strip.colour));
        frame.svg.text(at + xy(10.0, 0.0), &format!("{:.2}", strip.value), TICK);
    }
    for (index, run) in alike.iter().enumerate() {
        let x = frame.plot.min.x + 4.0 + 7.0 * index as f64;
        let [from, to] = [run.start(), run.end()].map(|&strip| xy(x, frame.place(strip, 1.0).y));
        frame.svg.line(from, to, Paint::stroke(INK, 3.5));
    }
    frame.finish(title)
}

/// The title, the labels and the axis, ready for the strips' marks.
struct Frame<'a> {
    svg: Svg,
    scale: Scale<'a>,
    plot: Rect,
}

impl<'a> Frame<'a> {
    fn new<T>(title: &str, scale: Scale<'a>, strips: &[Strip<'_, T>]) -> Self {
        let labels = || strips.iter().map(|strip| clip(strip.label, LABEL.size, WIDEST_LABEL));
        let widest = labels().map(|label| width(&label, LABEL.size)).fold(0.0, f64::max);
        let left = EDGE + 1.05 * widest + 10.0;
        let across = (WIDTH - left - 2.0 * EDGE).max(NARROWEST_PLOT);
        let plot = Rect::new(xy(left, TOP), xy(across, STRIP_HEIGHT * strips.len() as f64));
        let mut frame = Self { svg: titled(title, plot.max.x), scale, plot };
        frame.scale.draw_across(&mut frame.svg, plot);
        for (index, label) in labels().enumerate() {
            frame.svg.text(xy(left - 10.0, frame.place(index, 0.0).y), &label, LABEL.flush_right());
        }
        frame
    }

    fn place(&self, strip: usize, value: f64) -> Xy {
        xy(
            self.scale.across(value, self.plot),
            self.plot.min.y + STRIP_HEIGHT * (strip as f64 + 0.5),
        )
    }

    fn finish(self, title: &str) -> String {
        self.svg.finish(self.plot.max + xy(2.0 * EDGE, FOOT + 2.0), title)
    }
}
