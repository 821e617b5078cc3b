//! The cuts of single paths in a model [without hosts](crate::model::Model::has_hosts).

use super::Separator;
use super::connectivity::Cuts;
use super::rings::CutFlows;
use crate::flow::{Commodity, FlowNetwork, Target, Vertices, commodities};
use crate::model::{Constraint, Crossing};

impl Separator<'_> {
    /// `groups` are those of the needs, the first with the root first and then by level.
    pub(super) fn root_cuts(&self, groups: &[Vec<usize>], rows: &mut Cuts) {
        let vertices = Vertices::unsplit(&self.model.problem, &groups[0]);
        self.entries_from_any_root(&vertices, groups, rows);
        self.own_component_cuts(&vertices, groups, rows);
        let mut singles = commodities(&self.model.problem, &groups[0]);
        singles.retain(|commodity| commodity.paths == 1);
        for alike in singles.chunk_by(|a, b| self.model.crossing(*a) == self.model.crossing(*b)) {
            let mut flows = CutFlows::new(self, &vertices, self.model.crossing(alike[0]), &[]);
            alike.iter().for_each(|&commodity| flows.separate_from_both_ends(commodity, rows));
        }
    }

    /// How far the root of `group` is that of its component.
    fn leads(&self, group: usize) -> f64 {
        self.point[self.model.assignment(group, group)]
    }

    /// A set with a terminal is entered unless it holds the root of the terminal's component. Sets
    /// with a terminal that needs rings are left to the ring cuts.
    fn entries_from_any_root(&self, vertices: &Vertices, groups: &[Vec<usize>], rows: &mut Cuts) {
        let (model, problem) = (self.model, &self.model.problem);
        let trees: Vec<usize> = (1..groups.len()).filter(|&it| model.is_tree_group(it)).collect();
        let outlets: Vec<_> = trees.iter().map(|&it| (model.roots[it], self.leads(it))).collect();
        let mut flows = CutFlows::new(self, vertices, Crossing::Entry, &outlets);
        let mut is_served: Vec<bool> = model.most.iter().map(|&most| most > 1).collect();
        is_served[model.roots[0]] = true;
        is_served.push(true);
        for (group, members) in groups.iter().enumerate().skip(1) {
            let hosts =
                trees.iter().take_while(|&&host| host <= group && model.is_tree_group(group));
            let excuses = |network: &FlowNetwork| {
                let inside = hosts.clone().filter(|&&host| network.has_reached(model.roots[host]));
                inside.map(|&host| model.assignment(host, host)).collect()
            };
            for &from in members.iter().filter(|&&node| model.most[node] == 1) {
                let commodity =
                    Commodity { from, to: Target::Node(problem.node_count()), paths: 1 };
                if self.takes(from) {
                    flows.separate((commodity, 1.0), |vertex| is_served[vertex], excuses, rows);
                }
                is_served[from] = true;
            }
        }
    }

    /// A component whose root is that of a tree group has no ring, so bridges alone join the group.
    fn own_component_cuts(&self, vertices: &Vertices, groups: &[Vec<usize>], rows: &mut Cuts) {
        let (model, problem) = (self.model, &self.model.problem);
        let [mut support, mut creeping] = [0.0, model.creep()].map(|creep| {
            let capacity = |arc| Some(model.bridge(arc, 0)).filter(|&it| self.is_live(Some(it)));
            let capacity = |arc| capacity(arc).map_or(0.0, |it| self.point[it] + creep);
            let edges = problem.edges().map(|edge| (edge, [2 * edge + 1, 2 * edge].map(capacity)));
            vertices.network(problem, edges.filter(|(_, [a, b])| a + b > 0.0), self.meter)
        });
        for (group, members) in groups.iter().enumerate().skip(1) {
            let (root, share) = (model.roots[group], self.leads(group));
            let row = |network: &FlowNetwork| {
                let (arcs, _) = vertices.cut(problem, network, self.meter);
                let terms = arcs.iter().map(|arc| (model.bridge(arc.id() ^ 1, 0), 1));
                Constraint::new(terms.chain([(model.assignment(group, group), -1)]), 0, self.domain)
            };
            let is_due = |&&node: &&usize| node != root && share > self.least && self.takes(node);
            for &from in members.iter().filter(is_due) {
                let networks = (&mut support, &mut &mut creeping);
                self.separate(networks, (from, share), (|it| it == root, |it| it), row, rows);
            }
        }
    }
}
