//! Lower bounds on the length of networks that join places, whichever pairs they link.

use gsp_core::petgraph::unionfind::UnionFind;

use crate::cloud::{Cloud, Place, chord};

/// No network in the plane is shorter than this share of the minimum spanning tree (Chung and
/// Graham, "A new bound for Euclidean Steiner minimal trees", 1985).
const STEINER_RATIO: f64 = 0.824;
/// The steps of an ascent, and after how many of them all pairs are priced.
const STEPS: usize = 300;
const STEPS_PER_PRICING: usize = 30;
/// The first and the last step, as shares of a cluster's moat.
const STEP_SIZES: [f64; 2] = [0.2, 0.002];
/// The share of a step's direction that the next one keeps.
const MOMENTUM: f64 = 0.7;
/// The nearest neighbours among which an ascent starts.
const NEIGHBOURS: usize = 4;
/// More than the relative error of the sums.
const ROUNDING: f64 = 1e-9;

/// Places that are each to be joined to any of some roots, which count as one node.
///
/// ```
/// let corners = [[0.0, 3.0, 0.0], [4.0, 3.0, 0.0], [4.0, 0.0, 0.0]];
/// let spans = gsp_geo::Spans::new(corners.into(), vec![[0.0; 3]]);
/// assert_eq!((spans.tree().round(), spans.rings(|| 0.0).round()), (10.0, 14.0));
/// ```
pub struct Spans {
    cloud: Cloud,
    roots: Cloud,
    /// By place, how far the nearest root is.
    to_root: Vec<f64>,
}

/// A link's cost and its ends. The root has the number after the last place's.
type Edge = (f64, [usize; 2]);

impl Spans {
    /// # Panics
    ///
    /// If there are places and no roots.
    pub fn new(places: Vec<Place>, roots: Vec<Place>) -> Self {
        let roots = Cloud::new(roots);
        let to_root = places.iter().map(|&at| roots.nearest(at).next().expect("there is a root").1);
        Self { to_root: to_root.collect(), cloud: Cloud::new(places), roots }
    }

    /// How far each place is from the nearest root.
    pub fn to_root(&self) -> &[f64] {
        &self.to_root
    }

    /// The least length of a tree that branches only at the places.
    pub fn tree(&self) -> f64 {
        let links = self.cloud.spanning_tree(&vec![0.0; self.to_root.len()]);
        let edges = links.into_iter().map(|ends| (self.length(ends), ends));
        let edges = edges.chain(self.root_links().map(|ends| (self.to_root[ends[0]], ends)));
        self.cheapest_tree(&mut Vec::from_iter(edges)).map(|edge| edge.0).sum::<f64>()
            * (1.0 - ROUNDING)
    }

    /// A bound for trees that may branch anywhere. No projection makes one longer.
    pub fn steiner_tree(&self) -> f64 {
        let (places, roots) = (self.cloud.places(), self.roots.places());
        let Some(&[x, y, z]) = roots.first() else { return 0.0 };
        // On the Earth, the plane that touches the first root.
        let is_flat = places.iter().chain(roots).all(|at| at[2] == z);
        let [(sin_lon, cos_lon), (sin, cos)] = [y.atan2(x), z.atan2(x.hypot(y))].map(f64::sin_cos);
        let project = |&[x, y, z]: &Place| match is_flat {
            true => [x, y, z],
            false => [y * cos_lon - x * sin_lon, z * cos - (x * cos_lon + y * sin_lon) * sin, 0.0],
        };
        let [places, roots] = [places, roots].map(|all| all.iter().map(project).collect());
        STEINER_RATIO * Self::new(places, roots).tree()
    }

    /// A bound for networks in which each place has two paths to the roots, and which may branch
    /// anywhere. The ascent hurries so as to end when the share of its time that is `spent` reaches 1.
    ///
    /// This is the bound of Held and Karp for tours, which under the triangle inequality equals that
    /// of all cuts (Goemans and Bertsimas, "Survivable networks, linear programming relaxations and the
    /// parsimonious property", 1993). Discounts draw a tree towards two links at each place, where
    /// a link to the root counts twice. The ascent runs on a few links, and only pricing all pairs
    /// gives a bound.
    pub fn rings(&self, spent: impl Fn() -> f64) -> f64 {
        let places = self.cloud.places();
        let near = |from| {
            self.cloud.nearest(places[from]).take(NEIGHBOURS + 1).map(move |it| [from, it.0])
        };
        let links = (0..places.len()).flat_map(near).chain(self.root_links());
        let mut edges = Vec::from_iter(links.map(|ends| (0.0, ends)));
        let (mut discounts, mut direction) = (vec![0.0; places.len()], vec![0.0; places.len()]);
        let mut best = self.price(&discounts, &mut edges);
        let clusters = Clusters::new(places.len(), self.cheapest_tree(&mut edges));
        for step in 1..=STEPS {
            direction.iter_mut().for_each(|part| *part = MOMENTUM * *part + 2.0 * (1.0 - MOMENTUM));
            self.reprice(&discounts, &mut edges);
            for (_, [from, to]) in self.cheapest_tree(&mut edges) {
                for end in [from, if to == places.len() { from } else { to }] {
                    direction[end] -= 1.0 - MOMENTUM;
                }
            }
            let ([first, last], done) = (STEP_SIZES, spent().max(step as f64 / STEPS as f64));
            let size = first * (last / first).powf(done);
            for (discount, change) in discounts.iter_mut().zip(clusters.spread(&direction)) {
                *discount += size * change;
            }
            if done >= 1.0 || step % STEPS_PER_PRICING == 0 {
                best = best.max(self.price(&discounts, &mut edges));
            }
            if done >= 1.0 {
                break;
            }
        }
        best
    }

    /// The bound that `discounts` prove for all pairs. The links of their tree join the `edges`.
    fn price(&self, discounts: &[f64], edges: &mut Vec<Edge>) -> f64 {
        edges.extend(self.cloud.spanning_tree(discounts).into_iter().map(|ends| (0.0, ends)));
        edges.iter_mut().for_each(|edge| edge.1.sort_unstable());
        edges.sort_unstable_by_key(|edge| edge.1);
        edges.dedup_by_key(|edge| edge.1);
        self.reprice(discounts, edges);
        let terms = self.cheapest_tree(edges).map(|edge| edge.0);
        let terms = terms.chain(discounts.iter().map(|discount| 2.0 * discount));
        terms.map(|term| term - ROUNDING * term.abs()).sum()
    }

    fn reprice(&self, discounts: &[f64], edges: &mut [Edge]) {
        for (cost, [from, to]) in edges {
            *cost = match discounts.get(*to) {
                Some(discount) => self.length([*from, *to]) - (discounts[*from] + discount),
                None => 2.0 * (self.to_root[*from] - discounts[*from]),
            };
        }
    }

    fn length(&self, [from, to]: [usize; 2]) -> f64 {
        chord(self.cloud.places()[from], self.cloud.places()[to])
    }

    fn root_links(&self) -> impl Iterator<Item = [usize; 2]> {
        (0..self.to_root.len()).map(|place| [place, self.to_root.len()])
    }

    /// Kruskal's tree among `edges`, the cheapest first.
    fn cheapest_tree(&self, edges: &mut [Edge]) -> impl Iterator<Item = Edge> {
        edges.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut pieces = UnionFind::<usize>::new(self.to_root.len() + 1);
        let tree = edges.iter().copied().filter(move |&(_, [from, to])| pieces.union(from, to));
        tree.take(self.to_root.len())
    }
}

/// The sets that Kruskal's method forms, apart from the root. A town's discounts must rise
/// together, by about its distance from the next, which steps for single places would take ages to do.
struct Clusters {
    /// Of the places, and then of the larger sets as they form: the set that takes it in.
    parents: Vec<Option<usize>>,
    /// Likewise, how much dearer that set's last link is than its own.
    moats: Vec<f64>,
}

impl Clusters {
    fn new(count: usize, tree: impl Iterator<Item = Edge>) -> Self {
        let (mut parents, mut moats) = (vec![None; count], vec![0.0; count]);
        let mut pieces = UnionFind::<usize>::new(count + 1);
        let mut tops = Vec::from_iter((0..count).map(Some).chain([None]));
        for (cost, [from, to]) in tree {
            let halves = [from, to].map(|end| tops[pieces.find_mut(end)]);
            let joint = halves.iter().all(Option::is_some).then_some(parents.len());
            for half in halves.into_iter().flatten() {
                (parents[half], moats[half]) = (joint, moats[half] + cost);
            }
            parents.extend(joint.map(|_| None));
            moats.extend(joint.map(|_| -cost));
            pieces.union(from, to);
            tops[pieces.find_mut(from)] = joint;
        }
        Self { parents, moats }
    }

    /// For each place, the sum over its sets of the moat times the set's total `direction`. That
    /// is capped, since a town that is drawn too far takes hundreds of links at once.
    fn spread(&self, direction: &[f64]) -> Vec<f64> {
        let mut sums = direction.to_vec();
        sums.resize(self.parents.len(), 0.0);
        for (set, parent) in self.parents.iter().enumerate() {
            parent.inspect(|&parent| sums[parent] += sums[set]);
        }
        for (set, parent) in self.parents.iter().enumerate().rev() {
            sums[set] = self.moats[set] * sums[set].clamp(-1.0, 1.0)
                + parent.map_or(0.0, |parent| sums[parent]);
        }
        sums
    }
}
