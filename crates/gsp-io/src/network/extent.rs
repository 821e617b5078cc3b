//! What the range of some coordinates tells of their system.

use gsp_core::Point;

/// The box around some points.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    low: [f64; 2],
    high: [f64; 2],
    has_decimals: bool,
    /// Whether a coordinate has more than three decimals.
    pub(super) is_fine: bool,
}

impl Extent {
    pub(crate) fn of(points: impl Iterator<Item = Point>) -> Option<Self> {
        let each = points.map(|Point { x, y }| {
            let has = |scale: f64| {
                let is_whole = |value: f64| (value - (value + 0.5) as i64 as f64).abs() <= 1e-6;
                !(is_whole(x.abs() * scale) && is_whole(y.abs() * scale))
            };
            Self { low: [x, y], high: [x, y], has_decimals: has(1.0), is_fine: has(1000.0) }
        });
        each.reduce(|all, one| Self {
            low: [0, 1].map(|axis| all.low[axis].min(one.low[axis])),
            high: [0, 1].map(|axis| all.high[axis].max(one.high[axis])),
            has_decimals: all.has_decimals || one.has_decimals,
            is_fine: all.is_fine || one.is_fine,
        })
    }

    pub(crate) fn size(self) -> f64 {
        (self.high[0] - self.low[0]).max(self.high[1] - self.low[1])
    }

    /// The corners and the middle, where a map's scale is furthest from true.
    pub(super) fn landmarks(self) -> [Point; 5] {
        let ([west, south], [east, north]) = (self.low, self.high);
        let middle = (west.midpoint(east), south.midpoint(north));
        [(west, south), (west, north), (east, south), (east, north), middle]
            .map(|(x, y)| Point { x, y })
    }

    pub(super) fn may_be_degrees(self) -> bool {
        [self.low, self.high].into_iter().all(|[x, y]| is_in_degrees(Point { x, y }))
    }

    /// Plane coordinates usually start near (0, 0). In degrees, no land is within 4 of that.
    pub(super) fn looks_like_degrees(self) -> bool {
        let offset = [0, 1].map(|axis| self.low[axis].max(-self.high[axis]));
        self.may_be_degrees()
            && self.has_decimals
            && offset[0].max(offset[1]) > (self.size() / 2.0).max(4.0)
    }

    /// Whether they can only be degrees: in metres or feet, all would fit into one building.
    pub(super) fn must_be_degrees(self) -> bool {
        self.looks_like_degrees() && self.size() < 20.0
    }

    /// Whether the two are so close that they can hardly be in different systems.
    pub(crate) fn is_near(self, other: Self) -> bool {
        let gap = [0, 1]
            .map(|axis| (self.low[axis] - other.high[axis]).max(other.low[axis] - self.high[axis]));
        let reach = self.size().max(other.size()).max(1e-3 * self.high[1].abs());
        gap[0].max(gap[1]) <= reach && self.may_be_degrees() == other.may_be_degrees()
    }
}

pub(super) fn is_in_degrees(at: Point) -> bool {
    at.x.abs() <= 360.0 && at.y.abs() <= 90.0
}
