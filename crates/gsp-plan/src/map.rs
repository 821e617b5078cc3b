//! An answer's map, with all that the input knows of the ground.

use gsp_core::{Design, Point, Surface};
use gsp_io::{Geography, Input};
use gsp_map::{Details, Map};

use crate::words::length;
use crate::{Answer, explain};

impl Answer {
    /// The map, with all that was assumed in reading or given up in solving.
    pub fn map(&self) -> &Map {
        self.map.get_or_init(|| draw(self))
    }
}

fn draw(answer: &Answer) -> Map {
    let (input, outcome) = (answer.problem().input(), answer.outcome());
    let instance = input.instance();
    let mut details = ground(input);
    details.flaws = input.geography().map(|it| flaws(it, &outcome.design)).unwrap_or_default();
    details.loads = answer.loads();
    details.purposes = answer.purposes();
    details.availability = answer.availability().unwrap_or_default();
    details.spurs = answer.delivery().map_or(&[], |delivery| &delivery.spurs);

    let costs = format!("Costs: {}.", input.cost_source());
    let mut map = Map::detailed(instance, outcome, &details).with_note(costs);
    if let Some(warning) = answer.warning() {
        map = map.with_warning(format!("Beware: {warning}."));
    }
    if let Some(lowered) = input.lowered() {
        let spelling = answer.problem().spelling();
        let (causes, rest) = explain::causes(instance, lowered, explain::MOST_CAUSES, spelling);
        let causes = causes.iter().map(|sentences| format!("Lowered: {}", sentences.join(" ")));
        map = causes.chain(rest).fold(map, Map::with_warning);
    }
    let on_reading = |remark: &String| format!("On reading: {remark}.");
    map = input.warnings().iter().map(on_reading).fold(map, Map::with_warning);
    map = input.notes().iter().map(on_reading).fold(map, Map::with_note);
    answer.problem().provenance.sentences().fold(map, Map::with_record)
}

/// What `input` knows of the ground, whatever the design.
pub(crate) fn ground(input: &Input) -> Details<'_> {
    let (instance, mut details) = (input.instance(), Details::default());
    let Some(geography) = input.geography() else { return details };
    let shape = |link| geography.route(link).map_or(&[][..], |route| route.shape);
    details.shapes = instance.links().map(|(id, _)| shape(id)).collect();
    details.junctions = instance.nodes().map(|node| geography.is_junction(node)).collect();
    details.source_lines = geography.source_lines().collect();
    if geography.follows_streets() {
        details.streets = geography.streets().collect();
        details.street_names = instance.links().map(|(id, _)| geography.street_name(id)).collect();
    }
    if instance.surface() == Surface::Plane {
        details.metres_per_unit = metres_per_unit(input, geography);
    }
    details
}

fn flaws(geography: &Geography, design: &Design) -> Vec<(Point, String)> {
    let marks = design.links().filter_map(|link| {
        let route = geography.route(link)?;
        let label = format!("{}: {}", route.flaw?.name(), length(route.length, geography.unit()));
        Some((route.shape[0], label))
    });
    marks.collect()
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
