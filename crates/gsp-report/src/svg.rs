//! A small SVG writer. It uses only attributes, which every viewer and editor understands.

use std::fmt::{self, Write};

use serde::Serialize;

use crate::geometry::{Rect, Xy};
use crate::text::escape;

pub(crate) const INK: &str = "#17233b";
pub(crate) const MUTED: &str = "#5b677d";
pub(crate) const RULE: &str = "#e2e6ed";
pub(crate) const PAPER: &str = "#ffffff";

/// How a shape is filled and outlined.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Paint {
    pub(crate) fill: &'static str,
    pub(crate) stroke: &'static str,
    pub(crate) width: f64,
    #[serde(skip)]
    pub(crate) dash: Option<&'static str>,
    #[serde(skip)]
    pub(crate) fill_opacity: Option<f64>,
}

impl Paint {
    pub(crate) const fn stroke(stroke: &'static str, width: f64) -> Self {
        Self { fill: "none", stroke, width, dash: None, fill_opacity: None }
    }

    /// A pale wash, through which lines show.
    pub(crate) const fn tint(fill: &'static str) -> Self {
        Self { fill, fill_opacity: Some(0.12), ..Self::stroke("none", 0.0) }
    }

    pub(crate) const fn filled(self, fill: &'static str) -> Self {
        Self { fill, ..self }
    }

    pub(crate) fn scaled(self, factor: f64) -> Self {
        Self { width: self.width * factor, ..self }
    }
}

impl fmt::Display for Paint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, r#"fill="{}""#, self.fill)?;
        if self.width > 0.0 {
            write!(f, r#" stroke="{}" stroke-width="{}""#, self.stroke, short(self.width))?;
        }
        if let Some(dash) = self.dash {
            write!(f, r#" stroke-dasharray="{dash}""#)?;
        }
        self.fill_opacity.map_or(Ok(()), |opacity| write!(f, r#" fill-opacity="{opacity}""#))
    }
}

/// How a line of text is set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Font {
    pub(crate) size: f64,
    colour: &'static str,
    anchor: &'static str,
    bold: bool,
}

impl Font {
    pub(crate) const fn new(size: f64, colour: &'static str) -> Self {
        Self { size, colour, anchor: "start", bold: false }
    }

    pub(crate) const fn centred(self) -> Self {
        Self { anchor: "middle", ..self }
    }

    pub(crate) const fn flush_right(self) -> Self {
        Self { anchor: "end", ..self }
    }

    pub(crate) const fn bold(self) -> Self {
        Self { bold: true, ..self }
    }
}

impl fmt::Display for Font {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { size, colour, anchor, bold } = self;
        write!(f, r#"font-size="{size}" fill="{colour}" text-anchor="{anchor}""#)?;
        f.write_str(if *bold { r#" font-weight="bold""# } else { "" })
    }
}

/// The outline of a shape, in one or more strokes.
#[derive(Default)]
pub(crate) struct Path(String);

impl Path {
    /// Adds a stroke of straight lines.
    pub(crate) fn through(&mut self, points: impl IntoIterator<Item = Xy>) -> &mut Self {
        for (index, at) in points.into_iter().enumerate() {
            self.step(if index == 0 { 'M' } else { 'L' }, at);
        }
        self
    }

    /// Adds a stroke that is drawn towards `control` on its way.
    pub(crate) fn curve(&mut self, from: Xy, control: Xy, to: Xy) {
        self.step('M', from);
        self.step('Q', control);
        self.step(' ', to);
    }

    /// Joins the end of the last stroke to its start.
    pub(crate) fn close(&mut self) -> &mut Self {
        self.0.extend((!self.0.is_empty()).then_some('Z'));
        self
    }

    fn step(&mut self, command: char, to: Xy) {
        append(&mut self.0, format_args!("{command}{} {}", short(to.x), short(to.y)));
    }
}

/// A picture in the making. Later shapes cover earlier ones.
#[derive(Default)]
pub(crate) struct Svg(String);

impl Svg {
    pub(crate) fn path(&mut self, path: &Path, paint: Paint) {
        if !path.0.is_empty() {
            self.element(format_args!(r#"<path {paint} d="{}"/>"#, path.0));
        }
    }

    pub(crate) fn line(&mut self, from: Xy, to: Xy, paint: Paint) {
        self.path(Path::default().through([from, to]), paint);
    }

    pub(crate) fn rect(&mut self, rect: Rect, paint: Paint) {
        let [x, y, width, height] =
            [rect.min.x, rect.min.y, rect.size().x, rect.size().y].map(short);
        self.element(format_args!(
            r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" {paint}/>"#
        ));
    }

    /// Circles of one look, each with the text that a viewer shows under the pointer, if any.
    pub(crate) fn circles<'a>(
        &mut self,
        circles: impl IntoIterator<Item = (Xy, Option<&'a str>)>,
        radius: f64,
        paint: Paint,
    ) {
        self.element(format_args!("<g {paint}>"));
        for (at, title) in circles {
            let [x, y, r] = [at.x, at.y, radius].map(short);
            let circle = format_args!(r#"<circle cx="{x}" cy="{y}" r="{r}""#);
            match title.map(escape) {
                Some(title) => {
                    self.element(format_args!("{circle}><title>{title}</title></circle>"))
                }
                None => self.element(format_args!("{circle}/>")),
            }
        }
        self.element(format_args!("</g>"));
    }

    pub(crate) fn circle(&mut self, at: Xy, radius: f64, paint: Paint) {
        self.circles([(at, None)], radius, paint);
    }

    /// Sets `text` with the middle of its height at `at`.
    pub(crate) fn text(&mut self, at: Xy, text: &str, font: Font) {
        self.text_with(at, text, font, format_args!(""));
    }

    /// Sets `text` on a rim of `colour`, so that it can be read over lines.
    pub(crate) fn rimmed_text(&mut self, at: Xy, text: &str, font: Font, colour: &'static str) {
        let rim = format_args!(r#" stroke="{colour}" stroke-width="3" aria-hidden="true""#);
        self.text_with(at, text, Font { colour, ..font }, rim);
        self.text(at, text, font);
    }

    /// Sets `text` to be read from below, around `at`.
    pub(crate) fn upright_text(&mut self, at: Xy, text: &str, font: Font) {
        let (x, y) = (short(at.x), short(at.y));
        self.text_with(at, text, font, format_args!(r#" transform="rotate(-90 {x} {y})""#));
    }

    fn text_with(&mut self, at: Xy, text: &str, font: Font, more: fmt::Arguments<'_>) {
        let (x, y, text) = (short(at.x), short(at.y + 0.35 * font.size), escape(text));
        self.element(format_args!(r#"<text x="{x}" y="{y}" {font}{more}>{text}</text>"#));
    }

    /// The document, on white paper of `size`. Screen readers read out `title`.
    pub(crate) fn finish(self, size: Xy, title: &str) -> String {
        let (width, height, title, body) = (size.x.ceil(), size.y.ceil(), escape(title), self.0);
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" font-family="Helvetica, Arial, sans-serif" stroke-linecap="round" stroke-linejoin="round">
<title>{title}</title>
<rect width="{width}" height="{height}" fill="{PAPER}"/>
{body}</svg>
"#
        )
    }

    fn element(&mut self, element: fmt::Arguments<'_>) {
        append(&mut self.0, format_args!("{element}\n"));
    }
}

fn append(text: &mut String, more: fmt::Arguments<'_>) {
    text.write_fmt(more).expect("a string takes any text");
}

/// To a hundredth of a pixel.
fn short(length: f64) -> f64 {
    (length * 100.0).round() / 100.0
}
