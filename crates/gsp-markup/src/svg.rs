//! A small SVG writer. It uses only attributes, which every viewer and editor understands.

use std::fmt::{self, Write};

use crate::geometry::{Rect, Xy};
pub use crate::path::Path;
use crate::text::escape_line;

/// The colour of text.
pub const INK: &str = "#17233b";
/// The colour of lesser text.
pub const MUTED: &str = "#5b677d";
/// The colour of grid lines.
pub const RULE: &str = "#e2e6ed";
/// The colour of the background.
pub const PAPER: &str = "#ffffff";

/// How a shape is filled and outlined.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Paint {
    /// The colour inside, or `none`.
    pub fill: &'static str,
    /// The colour of the outline.
    pub stroke: &'static str,
    /// The width of the outline, in pixels.
    pub width: f64,
    /// The lengths of dashes and gaps.
    pub dash: Option<&'static str>,
    /// From 0 to 1; opaque if absent.
    pub fill_opacity: Option<f64>,
}

impl Paint {
    /// An outline alone.
    pub const fn stroke(stroke: &'static str, width: f64) -> Self {
        Self { fill: "none", stroke, width, dash: None, fill_opacity: None }
    }

    /// A pale wash, through which lines show.
    pub(crate) const fn tint(fill: &'static str) -> Self {
        Self { fill, fill_opacity: Some(0.12), ..Self::stroke("none", 0.0) }
    }

    /// With this colour inside.
    pub const fn filled(self, fill: &'static str) -> Self {
        Self { fill, ..self }
    }

    /// With the outline wider by `factor`.
    pub fn scaled(self, factor: f64) -> Self {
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
pub struct Font {
    /// In pixels.
    pub size: f64,
    colour: &'static str,
    anchor: &'static str,
    bold: bool,
}

impl Font {
    /// Regular text that starts at its place.
    pub const fn new(size: f64, colour: &'static str) -> Self {
        Self { size, colour, anchor: "start", bold: false }
    }

    /// With its middle at its place.
    pub const fn centred(self) -> Self {
        Self { anchor: "middle", ..self }
    }

    /// With its end at its place.
    pub const fn flush_right(self) -> Self {
        Self { anchor: "end", ..self }
    }

    /// In bold.
    pub const fn bold(self) -> Self {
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

/// A picture in the making. Later shapes cover earlier ones.
#[derive(Default)]
pub struct Svg(String);

impl Svg {
    /// Draws `path`, unless it is empty.
    pub fn path(&mut self, path: &Path, paint: Paint) {
        if !path.data().is_empty() {
            self.element(format_args!(r#"<path {paint} d="{}"/>"#, path.data()));
        }
    }

    /// Draws a straight line.
    pub fn line(&mut self, from: Xy, to: Xy, paint: Paint) {
        self.path(Path::default().through([from, to]), paint);
    }

    /// Draws a box.
    pub fn rect(&mut self, rect: Rect, paint: Paint) {
        let [x, y, width, height] =
            [rect.min.x, rect.min.y, rect.size().x, rect.size().y].map(short);
        self.element(format_args!(
            r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" {paint}/>"#
        ));
    }

    /// Circles of one look, each with the text that a viewer shows under the pointer, if any.
    pub fn circles<'a>(
        &mut self,
        circles: impl IntoIterator<Item = (Xy, Option<&'a str>)>,
        radius: f64,
        paint: Paint,
    ) {
        self.element(format_args!("<g {paint}>"));
        for (at, title) in circles {
            let [x, y, r] = [at.x, at.y, radius].map(short);
            let circle = format_args!(r#"<circle cx="{x}" cy="{y}" r="{r}""#);
            match title.map(escape_line) {
                Some(title) => {
                    self.element(format_args!("{circle}><title>{title}</title></circle>"))
                }
                None => self.element(format_args!("{circle}/>")),
            }
        }
        self.element(format_args!("</g>"));
    }

    /// Draws one circle.
    pub fn circle(&mut self, at: Xy, radius: f64, paint: Paint) {
        self.circles([(at, None)], radius, paint);
    }

    /// Sets `text` with the middle of its height at `at`.
    pub fn text(&mut self, at: Xy, text: &str, font: Font) {
        self.text_with(at, text, font, format_args!(""));
    }

    /// Sets `text` on a rim of `colour`, so that it can be read over lines.
    pub fn rimmed_text(&mut self, at: Xy, text: &str, font: Font, colour: &'static str) {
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
        let (x, y, text) = (short(at.x), short(at.y + 0.35 * font.size), escape_line(text));
        self.element(format_args!(r#"<text x="{x}" y="{y}" {font}{more}>{text}</text>"#));
    }

    /// The document, on white paper of `size`. Screen readers read out `title`.
    pub fn finish(self, size: Xy, title: &str) -> String {
        let (width, height, title, body) =
            (size.x.ceil(), size.y.ceil(), escape_line(title), self.0);
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" font-family="Helvetica, Arial, sans-serif" stroke-linecap="round" stroke-linejoin="round">
<title>{title}</title>
<rect width="{width}" height="{height}" fill="{PAPER}"/>
{body}</svg>
"#
        )
    }

    fn element(&mut self, element: fmt::Arguments<'_>) {
        writeln!(self.0, "{element}").expect("a string takes any text");
    }
}

/// To a hundredth of a pixel.
fn short(length: f64) -> f64 {
    (length * 100.0).round() / 100.0
}
