//! Rows about one edge, one node or one group. They say that the design is minimal and that its
//! roles fit together.

use gsp_graph::Arc;

use super::Separator;
use crate::limits::TOLERANCE;
use crate::model::{Constraint, Crossing};

/// Coefficients for an arc out of a node: its ring edge, the bridge inwards, the bridge outwards.
type Factors = [i32; 3];

impl Separator<'_> {
    /// The rows that are violated by more than `threshold`, which may be negative.
    pub(crate) fn local_rows(&self, threshold: f64) -> Vec<Constraint> {
        let (model, problem) = (self.model, &self.model.problem);
        self.meter.charge(12 * self.point.len());
        let mut rows = Vec::new();
        for edge in problem.edges().filter(|_| model.layers > 0) {
            if self.point[model.columns(edge)].iter().sum::<f64>() > 1.0 + threshold {
                rows.push(Constraint::new(model.columns(edge).map(|at| (at, -1)), -1, self.domain));
            }
        }
        rows.extend(self.site_rows().filter(|row| row.violation(self.point) > threshold));
        let mut groups = vec![None; problem.node_count()];
        for (group, members) in problem.needs.groups.iter().enumerate() {
            members.iter().for_each(|&node| groups[node] = Some(group));
            if model.layers > 0 && model.has_hosts {
                rows.extend(
                    self.assignment_rows(group).filter(|r| r.violation(self.point) > threshold),
                );
            }
        }
        let mut star = Star { at: self, node: 0, layer: 0, used: Vec::new(), threshold, rows };
        for (node, group) in groups.into_iter().enumerate() {
            star.visit(node, 0);
            star.ring_rows();
            star.served_ring_row();
            for layer in (0..model.layers).filter(|_| !model.is_in_core(node)) {
                if layer > 0 {
                    star.visit(node, layer);
                }
                match group {
                    Some(group) if model.has_hosts => star.terminal_rows(group),
                    Some(group) => star.unhosted_terminal_rows(group),
                    None => star.steiner_rows(),
                }
            }
        }
        star.rows
    }

    /// A group has exactly one host, and only a group that is its own host hosts others.
    fn assignment_rows(&self, group: usize) -> impl Iterator<Item = Constraint> {
        let assignment = move |host| self.model.assignment(group, host);
        let one = |sign| {
            Constraint::new((0..=group).map(|host| (assignment(host), sign)), sign, self.domain)
        };
        let hosted = (1..group).filter(move |&host| self.point[assignment(host)] > TOLERANCE);
        let hosted = hosted
            .map(move |host| [(self.model.assignment(host, host), 1), (assignment(host), -1)]);
        hosted.map(|terms| Constraint::new(terms, 0, self.domain)).chain([one(1), one(-1)])
    }
}

/// One node in one layer, and the values on its arcs.
struct Star<'a> {
    at: &'a Separator<'a>,
    node: usize,
    layer: usize,
    used: Vec<(Arc, [f64; 3])>,
    threshold: f64,
    rows: Vec<Constraint>,
}

impl Star<'_> {
    fn visit(&mut self, node: usize, layer: usize) {
        (self.node, self.layer) = (node, layer);
        self.used.clear();
        for &arc in self.at.model.problem.arcs(node) {
            let values = self.columns(arc).map(|column| self.at.value(column));
            if values.iter().any(|&value| value > TOLERANCE) {
                self.used.push((arc, values));
            }
        }
    }

    fn ring_rows(&mut self) {
        let model = self.at.model;
        let most = model.problem.needs.most[self.node];
        let arcs = model.problem.arcs(self.node);
        let has_degree = most > 1 || (most == 1 && model.is_undirected);
        if has_degree && !self.touches(|edge| model.problem.is_safe(edge)) {
            return self.try_row([1, 0, 0], None, &[], model.rhs(Crossing::Rings(most)));
        }
        if has_degree && !model.is_root(self.node) {
            let row = model.cut(Crossing::Rings(most), arcs, [], self.at.domain);
            self.rows.extend((row.violation(self.at.point) > self.threshold).then_some(row));
        }
        let may_end = model.is_undirected && model.most[self.node] > 0;
        if let Some(arc) = self.heaviest([1, 0, 0]).filter(|_| !may_end) {
            // A node with one ring edge has another.
            self.try_row([1, 0, 0], Some((arc, [-1, 0, 0])), &[], 0);
        }
    }

    /// Where every ring is in the core and survives a failure, a site of level 2 on one is served.
    fn served_ring_row(&mut self) {
        let model = self.at.model;
        let applies = model.is_centred
            && model.has_one_core
            && !model.is_undirected
            && model.problem.is_plain()
            && !model.problem.needs.node_disjoint;
        let site = model.site_at(self.node).filter(|&it| applies && model.sites()[it].level == 2);
        if let Some((site, arc)) = site.and_then(|site| Some((site, self.heaviest([1, 0, 0])?))) {
            self.try_row([0, 0, 0], Some((arc, [-1, 0, 0])), &[(model.forgone(site), -1)], -1);
        }
    }

    /// A terminal other than its root is on a ring or entered, and by one bridge at most.
    fn terminal_rows(&mut self, group: usize) {
        let (model, unit) = (self.at.model, self.at.model.unit());
        let hosts = model.hosts(self.layer).take_while(|&host| host <= group);
        let hosts = hosts.filter(|&host| model.roots[host] != self.node);
        let assignments =
            |factor| Vec::from_iter(hosts.clone().map(|h| (model.assignment(group, h), factor)));
        let (drawn, allowed) = (assignments(-unit), assignments(1));
        if !drawn.is_empty() {
            self.try_row([1, unit, 0], None, &drawn, 0);
        }
        if !self.used.is_empty() {
            self.try_row([0, -1, 0], self.core_edge(), &allowed, 0);
        }
    }

    /// The same where any root may be that of the terminal's component.
    fn unhosted_terminal_rows(&mut self, group: usize) {
        let (model, unit) = (self.at.model, self.at.model.unit());
        let is_root = model.roots[group] == self.node;
        let leads = |factor| is_root.then(|| (model.assignment(group, group), factor));
        if !is_root || model.is_tree_group(group) {
            self.try_row([1, unit, 0], None, leads(unit).as_slice(), unit);
        }
        if !self.used.is_empty() {
            self.try_row([0, -1, 0], self.core_edge(), leads(-1).as_slice(), -1);
        }
    }

    /// Any other node is entered by one bridge at most, and is reached by another edge than it is
    /// left by; a leader counts as entered. It is no leaf unless it is served, and a site of level 1
    /// is served as soon as it is reached.
    fn steiner_rows(&mut self) {
        let (model, unit) = (self.at.model, self.at.model.unit());
        let Some(arc) = self.heaviest([2, unit, unit]) else { return };
        let site = model.site_at(self.node);
        let leader = |factor| site.and_then(|site| Some((model.leader(site)?, factor)));
        let single = site.filter(|&site| model.sites()[site].level == 1);
        let forgone = single.map(|site| (model.forgone(site), -1));
        self.try_row([0, -1, 0], self.core_edge(), forgone.as_slice(), -1);
        if let Some(leader) = leader(-1) {
            self.try_row(
                [0, -1, 0],
                None,
                &Vec::from_iter(forgone.into_iter().chain([leader])),
                -1,
            );
        }
        self.try_row([1, unit, 0], Some((arc, [-1, 0, -unit])), leader(unit).as_slice(), 0);
        let balance = [i32::from(!self.has_one_core()), -unit, unit];
        match site.filter(|&site| model.owed(site) == 1 || self.touches(|it| model.is_reliable(it)))
        {
            Some(_) if single.is_some() => {}
            Some(site) => self.try_row(balance, None, &[(model.forgone(site), -unit)], -unit),
            None => self.try_row(balance, None, &[], 0),
        }
    }

    /// Whether no minimal design has both a cycle through the node and a bridge into it.
    fn has_one_core(&self) -> bool {
        let model = self.at.model;
        model.has_one_core && !self.touches(|edge| model.is_reliable(edge))
    }

    /// Whether any edge of the node is safe and passes `test`.
    fn touches(&self, test: impl Fn(usize) -> bool) -> bool {
        let model = self.at.model;
        model.has_safe_edges && model.problem.arcs(self.node).iter().any(|arc| test(arc.edge()))
    }

    /// No bridge enters the core, so one of the node's ring edges can count as an entry.
    fn core_edge(&self) -> Option<(Arc, Factors)> {
        let arc = self.heaviest([1, 0, 0]).filter(|_| self.layer == 0 && self.has_one_core());
        arc.map(|arc| (arc, [-1, -1, 0]))
    }

    fn columns(&self, arc: Arc) -> [Option<usize>; 3] {
        let model = self.at.model;
        let bridge = |arc: usize| (model.layers > 0).then(|| model.bridge(arc, self.layer));
        [model.ring(arc.edge()), bridge(arc.id() ^ 1), bridge(arc.id())]
    }

    fn heaviest(&self, factors: Factors) -> Option<Arc> {
        let weights = self.used.iter().map(|&(arc, values)| (arc, weigh(factors, values)));
        let heaviest = weights.max_by(|a, b| a.1.total_cmp(&b.1));
        heaviest.filter(|&(_, weight)| weight > TOLERANCE).map(|(arc, _)| arc)
    }

    /// Keeps a row with the `usual` factors on all arcs but the `special` one, if it is violated.
    fn try_row(
        &mut self,
        usual: Factors,
        special: Option<(Arc, Factors)>,
        others: &[(usize, i32)],
        rhs: i32,
    ) {
        let factors = |arc: Arc| special.filter(|s| s.0.id() == arc.id()).map_or(usual, |s| s.1);
        let on_arcs = self.used.iter().map(|&(arc, values)| weigh(factors(arc), values));
        let on_others = others.iter().map(|&(at, factor)| f64::from(factor) * self.at.point[at]);
        if f64::from(rhs) - on_arcs.chain(on_others).sum::<f64>() > self.threshold {
            let arcs = self.at.model.problem.arcs(self.node);
            self.at.meter.charge(20 * arcs.len());
            let terms =
                arcs.iter().flat_map(|&arc| self.columns(arc).into_iter().zip(factors(arc)));
            let terms = terms.filter_map(|(column, factor)| Some((column?, factor)));
            let row = Constraint::new(terms.chain(others.iter().copied()), rhs, self.at.domain);
            self.rows.push(row);
        }
    }
}

fn weigh(factors: Factors, values: [f64; 3]) -> f64 {
    factors.into_iter().zip(values).map(|(factor, value)| f64::from(factor) * value).sum()
}
