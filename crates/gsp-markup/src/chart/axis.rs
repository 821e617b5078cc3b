//! Axes: from values to shares of a length, with round ticks.

use super::style::{FOOT, GRID, LABEL, SPINE, TICK};
use crate::geometry::{Rect, round_step, xy};
use crate::svg::Svg;

/// About how many ticks an axis has at most.
const TICKS: f64 = 8.0;
/// The share of an axis that is left free beyond the values, at each end.
const SLACK: f64 = 0.03;

/// One direction of a [`LineChart`](super::LineChart). It spans the values that it is given.
#[derive(Clone, Debug)]
pub struct Axis {
    label: String,
    is_log: bool,
    is_whole: bool,
    included: Vec<f64>,
}

impl Axis {
    /// Equal differences take equal room.
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), is_log: false, is_whole: false, included: Vec::new() }
    }

    /// Equal ratios take equal room. Values of zero or less have no place and are left out.
    pub fn log(label: impl Into<String>) -> Self {
        Self { is_log: true, ..Self::linear(label) }
    }

    /// Stretches the axis to show `value` too.
    #[must_use]
    pub fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
    }

    /// Ticks only whole numbers.
    #[must_use]
    pub fn whole(self) -> Self {
        Self { is_whole: true, ..self }
    }

    pub(super) fn has_place_for(&self, value: f64) -> bool {
        self.warp(value).is_finite()
    }

    pub(super) fn fit(&self, values: impl IntoIterator<Item = f64>) -> Scale<'_> {
        let all = values.into_iter().chain(self.included.iter().copied());
        let places = all.map(|value| self.warp(value)).filter(|place| place.is_finite());
        let span = places.map(|at| (at, at)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = span.unwrap_or((0.0, 1.0));
        let slack = match high - low {
            length if length > 1e-9 * high.abs() => SLACK * length,
            _ if self.is_log || self.is_whole || high == 0.0 => 1.0,
            _ => 0.01 * high.abs(),
        };
        Scale { axis: self, low: low - slack, high: high + slack }
    }

    fn warp(&self, value: f64) -> f64 {
        if self.is_log { value.log10() } else { value }
    }
}

/// An axis that knows its ends.
pub(super) struct Scale<'a> {
    axis: &'a Axis,
    low: f64,
    high: f64,
}

impl Scale<'_> {
    pub(super) fn label(&self) -> &str {
        &self.axis.label
    }

    pub(super) fn across(&self, value: f64, plot: Rect) -> f64 {
        plot.min.x + self.share(value) * plot.size().x
    }

    pub(super) fn up(&self, value: f64, plot: Rect) -> f64 {
        plot.max.y - self.share(value) * plot.size().y
    }

    /// Draws this as the level axis under `plot`, with its grid.
    pub(super) fn draw_across(&self, svg: &mut Svg, plot: Rect) {
        for (value, text) in self.ticks() {
            let x = self.across(value, plot);
            svg.line(xy(x, plot.min.y), xy(x, plot.max.y), GRID);
            svg.line(xy(x, plot.max.y), xy(x, plot.max.y + 4.0), SPINE);
            svg.text(xy(x, plot.max.y + 14.0), &text, TICK.centred());
        }
        svg.line(xy(plot.min.x, plot.max.y), plot.max, SPINE);
        svg.text(xy(plot.centre().x, plot.max.y + FOOT - 14.0), self.label(), LABEL.centred());
    }

    /// Round values on the axis, each with its text.
    pub(super) fn ticks(&self) -> Vec<(f64, String)> {
        let length = self.high - self.low;
        if !self.axis.is_log {
            return even_ticks(self.low, self.high, self.axis.is_whole);
        }
        if length < 0.7 {
            return even_ticks(10f64.powf(self.low), 10f64.powf(self.high), self.axis.is_whole);
        }
        let digits: &[f64] = if length < 2.5 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let powers = (self.low.floor() as i32..=self.high.ceil() as i32)
            .filter(|power| power % (length / TICKS).ceil() as i32 == 0);
        let values = powers.flat_map(|power| digits.iter().map(move |digit| (digit, power)));
        let ticks = values.map(|(digit, power)| (digit * 10f64.powi(power), 10f64.powi(power)));
        let inside = ticks.filter(|&(value, _)| (0.0..=1.0).contains(&self.share(value)));
        inside.map(|(value, step)| (value, tick_text(value, step))).collect()
    }

    fn share(&self, value: f64) -> f64 {
        (self.axis.warp(value) - self.low) / (self.high - self.low)
    }
}

fn even_ticks(low: f64, high: f64, is_whole: bool) -> Vec<(f64, String)> {
    let step = round_step(2.0 * (high - low) / TICKS).max(if is_whole { 1.0 } else { 0.0 });
    let first = (low / step).ceil();
    let values = (0..3 * TICKS as u32).map(|index| (first + f64::from(index)) * step);
    values.take_while(|&value| value <= high).map(|value| (value, tick_text(value, step))).collect()
}

/// As many places as `step` needs, or a short form for a value of few digits far from 1.
fn tick_text(value: f64, step: f64) -> String {
    let power = (step.log10() + 1e-9).floor() as i32;
    match power {
        _ if value == 0.0 => "0".to_owned(),
        3..6 => format!("{}k", (value / 1e3).round()),
        6..9 => format!("{}M", (value / 1e6).round()),
        9.. => format!("{}e{power}", (value / 10f64.powi(power)).round()),
        ..-4 if value.abs() < 1e-3 => format!("{}e{power}", (value / 10f64.powi(power)).round()),
        _ => format!("{value:.*}", (-power).max(0) as usize),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ticks(axis: Axis, values: [f64; 2]) -> String {
        let texts: Vec<String> = axis.fit(values).ticks().into_iter().map(|tick| tick.1).collect();
        texts.join(" ")
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(ticks(Axis::linear(""), [0.79, 1.0]), "0.80 0.85 0.90 0.95 1.00");
        assert_eq!(
            ticks(Axis::linear(""), [0.99996, 1.0]),
            "0.99996 0.99997 0.99998 0.99999 1.00000"
        );
        assert_eq!(ticks(Axis::linear("").whole(), [1.0, 3.0]), "1 2 3");
        assert_eq!(ticks(Axis::log(""), [100.0, 2e6]), "100 1k 10k 100k 1M");
        assert_eq!(ticks(Axis::log(""), [1e-5, 0.01]), "1e-5 0.0001 0.001 0.01");
        assert_eq!(ticks(Axis::log(""), [0.1, 3.0]), "0.1 0.2 0.5 1 2");
    }

    #[test]
    fn an_axis_with_one_value_or_none_still_has_ticks() {
        assert_eq!(ticks(Axis::linear("").whole(), [5.0, 5.0]), "4 5 6");
        assert_eq!(ticks(Axis::log(""), [0.0, f64::NAN]), "1 2 5 10");
    }
}
