//! What an STP file requires. A `TP` line is a pair in a Steiner forest file and a prize in a
//! prize-collecting one, so the meaning is settled once the whole file is read.

use std::collections::{BTreeMap, BTreeSet};

use gsp_core::{Cost, InstanceBuilder, NodeId, Pair};

use super::words::Words;
use crate::error::{Result, bail};

/// `TP node value`.
pub(super) struct TpLine<'a> {
    pub(super) line: usize,
    pub(super) node: NodeId,
    pub(super) value: &'a str,
}

#[derive(Default)]
pub(super) struct Needs<'a> {
    pub(super) has_terminals: bool,
    pub(super) has_requirements: bool,
    pub(super) says_prizes: bool,
    says_forest: bool,
    /// The number on the `Terminals` line.
    pub(super) declared: Option<usize>,
    pub(super) terminals: Vec<NodeId>,
    pub(super) roots: Vec<NodeId>,
    pub(super) tp_lines: Vec<TpLine<'a>>,
    pub(super) levels: Vec<(NodeId, u32)>,
    pub(super) pairs: Vec<Pair>,
    pub(super) sources: Vec<NodeId>,
    prizes: BTreeMap<NodeId, Cost>,
}

impl Needs<'_> {
    /// Takes the text of the `Problem` line.
    pub(super) fn name_problem(&mut self, problem: &str) {
        let problem = problem.to_lowercase();
        self.says_prizes |= problem.contains("prize");
        self.says_forest |= problem.contains("forest");
    }

    pub(super) fn add_prize(&mut self, node: NodeId, prize: Cost) -> Result<()> {
        match self.prizes.insert(node, prize) {
            Some(earlier) if earlier != prize => {
                bail!("node {} already has a prize of {earlier}; keep one", node.index() + 1)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn add_to(
        mut self,
        builder: &mut InstanceBuilder,
        nodes: usize,
        notes: &mut Vec<String>,
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        let listed: BTreeSet<NodeId> = self.terminals.iter().chain(&self.roots).copied().collect();
        let named = match self.has_prize_lines(notes) {
            true => self.take_prize_lines()?,
            false => self.take_pair_lines(nodes)?,
        };
        self.check_count(&listed, &named)?;

        let is_forest = !self.says_prizes && !named.is_empty();
        let only_lists_pairs = is_forest && listed == named.iter().copied().collect();
        let implied_level = u32::from(!self.has_requirements && !only_lists_pairs);
        if self.has_requirements {
            warnings.extend(self.idle_terminals(&listed));
        } else if is_forest && !listed.is_empty() {
            notes.push(String::from(match only_lists_pairs {
                true => "the T lines only list the ends of the TP pairs, and ask nothing more",
                false => "each TP line is read as a pair, and the T lines as terminals to connect",
            }));
        }
        for &node in &listed {
            builder.mark_terminal(node).require_level(node, implied_level);
        }

        let is_silent = !self.has_terminals && !self.has_requirements && self.prizes.is_empty();
        if is_silent && !self.sources.is_empty() {
            self.levels.extend((0..nodes).map(|node| (NodeId::new(node), 1)));
        }
        for (node, level) in self.levels {
            builder.require_level(node, level);
        }
        for Pair { from, to, paths } in self.pairs {
            builder.require(from, to, paths);
        }
        for source in self.sources {
            builder.add_source(source);
        }
        for (node, prize) in self.prizes {
            builder.prize(node, prize);
        }
        Ok(())
    }

    /// A file that does not name its problem tells it by its count: a pair is two terminals.
    fn has_prize_lines(&mut self, notes: &mut Vec<String>) -> bool {
        let counts_one_each = !self.tp_lines.is_empty()
            && self.terminals.is_empty()
            && self.declared == Some(self.tp_lines.len() + self.roots.len());
        if counts_one_each && !self.says_prizes && !self.says_forest {
            self.says_prizes = true;
            notes.push(
                "the Terminals line counts one for each TP line, so each is read as a node and \
                 its prize; for pairs, count two"
                    .into(),
            );
        }
        self.says_prizes
    }

    /// Returns the nodes that the lines name. A root is required, whatever its prize.
    fn take_prize_lines(&mut self) -> Result<Vec<NodeId>> {
        let lines = std::mem::take(&mut self.tp_lines);
        for &TpLine { line, node, value } in &lines {
            let prize = Words(value).amount("a prize");
            (prize.and_then(|prize| self.add_prize(node, prize)))
                .map_err(|error| error.at_line(line))?;
        }
        self.roots.iter().for_each(|root| _ = self.prizes.remove(root));
        Ok(lines.iter().map(|line| line.node).collect())
    }

    /// Returns the nodes that the lines name.
    fn take_pair_lines(&mut self, nodes: usize) -> Result<Vec<NodeId>> {
        let mut ends = Vec::new();
        for &TpLine { line, node: from, value } in &self.tp_lines {
            let to = Words(value).node(Some(nodes)).map_err(|error| error.at_line(line))?;
            self.pairs.push(Pair { from, to, paths: 1 });
            ends.extend([from, to]);
        }
        Ok(ends)
    }

    /// Files differ in whether they count a root, a node that comes twice, or a pair as one.
    fn check_count(&self, listed: &BTreeSet<NodeId>, named: &[NodeId]) -> Result<()> {
        let Some(declared) = self.declared else { return Ok(()) };
        let mentions = self.terminals.len() + named.len();
        let distinct = listed.iter().chain(named).collect::<BTreeSet<_>>().len();
        let lines = self.terminals.len() + self.tp_lines.len();
        if ![mentions, mentions + self.roots.len(), distinct, lines].contains(&declared) {
            bail!(
                "the Terminals line says {declared}, but {} are listed; correct one of them",
                mentions + self.roots.len()
            );
        }
        Ok(())
    }

    /// A warning if a Requirements section passes over some of the `listed` terminals.
    fn idle_terminals(&self, listed: &BTreeSet<NodeId>) -> Option<String> {
        let mentioned: BTreeSet<NodeId> = (self.levels.iter().map(|level| level.0))
            .chain(self.pairs.iter().flat_map(|pair| [pair.from, pair.to]))
            .chain(self.sources.iter().chain(self.prizes.keys()).copied())
            .collect();
        let mut idle = listed.difference(&mentioned);
        let first = idle.next()?.index() + 1;
        Some(format!(
            "the Requirements section passes over some terminals ({} in all, such as {first}), \
             so they need no path; to connect one, add a line such as K {first} 1",
            idle.count() + 1
        ))
    }
}
