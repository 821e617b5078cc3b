//! Points with whole coordinates, so that every machine computes the same graph.

#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub(crate) x: u32,
    pub(crate) y: u32,
}

impl Site {
    /// The straight distance, rounded to the nearest.
    pub(crate) fn distance(self, other: Self) -> u32 {
        (4 * self.distance_squared(other)).isqrt().div_ceil(2) as u32
    }

    /// The distance along the axes.
    pub(crate) fn steps(self, other: Self) -> u32 {
        self.x.abs_diff(other.x) + self.y.abs_diff(other.y)
    }

    fn distance_squared(self, other: Self) -> u64 {
        u64::from(self.x.abs_diff(other.x)).pow(2) + u64::from(self.y.abs_diff(other.y)).pow(2)
    }
}

/// Each site paired with its `count` nearest, of more than `count` sites in a square of `side`.
pub(crate) fn nearest_neighbors(sites: &[Site], side: u32, count: usize) -> Vec<(u32, u32)> {
    // Cells hold about `count / 2` sites, so the nine around a site mostly suffice.
    let columns = (2 * sites.len() / count).isqrt() as u32;
    let width = side.div_ceil(columns);
    let mut cells = vec![Vec::new(); (columns * columns) as usize];
    for (node, site) in (0u32..).zip(sites) {
        cells[(site.y / width * columns + site.x / width) as usize].push(node);
    }

    let mut pairs = Vec::with_capacity(sites.len() * count);
    let mut near: Vec<(u64, u32)> = Vec::new();
    for (node, &site) in (0u32..).zip(sites) {
        for reach in 1u32.. {
            let span = |at: u32| at.saturating_sub(reach)..(at + reach + 1).min(columns);
            let around = span(site.y / width)
                .flat_map(|row| span(site.x / width).map(move |column| row * columns + column))
                .flat_map(|cell| &cells[cell as usize])
                .map(|&other| (site.distance_squared(sites[other as usize]), other));
            // Only within this radius is every site sure to have been seen.
            let radius_squared = u64::from(reach * width).pow(2);
            near.clear();
            near.extend(around.filter(|&(far, other)| other != node && far <= radius_squared));
            if near.len() >= count {
                break;
            }
        }
        near.select_nth_unstable(count - 1);
        pairs.extend(near[..count].iter().map(|&(_, other)| (node, other)));
    }
    pairs
}

/// The sites in the order of Sierpiński's closed space-filling curve: a round trip of short hops.
pub(crate) fn tour(sites: &[Site], side: u32) -> Vec<u32> {
    let mut order: Vec<u32> = (0..sites.len() as u32).collect();
    order.sort_by_cached_key(|&node| place_on_curve(sites[node as usize], side.into()));
    order
}

/// Halves a right triangle again and again; each bit says which half holds the site.
fn place_on_curve(site: Site, side: i64) -> u64 {
    let (mut x, mut y, mut place) = (i64::from(site.x), i64::from(site.y), 0);
    if x > y {
        (x, y, place) = (side - x, side - y, 1);
    }
    for _ in 0..=side.ilog2() {
        place *= 2;
        if x + y > side {
            (x, y, place) = (side - y, x, place + 1);
        }
        (x, y, place) = (2 * x, 2 * y, 2 * place);
        if y > side {
            (x, y, place) = (y - side, side - x, place + 1);
        }
    }
    place
}

#[cfg(test)]
mod tests {
    use gsp_core::Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    fn scatter(count: usize, side: u32) -> Vec<Site> {
        let mut rng = Rng::seed_from_u64(count as u64);
        let mut site = || Site { x: rng.random_range(0..side), y: rng.random_range(0..side) };
        (0..count).map(|_| site()).collect()
    }

    #[test]
    fn finds_the_neighbors_that_sorting_finds() {
        for (nodes, count) in [(2, 1), (9, 8), (60, 1), (300, 7)] {
            let sites = scatter(nodes, 200);
            let mut expected = Vec::new();
            for (node, site) in (0u32..).zip(&sites) {
                let mut others: Vec<u32> = (0..nodes as u32).filter(|&at| at != node).collect();
                others.sort_by_key(|&other| site.distance_squared(sites[other as usize]));
                expected.extend(others[..count].iter().map(|&other| (node, other)));
            }
            let mut found = nearest_neighbors(&sites, 200, count);
            found.sort_unstable();
            expected.sort_unstable();
            assert_eq!(found, expected);
        }
    }

    #[test]
    fn the_tour_has_no_long_hop() {
        let sites = scatter(10_000, 10_000);
        let order = tour(&sites, 10_000);
        let hops = order.iter().zip(order.iter().cycle().skip(1));
        let longest = hops.map(|(&a, &b)| sites[a as usize].distance(sites[b as usize])).max();
        assert!(longest < Some(700), "{longest:?}");
    }
}
