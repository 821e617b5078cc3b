//! The data of an SVG path, as short as it can be: a town's map has 100,000 steps.

use crate::geometry::Xy;

/// A place in tenths of a pixel. Steps between whole numbers add up without drift.
type Tenths = [i32; 2];

/// The outline of a shape, in one or more strokes.
#[derive(Default)]
pub struct Path {
    data: String,
    pen: Tenths,
    /// Where the last stroke began.
    start: Tenths,
}

impl Path {
    /// Adds a stroke of straight lines.
    pub fn through(&mut self, points: impl IntoIterator<Item = Xy>) -> &mut Self {
        let mut points = points.into_iter();
        points.next().into_iter().for_each(|first| self.move_to(first));
        // Steps that follow a move are lines.
        points.for_each(|at| self.pen = self.step(at));
        self
    }

    /// Adds a stroke of no length, which shows as a dot as wide as the line.
    pub fn dot(&mut self, at: Xy) {
        self.move_to(at);
        self.data += "h0";
    }

    /// Adds a stroke that is drawn towards `control` on its way.
    pub fn curve(&mut self, from: Xy, control: Xy, to: Xy) {
        self.move_to(from);
        self.data.push('q');
        self.step(control);
        self.pen = self.step(to);
    }

    /// Joins the end of the last stroke to its start.
    pub fn close(&mut self) -> &mut Self {
        self.data.extend((!self.data.is_empty()).then_some('z'));
        self.pen = self.start;
        self
    }

    pub(crate) fn data(&self) -> &str {
        &self.data
    }

    fn move_to(&mut self, at: Xy) {
        self.data.push('m');
        self.pen = self.step(at);
        self.start = self.pen;
    }

    /// Writes the way from the pen to `to`.
    fn step(&mut self, to: Xy) -> Tenths {
        let to = [to.x, to.y].map(|pixels| (10.0 * pixels).round() as i32);
        for (to, from) in to.into_iter().zip(self.pen) {
            let pixels = ((f64::from(to) - f64::from(from)).abs() / 10.0).to_string();
            if to < from {
                self.data.push('-');
            } else if self.data.ends_with(|last: char| last.is_ascii_digit()) {
                self.data.push(' ');
            }
            self.data += if pixels.starts_with("0.") { &pixels[1..] } else { &pixels };
        }
        to
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::xy;

    #[test]
    fn each_step_is_from_where_the_pen_is() {
        let mut path = Path::default();
        path.through([xy(10.0, 20.04), xy(10.5, 19.3), xy(22.5, 19.3)]).close();
        path.dot(xy(9.0, 21.0));
        path.curve(xy(9.0, 21.0), xy(10.0, 22.0), xy(12.0, 21.0));
        path.dot(xy(13.0, 21.0));
        assert_eq!(path.data(), "m10 20 .5-.7 12 0zm-1 1h0m0 0q1 1 3 0m1 0h0");
    }
}
