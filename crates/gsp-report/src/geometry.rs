//! Points and boxes on a page, where `y` grows downwards.

use std::ops::{Add, Mul, Sub};

/// A point, or the step from one to another.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Xy {
    pub(crate) x: f64,
    pub(crate) y: f64,
}

pub(crate) const fn xy(x: f64, y: f64) -> Xy {
    Xy { x, y }
}

impl Xy {
    pub(crate) fn length(self) -> f64 {
        (self.x * self.x + self.y * self.y).sqrt()
    }

    pub(crate) fn rotated(self, angle: f64) -> Self {
        let (sin, cos) = angle.sin_cos();
        xy(self.x * cos - self.y * sin, self.x * sin + self.y * cos)
    }
}

impl Add for Xy {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        xy(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Xy {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        xy(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Xy {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        xy(self.x * factor, self.y * factor)
    }
}

/// An upright box.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Rect {
    pub(crate) min: Xy,
    pub(crate) max: Xy,
}

impl Rect {
    pub(crate) fn new(corner: Xy, size: Xy) -> Self {
        Self { min: corner, max: corner + size }
    }

    pub(crate) fn centred(centre: Xy, size: Xy) -> Self {
        Self::new(centre - size * 0.5, size)
    }

    /// The smallest box that holds `points`; the origin if there are none.
    pub(crate) fn around(points: impl IntoIterator<Item = Xy>) -> Self {
        let join = |a: Self, b: Self| Self {
            min: xy(a.min.x.min(b.min.x), a.min.y.min(b.min.y)),
            max: xy(a.max.x.max(b.max.x), a.max.y.max(b.max.y)),
        };
        points.into_iter().map(|at| Self { min: at, max: at }).reduce(join).unwrap_or_default()
    }

    pub(crate) fn size(self) -> Xy {
        self.max - self.min
    }

    pub(crate) fn centre(self) -> Xy {
        self.min * 0.5 + self.max * 0.5
    }

    pub(crate) fn longer_side(self) -> f64 {
        self.size().x.max(self.size().y)
    }

    pub(crate) fn contains(self, at: Xy) -> bool {
        (self.min.x..=self.max.x).contains(&at.x) && (self.min.y..=self.max.y).contains(&at.y)
    }
}

/// The largest of 1, 2 and 5 times a power of ten that is no more than `limit`.
pub(crate) fn round_step(limit: f64) -> f64 {
    let power = 10f64.powf(limit.log10().floor());
    [5.0, 2.0].map(|digit| digit * power).into_iter().find(|&step| step <= limit).unwrap_or(power)
}
