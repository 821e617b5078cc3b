//! The rows of optional sites: their cuts, the choice of a leader, and the budget.

use std::collections::BTreeSet;

use gsp_core::Rng;
use gsp_presolve::Ticks;
use rand::seq::SliceRandom;

use super::Separator;
use super::connectivity::Cuts;
use super::rings::CutFlows;
use crate::flow::{FlowNetwork, Member, Service, Vertices};
use crate::limits::VIOLATION;
use crate::model::{Constraint, Crossing, budget, hub};

impl Separator<'_> {
    /// How far the point serves `site`.
    fn served(&self, site: usize) -> f64 {
        1.0 - self.point[self.model.forgone(site)]
    }

    pub(super) fn site_cuts(&self, rng: &mut Rng, rows: &mut Cuts) {
        let (model, before) = (self.model, rows.rows.len());
        let mut order: Vec<usize> = (0..model.sites().len()).collect();
        order.retain(|&site| self.served(site) > VIOLATION);
        order.shuffle(rng);
        // A flow may end at an earlier site, whose cuts must then be no less violated.
        order.sort_by(|&a, &b| self.served(b).total_cmp(&self.served(a)));
        let leader = model.has_leaders.then_some(model.problem.node_count());
        if let Some(base) = hub(&model.problem).map(|hub| hub.0).or(leader) {
            for paths in BTreeSet::from_iter(order.iter().map(|&site| model.owed(site))) {
                self.hub_cuts((base, paths), &order, rows);
            }
        }
        if rows.rows.len() == before && model.problem.prizes.iter().any(|it| it.root.is_none()) {
            order.retain(|&site| self.served(site) > 0.5);
            self.mutual_cuts(&order, rows);
        }
    }

    /// The cuts between the hub or the leader and the sites that owe it `paths`.
    fn hub_cuts(&self, (base, paths): (usize, u32), order: &[usize], rows: &mut Cuts) {
        let (model, problem) = (self.model, &self.model.problem);
        let crossing = model.towards_root(paths);
        let vertices =
            if paths > 1 { Vertices::new(problem, &[]) } else { Vertices::unsplit(problem, &[]) };
        let leads = |site: usize| self.value(model.leader(site));
        let leaders = (0..model.sites().len()).filter(|&site| leads(site) > 0.0);
        let outlets =
            leaders.map(|site| (model.sites()[site].node, f64::from(paths) * leads(site)));
        let mut flows = CutFlows::new(self, &vertices, crossing, &Vec::from_iter(outlets));
        let mut service = Service::towards(problem, base);
        for &site in order {
            let node = model.sites()[site].node;
            let member = Member { node, level: model.owed(site), site: Some(site) };
            // A flow starts behind the outlet of a split node.
            let is_split = vertices.in_vertex(node) != vertices.out_vertex(node);
            let share = self.served(site) - if is_split { leads(site) } else { 0.0 };
            let excuses = |network: &FlowNetwork| {
                let inside = network.reached().filter(|_| model.has_leaders);
                let inside = inside.filter_map(|vertex| model.site_at(vertices.node_at(vertex)));
                let earlier = inside.filter(|&it| model.precedence(it) <= model.precedence(site));
                let leaders = BTreeSet::from_iter(earlier.filter_map(|it| model.leader(it)));
                leaders.into_iter().chain([model.forgone(site)]).collect()
            };
            if member.level == paths && share > VIOLATION && self.takes(node) {
                for commodity in service.duties(member).iter().map(|duty| duty.commodity) {
                    let is_sink = |vertex| service.is_sink(&vertices, commodity, vertex);
                    flows.separate((commodity, share), is_sink, excuses, rows);
                }
            }
            service.admit(member);
        }
    }

    /// Without a root: the cuts between two of the `served` sites or required nodes.
    fn mutual_cuts(&self, served: &[usize], rows: &mut Cuts) {
        let (model, problem) = (self.model, &self.model.problem);
        let (mut service, members) = Service::of(problem, served);
        let vertices = Vertices::new(problem, &[]);
        for alike in members.chunk_by(|a, b| a.level == b.level) {
            let crossing @ Crossing::Rings(_) = model.towards_root(alike[0].level) else { return };
            let mut flows = CutFlows::new(self, &vertices, crossing, &[]);
            for &member in alike {
                for duty in service.duties(member).into_iter().filter(|_| self.takes(member.node)) {
                    let sites = member.site.into_iter().chain(duty.partner);
                    let excuses: Vec<usize> = sites.map(|site| model.forgone(site)).collect();
                    let share = 1.0 - excuses.iter().map(|&at| self.point[at]).sum::<f64>();
                    let is_sink = |vertex| service.is_sink(&vertices, duty.commodity, vertex);
                    flows.separate((duty.commodity, share), is_sink, |_| excuses.clone(), rows);
                }
                service.admit(member);
            }
        }
    }

    /// The rows that take no flow to find, violated or not.
    pub(super) fn site_rows(&self) -> impl Iterator<Item = Constraint> {
        let model = self.model;
        let hub = hub(&model.problem).map(|hub| hub.0);
        let degrees = model.sites().iter().enumerate().filter_map(move |(at, site)| {
            (model.has_leaders || hub.is_some_and(|hub| hub != site.node)).then_some(())?;
            let arcs = model.problem.arcs(site.node);
            let excuses = model.leader(at).into_iter().chain([model.forgone(at)]);
            self.meter.charge(20 * arcs.len());
            Some(model.cut(model.towards_root(model.owed(at)), arcs, excuses, self.domain))
        });
        degrees.chain(self.leader_rows()).chain(self.cover())
    }

    /// There is one leader at most, it is served, and every site before it is forgone.
    fn leader_rows(&self) -> Vec<Constraint> {
        let model = self.model;
        let columns = |site| Some((model.leader(site)?, model.forgone(site), site));
        let mut ranked: Vec<_> = (0..model.sites().len()).filter_map(columns).collect();
        ranked.sort_by_key(|entry| model.precedence(entry.2));
        let leaders_from = |first: usize| ranked[first..].iter().map(|entry| (entry.0, -1));
        let (mut rows, mut later, mut worst) = (Vec::new(), 0.0, (0.0, None));
        for (at, &(leader, forgone, _)) in ranked.iter().enumerate().rev() {
            if later - self.point[forgone] > worst.0 {
                worst = (later - self.point[forgone], Some(at));
            }
            if self.point[leader] > 0.0 {
                later += self.point[leader];
                rows.push(Constraint::new([(leader, -1), (forgone, -1)], -1, self.domain));
            }
        }
        let in_order = |at: usize| leaders_from(at + 1).chain([(ranked[at].1, 1)]);
        rows.extend(worst.1.map(|at| Constraint::new(in_order(at), 0, self.domain)));
        rows.extend(model.has_leaders.then(|| Constraint::new(leaders_from(0), -1, self.domain)));
        rows
    }

    /// The edges that are bought whole, if they cost more than the budget, whose row is rounded.
    fn cover(&self) -> Option<Constraint> {
        let (model, budget) = (self.model, budget(&self.model.problem)?);

        let mut bought: Vec<usize> = model.problem.edges().collect();
        bought.retain(|&edge| {
            self.point.edges[edge] > 1.0 - VIOLATION && model.problem.cost(edge) > 0
        });
        let cost: Ticks = model.problem.cost_of(&bought);
        let terms = bought.iter().flat_map(|&edge| model.columns(edge)).map(|at| (at, -1));
        (cost > budget).then(|| Constraint::new(terms, 1 - bought.len() as i32, self.domain))
    }
}
