//! An answer's map, with all that the input knows of the ground.

use gsp_core::{Design, Surface};
use gsp_io::{Geography, Input};
use gsp_map::{Details, Map};

use crate::words::length;
use crate::{Answer, explain};
use gsp_analysis::Failure;

impl Answer {
    /// The map, with all that was assumed in reading or given up in solving.
    pub fn map(&self) -> &Map {
        self.map.get_or_init(|| draw(self))
    }
}

fn draw(answer: &Answer) -> Map {
    let (input, outcome) = (answer.problem().input(), answer.outcome());
    let instance = input.instance();
    let mut details = Details::default();
    if let Some(geography) = input.geography() {
        add_ground(&mut details, input, geography, &outcome.design);
    }
    details.loads = answer.delivery().and_then(|delivery| delivery.loads.as_ref());
    let spurs = answer.delivery().into_iter().flat_map(|delivery| &delivery.spurs);
    for exposure in spurs.flat_map(|spur| &spur.exposures) {
        match exposure.failure {
            Failure::Link(link) => details.spur_links.push(link),
            Failure::Node(node) => details.spur_nodes.push(node),
            Failure::Group(group) => details.spur_groups.push(group),
        }
    }

    let costs = format!("Costs: {}.", input.cost_source());
    let mut map = Map::detailed(instance, outcome, &details).with_note(costs);
    if let Some(warning) = answer.warning() {
        map = map.with_warning(format!("Beware: {warning}."));
    }
    if input.is_sparse() {
        map = map.with_sparse_candidates();
    }
    if let Some(lowered) = input.lowered() {
        let spelling = answer.problem().spelling();
        let (causes, rest) = explain::causes(instance, lowered, explain::MOST_CAUSES, spelling);
        let causes = causes.iter().map(|sentences| format!("Lowered: {}", sentences.join(" ")));
        map = causes.chain(rest).fold(map, Map::with_warning);
    }
    let on_reading = |remark: &String| format!("On reading: {remark}.");
    map = input.warnings().iter().map(on_reading).fold(map, Map::with_warning);
    input.notes().iter().map(on_reading).fold(map, Map::with_note)
}

fn add_ground<'a>(
    details: &mut Details<'a>,
    input: &Input,
    geography: &'a Geography,
    design: &Design,
) {
    let instance = input.instance();
    let shape = |link| geography.route(link).map_or(&[][..], |route| route.shape);
    details.shapes = instance.links().map(|(id, _)| shape(id)).collect();
    details.junctions = instance.nodes().map(|node| geography.is_junction(node)).collect();
    if geography.follows_streets() {
        details.streets = geography.streets().collect();
    }
    let marks = design.links().filter_map(|link| {
        let route = geography.route(link)?;
        let label = format!("{}: {}", route.flaw?.name(), length(route.length, geography.unit()));
        Some((route.shape[0], label))
    });
    details.flaws = marks.collect();
    if instance.surface() == Surface::Plane {
        details.metres_per_unit = metres_per_unit(input, geography);
    }
}

/// Measured on the longest drawn link, since a projection's unit need not be true on the ground.
fn metres_per_unit(input: &Input, geography: &Geography) -> Option<f64> {
    let metres = match geography.unit()? {
        "m" => 1.0,
        "km" => 1000.0,
        "ft" => 0.3048,
        _ => return None,
    };
    let routes = input.instance().links().filter_map(|(id, _)| geography.route(id));
    let route = routes.max_by(|a, b| a.length.total_cmp(&b.length))?;
    let steps = route.shape.windows(2).map(|it| (it[0].x - it[1].x).hypot(it[0].y - it[1].y));
    Some(metres * route.length / steps.sum::<f64>()).filter(|scale| scale.is_normal())
}
