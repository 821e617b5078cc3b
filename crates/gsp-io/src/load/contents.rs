//! What a file holds, once its syntax is left behind.

use gsp_core::{NodeId, Rules};
use gsp_formats::{Layer, Table, Tsplib};

use crate::input::Input;
use crate::table::Kind;
use crate::units::Unit;

pub(crate) enum Contents {
    /// An STP file, and whether it lists every link in both directions although gsp did not write it.
    Instance(Box<Input>, bool),
    Tsplib(Tsplib),
    Document(Box<Document>),
    Layers(Vec<Layer>),
    /// JSON that is no network, such as a result.
    Json(String),
}

/// What a file is read for, which decides among its layers and says what a matrix holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    /// Links, sites or both.
    Network,
    Sites,
    Lines,
    /// Lines or polygons.
    Shapes,
    Rates,
}

/// What one file says, as tables.
#[derive(Default)]
pub(crate) struct Document {
    pub(crate) name: String,
    pub(crate) sites: Option<Table>,
    pub(crate) links: Option<Table>,
    pub(crate) pairs: Option<Table>,
    pub(crate) rates: Option<Table>,
    /// The ends of each link, if they are known other than by the names in its row.
    pub(crate) ends: Option<Vec<[NodeId; 2]>>,
    /// What a link costs unless the user or a column says otherwise.
    pub(crate) usual_cost: UsualCost,
    /// Whether the links are arcs, so that a link that runs both ways is listed twice.
    pub(crate) directed: bool,
    /// The coordinate system that a graph file names.
    pub(crate) crs: Option<String>,
    pub(crate) length_unit: Option<Unit>,
    pub(crate) rules: Rules,
    /// The risk groups in their order, if the file lists them apart from the links.
    pub(crate) risk_names: Vec<String>,
    /// Whether its links are as gsp writes them, so that names are exact and repeats are parallel.
    pub(crate) is_own: bool,
    /// Whether gsp surely wrote the file, so that all of it means exactly what it says.
    pub(crate) literal: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum UsualCost {
    /// Distance, if nothing could be the cost.
    #[default]
    Distance,
    /// Distance, whatever the columns: SNDlib's own costs are mostly 0.
    AlwaysDistance,
    /// Distance if there are coordinates, and else 1, as in NetworkX.
    DistanceOrOne,
}

impl Document {
    pub(super) fn table_mut(&mut self, kind: Kind) -> &mut Option<Table> {
        match kind {
            Kind::Links => &mut self.links,
            Kind::Sites => &mut self.sites,
            Kind::Pairs => &mut self.pairs,
            Kind::Rates => &mut self.rates,
        }
    }
}

impl From<Document> for Contents {
    fn from(document: Document) -> Self {
        Self::Document(Box::new(document))
    }
}
