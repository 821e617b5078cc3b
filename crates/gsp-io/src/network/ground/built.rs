//! What is already built, from a file of its own.

use std::collections::HashMap;
use std::path::Path;

use gsp_core::{Cost, NodeId, Point};

use super::extent::Extent;
use super::features::Lines;
use crate::assemble::in_file;
use crate::error::{Result, bail, quoted};
use crate::load::{Contents, Wanted};
use crate::network::links::{end_columns, end_name};
use crate::network::{Candidate, Network, Site};
use crate::table::Table;
use crate::{Feature, Reader};

/// A built line is the candidate between its ends if their lengths differ by less than this share.
const SAME_LENGTH: f64 = 0.02;

/// A link that is built.
pub(super) struct Built {
    ends: [NodeId; 2],
    /// Empty for a row of a table.
    shape: Vec<Point>,
    feature: Option<Feature>,
}

impl Reader {
    /// Returns the lines in the file at `path`. The links of a table go to `network` at once.
    pub(super) fn read_existing(
        &self,
        path: &Path,
        network: &mut Network,
        notes: &mut Vec<String>,
    ) -> Result<Option<Lines>> {
        const EXPECTED: &str =
            "expected what is built: lines, or a table with the columns from and to";
        in_file(path, notes, |notes| {
            match self.load(path, self.bytes_of(path)?, Wanted::Lines, notes)? {
                Contents::Layers(layers) => {
                    let lines = network.take_features(layers, Wanted::Lines, self, notes)?.lines;
                    if lines.shapes.is_empty() {
                        bail!("{EXPECTED}");
                    }
                    notes.extend(unbuilt_note(&lines.table));
                    Ok(Some(lines))
                }
                Contents::Document(document) => {
                    let Some(table) = document.links else { bail!("{EXPECTED}") };
                    notes.extend(unbuilt_note(&table));
                    self.add_built_rows(&table, network).map(|()| None)
                }
                _ => bail!("{EXPECTED}"),
            }
        })
    }

    fn add_built_rows(&self, table: &Table, network: &mut Network) -> Result<()> {
        let mut site = |name: &str| {
            if self.ground.streets.is_some() && network.sites.find(name)?.is_none() {
                bail!(
                    "there is no site {}, and a table cannot name the junctions of streets; \
                     give what is built as lines, such as a design saved as .gpkg",
                    quoted(name)
                );
            }
            network.sites.expect(name)
        };
        let columns = end_columns(table)?;
        for row in table.rows() {
            let [from, to] = columns
                .map(|column| site(end_name(row, column)?).map_err(|error| error.at(row.place())));
            let built = Built { ends: [from?, to?], shape: Vec::new(), feature: None };
            network.ground.built.push(built);
        }
        Ok(())
    }
}

/// An earlier design says `existing: no` of what it was to build, and so does a list with planned
/// links.
fn unbuilt_note(table: &Table) -> Option<String> {
    let column = table.existing_column()?;
    let unbuilt =
        table.rows().filter(|row| row.get(column).is_some() && row.flag(Some(column)) == Ok(false));
    let count = unbuilt.count();
    (count > 0).then(|| {
        format!(
            "all of its links count as built, though column {} says no for {count}; \
             delete any that are only planned",
            quoted(table.title(column))
        )
    })
}

impl Network {
    /// Finds the sites that built lines end at or pass through.
    pub(super) fn join_built_lines(
        &mut self,
        lines: &Lines,
        reader: &Reader,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let snap = self.snap(&reader.ground, Extent::of(lines.shapes.vertices().iter().copied()));
        let sites = self.sites.len();
        let (ends, _) =
            self.line_ends(lines, snap, &Site { junction: true, ..Site::default() }, notes)?;
        if self.sites.len() > sites {
            notes.push(format!(
                "ends of existing lines that touch no site became junctions: {}",
                self.sites.len() - sites
            ));
        }
        let locator = self.site_locator()?;
        for ((shape, [mut from, to]), &feature) in
            lines.shapes.iter().zip(ends).zip(&lines.features)
        {
            let (feature, mut start) = (Some(feature), 0);
            for vertex in 1..shape.len().saturating_sub(1) {
                let passed =
                    locator.within(shape[vertex], snap).first().map(|spot| NodeId::new(spot.item));
                if let Some(node) = passed.filter(|&node| node != from && node != to) {
                    self.ground.built.push(Built {
                        ends: [from, node],
                        shape: shape[start..=vertex].to_vec(),
                        feature,
                    });
                    (from, start) = (node, vertex);
                }
            }
            self.ground.built.push(Built {
                ends: [from, to],
                shape: shape[start..].to_vec(),
                feature,
            });
        }
        Ok(())
    }

    /// Marks the candidates that are built, and adds the built links that are no candidates.
    pub(super) fn add_built(
        &mut self,
        links: &mut Vec<Candidate>,
        is_any_pair: bool,
        notes: &mut Vec<String>,
    ) {
        let built = std::mem::take(&mut self.ground.built);
        let key = |[from, to]: [NodeId; 2]| [from.min(to), from.max(to)];
        let mut between: HashMap<_, Vec<usize>> =
            built.iter().map(|link| (key(link.ends), Vec::new())).collect();
        for (place, link) in links.iter().enumerate().filter(|_| !built.is_empty()) {
            between.entry(key([link.from, link.to])).and_modify(|places| places.push(place));
        }
        let (listed, mut chosen) = (links.len(), 0);
        for Built { ends, shape, feature } in
            built.iter().filter(|link| link.ends[0] != link.ends[1])
        {
            let places = between.entry(key(*ends)).or_default();
            let length = self.length(shape);
            let is_same = |place: usize| match self.ground.geography.stretches.get(place) {
                Some(Some(drawn)) if !shape.is_empty() => {
                    (drawn.length - length).abs() <= SAME_LENGTH * length
                }
                _ => true,
            };
            let same = places.iter().copied().filter(|&place| is_same(place));
            chosen += usize::from(same.clone().nth(1).is_some());
            let same = same.min_by_key(|&place| (!links[place].existing, links[place].cost));
            places.retain(|&place| Some(place) != same);
            let place = same.unwrap_or_else(|| {
                links.push(Candidate::new(ends[0], ends[1], Some(Cost::ZERO)));
                links.len() - 1
            });
            links[place].existing = true;
            if !shape.is_empty() && (is_any_pair || same.is_none()) {
                [links[place].from, links[place].to] = *ends;
                self.draw(place, *ends, shape, *feature);
            }
        }
        if !built.is_empty() {
            notes.push(format!(
                "links that are built: {}, of which {} were not among the candidates",
                built.len(),
                links.len() - listed
            ));
        }
        if chosen > 0 {
            self.warnings.push(format!(
                "built links that could be any of several parallel candidates were taken for the \
                 cheapest: {chosen}; mark the right ones in a column called existing"
            ));
        }
    }
}
