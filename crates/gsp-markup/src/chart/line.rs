//! Lines over two axes.

use super::axis::{Axis, Scale};
use super::palette::Look;
use super::style::{EDGE, FOOT, GRID, LABEL, SPINE, TICK, TOP, WIDTH, titled};
use crate::geometry::{Rect, Xy, xy};
use crate::svg::{Font, PAPER, Paint, Path, Svg};
use crate::text::{clip, width, wrap};

const PLOT_HEIGHT: f64 = 250.0;
/// A line with more points than this has marks on only a few.
const MOST_MARKS: usize = 16;
const NOTE_LINE: f64 = 16.0;
const BAR_COLOUR: &str = "#c77700";
const LEGEND_LINE: f64 = 19.0;
const LEGEND_SAMPLE: f64 = 26.0;

/// A chart of labelled lines.
///
/// ```
/// use gsp_markup::chart::{Axis, LineChart, Series};
///
/// let svg = LineChart::new("Gap against time", Axis::log("Seconds"), Axis::log("Gap (%)"))
///     .with_series(Series::new("lns", [(0.1, 2.5), (1.0, 0.4), (10.0, 0.05)]))
///     .with_series(Series::new("exact", [(0.5, 9.0), (8.0, 1.2)]).stepped())
///     .to_svg();
/// assert!(svg.contains(">lns</text>"));
/// ```
#[derive(Clone, Debug)]
pub struct LineChart {
    title: String,
    note: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
    dots: Vec<Dot>,
}

/// A point that a [`LineChart`] singles out.
#[derive(Clone, Debug)]
pub struct Dot {
    /// Its `(x, y)`.
    pub at: (f64, f64),
    /// What a viewer shows under the pointer.
    pub tip: String,
    /// An error bar from the dot to this `y`, and the text above it.
    pub bar: Option<(f64, String)>,
}

/// One line of a [`LineChart`].
#[derive(Clone, Debug)]
pub struct Series {
    label: String,
    points: Vec<(f64, f64)>,
    is_stepped: bool,
    /// The outline of a shaded area.
    band: Vec<(f64, f64)>,
    look: Option<Look>,
}

impl Dot {
    fn top(&self) -> (f64, f64) {
        (self.at.0, self.bar.as_ref().map_or(self.at.1, |bar| bar.0))
    }
}

impl Series {
    /// A line through `points`, each `(x, y)`, in their order. Those not finite are left out.
    /// The legend lists it if it has a `label`.
    pub fn new(label: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let (label, points) = (label.into(), points.into_iter().collect());
        Self { label, points, is_stepped: false, band: Vec::new(), look: None }
    }

    /// Holds each value until the next point, as the best cost of a search does.
    #[must_use]
    pub fn stepped(self) -> Self {
        Self { is_stepped: true, ..self }
    }

    /// Shades between a low and a high value at each `x`.
    #[must_use]
    pub fn with_band(self, ranges: &[(f64, (f64, f64))]) -> Self {
        let lower = ranges.iter().map(|&(x, (low, _))| (x, low));
        let upper = ranges.iter().map(|&(x, (_, high))| (x, high));
        Self { band: lower.chain(upper.rev()).collect(), ..self }
    }

    /// Keeps one look for a series through several charts.
    #[must_use]
    pub fn with_look(self, look: Look) -> Self {
        Self { look: Some(look), ..self }
    }

    fn look(&self) -> Look {
        self.look.unwrap_or(Look(0))
    }

    fn draw(&self, svg: &mut Svg, points: &[Xy]) {
        let turn = |pair: &[Xy]| self.is_stepped.then_some(xy(pair[1].x, pair[0].y));
        let rest = points.windows(2).flat_map(|pair| turn(pair).into_iter().chain([pair[1]]));
        svg.path(
            Path::default().through(points.first().copied().into_iter().chain(rest)),
            self.look().stroke(),
        );
        let stride = if points.len() <= MOST_MARKS { 1 } else { points.len() / 4 };
        points.iter().rev().step_by(stride).for_each(|&at| self.look().mark(svg, at));
    }
}

impl LineChart {
    /// A chart with no lines yet.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            note: String::new(),
            x,
            y,
            series: Vec::new(),
            dots: Vec::new(),
        }
    }

    /// Sets small print under the title, which travels with the chart.
    #[must_use]
    pub fn with_note(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }

    /// Singles out points, whose values must have a place on the axes.
    #[must_use]
    pub fn with_dots(self, dots: impl IntoIterator<Item = Dot>) -> Self {
        Self { dots: dots.into_iter().collect(), ..self }
    }

    /// Adds a line, in the next colour and shape.
    #[must_use]
    pub fn with_series(mut self, mut series: Series) -> Self {
        series.look.get_or_insert(Look(self.series.len()));
        for points in [&mut series.points, &mut series.band] {
            points.retain(|&(x, y)| self.x.has_place_for(x) && self.y.has_place_for(y));
        }
        self.series.push(series);
        self
    }

    /// The chart as an SVG document.
    pub fn to_svg(&self) -> String {
        let lines = self.series.iter().flat_map(|series| series.points.iter().chain(&series.band));
        let dots = self.dots.iter().flat_map(|dot| [dot.at, dot.top()]);
        let all = || lines.clone().copied().chain(dots.clone());
        let note = wrap(&self.note, TICK.size, WIDTH - 2.0 * EDGE);
        let top = TOP + NOTE_LINE * note.len() as f64;
        let (across, up) = (self.x.fit(all().map(|at| at.0)), self.y.fit(all().map(|at| at.1)));
        let widest = up.ticks().iter().map(|tick| width(&tick.1, TICK.size)).fold(0.0, f64::max);
        let left = EDGE + 28.0 + widest;
        let plot = Rect::new(xy(left, top), xy(WIDTH - left - 1.5 * EDGE, PLOT_HEIGHT));
        let place = |&(x, y): &(f64, f64)| xy(across.across(x, plot), up.up(y, plot));

        let mut svg = titled(&self.title, WIDTH);
        for (index, line) in note.iter().enumerate() {
            svg.text(xy(EDGE, TOP - 3.0 + NOTE_LINE * index as f64), line, TICK);
        }
        draw_up(&mut svg, &up, plot);
        across.draw_across(&mut svg, plot);
        for series in &self.series {
            let tint = Paint::tint(series.look().colour());
            svg.path(Path::default().through(series.band.iter().map(place)).close(), tint);
        }
        for series in &self.series {
            series.draw(&mut svg, &series.points.iter().map(place).collect::<Vec<_>>());
        }
        self.draw_dots(&mut svg, place);
        let bottom = self.draw_legend(&mut svg, xy(2.0 * EDGE, plot.max.y + FOOT + 10.0));
        svg.finish(xy(WIDTH, bottom + 1.5 * EDGE), &self.title)
    }

    fn draw_dots(&self, svg: &mut Svg, place: impl Fn(&(f64, f64)) -> Xy) {
        let (stroke, half_cap) = (Paint::stroke(BAR_COLOUR, 2.0), xy(4.0, 0.0));
        for dot in &self.dots {
            let at = place(&dot.at);
            if let Some((_, text)) = &dot.bar {
                let top = place(&dot.top());
                svg.line(at, top, stroke);
                svg.line(top - half_cap, top + half_cap, stroke);
                // More would be written over one another.
                if self.dots.len() <= MOST_MARKS {
                    let font = Font::new(11.0, BAR_COLOUR).centred();
                    svg.rimmed_text(top - xy(0.0, 9.0), text, font, PAPER);
                }
            }
            let paint = Paint::stroke(PAPER, 1.5).filled(Look(0).colour());
            svg.circles([(at, Some(dot.tip.as_str()))], 4.5, paint);
        }
    }

    /// In one row if that fits, else in columns. Returns where the last row stands.
    fn draw_legend(&self, svg: &mut Svg, start: Xy) -> f64 {
        let room = WIDTH - start.x;
        let label = |series: &Series| clip(&series.label, LABEL.size, room - LEGEND_SAMPLE - EDGE);
        let own_width = |series: &Series| LEGEND_SAMPLE + width(&label(series), LABEL.size) + EDGE;
        let widths = || self.series.iter().map(own_width);
        let column = if widths().sum::<f64>() > room { widths().fold(0.0, f64::max) } else { 0.0 };
        let mut at = start;
        for series in self.series.iter().filter(|series| !series.label.is_empty()) {
            let needed = own_width(series).max(column);
            if at.x + needed > WIDTH && at.x > start.x {
                at = xy(start.x, at.y + LEGEND_LINE);
            }
            svg.line(at, at + xy(20.0, 0.0), series.look().stroke());
            series.look().mark(svg, at + xy(10.0, 0.0));
            svg.text(at + xy(LEGEND_SAMPLE, 0.0), &label(series), LABEL);
            at.x += needed;
        }
        at.y
    }
}

fn draw_up(svg: &mut Svg, scale: &Scale<'_>, plot: Rect) {
    for (value, text) in scale.ticks() {
        let y = scale.up(value, plot);
        svg.line(xy(plot.min.x, y), xy(plot.max.x, y), GRID);
        svg.line(xy(plot.min.x - 4.0, y), xy(plot.min.x, y), SPINE);
        svg.text(xy(plot.min.x - 8.0, y), &text, TICK.flush_right());
    }
    svg.line(plot.min, xy(plot.min.x, plot.max.y), SPINE);
    svg.upright_text(xy(EDGE + 6.0, plot.centre().y), scale.label(), LABEL.centred());
}
