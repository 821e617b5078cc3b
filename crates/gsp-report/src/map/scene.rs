//! Everything that a map shows, before it takes a format.

use std::collections::HashMap;

use gsp_core::{Cost, Demand, Design, Disjoint, Instance, LinkId, NodeId, Outcome};

use super::layout::Layout;
use super::style::{Rank, Role, Style};
use crate::geometry::Xy;
use crate::text::{amount, counted, grouped};

/// A site brings this many of its cheapest candidates to a map that has too many to show.
const CANDIDATES_PER_SITE: usize = 6;
/// So few candidates are never too many.
const FEW_CANDIDATES: usize = 300;

#[derive(Clone, Debug)]
pub(super) struct Scene {
    pub(super) title: String,
    pub(super) disjoint: Disjoint,
    /// The figures at the top, each with its caption; the cost comes first.
    pub(super) figures: Vec<(&'static str, String)>,
    /// A sentence on what is proven and what is built.
    pub(super) summary: String,
    pub(super) warnings: Vec<String>,
    pub(super) notes: Vec<String>,
    /// Every node, at its own index.
    pub(super) sites: Vec<Site>,
    pub(super) links: Vec<Line>,
    pub(super) pairs: Vec<Demand>,
    /// The length of one unit of the layout, where a scale bar would be true.
    pub(super) kilometres: Option<f64>,
}

#[derive(Clone, Debug)]
pub(super) struct Site {
    pub(super) name: String,
    /// Within the unit square.
    pub(super) at: Xy,
    pub(super) rank: Rank,
    pub(super) level: u32,
    pub(super) need: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Line {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) role: Role,
    pub(super) cost: Cost,
    /// How far a parallel link swings aside from the straight line, as a share of its length.
    pub(super) bend: f64,
}

impl Scene {
    pub(super) fn new(instance: &Instance, outcome: &Outcome) -> Self {
        let design = &outcome.design;
        let shown = shown_links(instance, design);
        let links = lines(instance, design, &shown);
        let layout = Layout::new(instance, &links);
        let mut notes = Vec::from_iter(layout.remark);
        if shown.count() < instance.link_count() {
            let (drawn, all) = (grouped(shown.count()), grouped(instance.link_count()));
            notes.push(format!(
                "The map shows {drawn} of the {all} links: the design and each site's cheapest others."
            ));
        }
        let site = |(node, at)| Site::new(instance, design, node, at);
        let title = Some(instance.name()).filter(|name| !name.is_empty());
        Self {
            title: title.unwrap_or("Network design").to_owned(),
            disjoint: instance.disjoint(),
            figures: figures(outcome),
            summary: summary(instance, outcome),
            warnings: Vec::new(),
            notes,
            sites: instance.nodes().zip(layout.points).map(site).collect(),
            links,
            pairs: instance.requirements().pairs().to_vec(),
            kilometres: layout.kilometres,
        }
    }

    /// The styles in use, the most important first.
    pub(super) fn legend(&self) -> Vec<Style> {
        let has_role = |role: &Role| self.links.iter().any(|link| link.role == *role);
        let has_rank = |rank: &Rank| self.sites.iter().any(|site| site.rank == *rank);
        let roles = Role::ALL.into_iter().rev().filter(has_role).map(Role::style);
        roles.chain(Rank::ALL.into_iter().rev().filter(has_rank).map(Rank::style)).collect()
    }
}

impl Site {
    fn new(instance: &Instance, design: &Design, node: NodeId, at: Xy) -> Self {
        let (level, need) =
            (instance.requirements().level(node), instance.requirements().need(node));
        let rank = match need {
            0 if instance.incident(node).iter().any(|at| design.contains(at.link)) => {
                Rank::Junction
            }
            0 => Rank::Unused,
            1 => Rank::OnePath,
            2 => Rank::TwoPaths,
            _ => Rank::MorePaths,
        };
        Self { name: instance.node_name(node).into_owned(), at, rank, level, need }
    }
}

/// Every link, unless the candidates would run together into a grey sheet.
fn shown_links(instance: &Instance, design: &Design) -> Design {
    let most = FEW_CANDIDATES.max(CANDIDATES_PER_SITE * instance.node_count());
    if instance.link_count() - design.count() <= most {
        return Design::full(instance.link_count());
    }
    let mut shown = design.clone();
    for node in instance.nodes() {
        let mut others: Vec<LinkId> = instance.incident(node).iter().map(|at| at.link).collect();
        others.retain(|&link| !design.contains(link));
        others.sort_by_key(|&link| instance.weights()[link.index()]);
        others.into_iter().take(CANDIDATES_PER_SITE).for_each(|link| shown.insert(link));
    }
    shown
}

fn lines(instance: &Instance, design: &Design, shown: &Design) -> Vec<Line> {
    let line = |id: LinkId| {
        let link = instance.link(id);
        let role = match (link.existing, design.contains(id)) {
            (true, _) => Role::Existing,
            (false, true) => Role::Build,
            (false, false) => Role::Candidate,
        };
        Line { from: link.from.index(), to: link.to.index(), role, cost: link.cost(), bend: 0.0 }
    };
    let mut lines: Vec<Line> = shown.links().map(line).collect();
    lines.sort_by_key(|line| line.role == Role::Candidate);
    fan_out_parallels(&mut lines);
    lines
}

/// The first link of a pair stays straight, and the others swing out to either side in turn.
fn fan_out_parallels(lines: &mut [Line]) {
    let mut earlier = HashMap::<(usize, usize), u32>::new();
    for line in lines {
        let count = earlier.entry((line.from.min(line.to), line.from.max(line.to))).or_default();
        let side = if count.is_multiple_of(2) == (line.from < line.to) { 1.0 } else { -1.0 };
        line.bend = side * 0.2 * f64::from(count.div_ceil(2)).sqrt();
        *count += 1;
    }
}

fn figures(outcome: &Outcome) -> Vec<(&'static str, String)> {
    let mut figures = vec![("Cost", amount(outcome.cost))];
    if let (Some(bound), Some(gap)) = (outcome.lower_bound, outcome.gap()) {
        let gap = match gap {
            _ if outcome.is_optimal() => "0%".to_owned(),
            ..0.0001 => "< 0.01%".to_owned(),
            _ => format!("{:.2}%", 100.0 * gap),
        };
        figures.extend([("Lower bound", amount(bound)), ("Gap", gap)]);
    }
    figures
}

fn summary(instance: &Instance, outcome: &Outcome) -> String {
    let existing = instance.existing().count();
    let built = counted(outcome.design.count() - existing, "link");
    let beside = if existing > 0 {
        format!(" beside {} existing", grouped(existing))
    } else {
        String::new()
    };
    let shared = match instance.disjoint() {
        _ if instance.requirements().max_need() < 2 => "",
        Disjoint::Edge => " Paths share no link.",
        Disjoint::Node => " Paths share no link and no site.",
    };
    let proof = match outcome.lower_bound {
        _ if outcome.is_optimal() => "Proven optimal",
        Some(_) => "Not proven optimal",
        None => "No lower bound is known",
    };
    format!("{built} to build{beside}.{shared} {proof}.")
}
