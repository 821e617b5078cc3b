//! Reading a table of sites.

use std::collections::HashMap;

use gsp_core::Surface;

use super::axes::Axes;
use super::site_marks::SiteMarks;
use super::{Network, Site};
use crate::error::{Result, bail, quoted};
use crate::table::{DecimalMark, Dialect, Numbers, Role, Row, Table};
use crate::{Feature, memory};

impl Network {
    /// Adds a site for each row.
    pub(crate) fn add_sites(
        &mut self,
        table: &Table,
        mark: Option<DecimalMark>,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        memory::ensure(table.rows().len() * memory::SITE_BYTES)?;
        let mut columns = SiteColumns::find(table, mark, false)?;
        let (mut repeats, mut namesake) = (Vec::new(), None);
        let layer = columns.properties(table)?.map(|properties| self.ground.keep(properties));
        for (index, row) in table.rows().enumerate() {
            let feature = layer.map(|layer| Feature { layer, row: index as u32 });
            let site = Site { feature, ..columns.read(row, index)? };
            let twin = match &site.id {
                Some(id) => self.sites.with_id(id),
                None if table.dialect == Dialect::Graph => None,
                None => self.sites.with_name(&site.name),
            };
            match twin.map(|twin| &mut self.sites[twin]) {
                // Counted twice, one site would be its own second route.
                Some(twin)
                    if table.dialect != Dialect::Graph
                        && twin.name == site.name
                        && twin.position == site.position =>
                {
                    twin.add_needs(&site);
                    repeats.push(row.place());
                }
                Some(Site { id: Some(id), .. }) if site.id.is_some() => {
                    return Err(
                        row.fault(format_args!("the id {} is taken; ids must differ", quoted(id)))
                    );
                }
                Some(_) if table.dialect != Dialect::Graph && namesake.is_none() => {
                    namesake = Some(format!(
                        "{}: another site is also called {}, but lies elsewhere; they count as two",
                        row.place(),
                        quoted(&site.name)
                    ));
                    self.sites.push(site);
                }
                _ => _ = self.sites.push(site),
            }
        }
        notes.extend(namesake);
        if let Some(first) = repeats.first() {
            notes.push(format!(
                "rows that repeat a site were merged with it: {} in all, the first at {first}",
                repeats.len()
            ));
        }
        self.surface = columns.finish(table, notes).unwrap_or(self.surface);
        Ok(())
    }

    /// Gives the sites that the rows name their positions and levels.
    pub(crate) fn update_sites(
        &mut self,
        table: &Table,
        mark: Option<DecimalMark>,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let mut columns = SiteColumns::find(table, mark, false)?;
        if columns.axes.as_ref().is_some_and(|axes| axes.surface != self.surface) {
            // Degrees and plane coordinates do not mix.
            self.forget_positions();
        }
        if columns.name.or(columns.id).is_none() {
            notes.push(
                "the rows have no names, and were taken for the sites 1, 2, 3 and so on".into(),
            );
        }
        let mut places = HashMap::new();
        for (index, row) in table.rows().enumerate() {
            let update = columns.read(row, index)?;
            let by_id = update.id.as_ref().and_then(|id| self.sites.with_id(id));
            let node = match (self.sites.find(&update.name), by_id) {
                (Ok(Some(node)), _) | (_, Some(node)) => node,
                _ => self.sites.expect(&update.name).map_err(|error| error.at(row.place()))?,
            };
            if let Some(at) = update.position
                && *places.entry(node).or_insert(at) != at
            {
                let name = quoted(&self.sites[node].name);
                return Err(row.fault(format_args!(
                    "a row above puts {name} elsewhere; keep one of the two"
                )));
            }
            let site = &mut self.sites[node];
            site.position = update.position.or(site.position);
            site.add_needs(&update);
            site.place = update.place;
        }
        self.surface = columns.finish(table, notes).unwrap_or(self.surface);
        Ok(())
    }
}

/// The sites that the rows of a layer describe, which their shapes place.
pub(super) fn read_attributes(
    table: &Table,
    mark: Option<DecimalMark>,
    notes: &mut Vec<String>,
) -> Result<Vec<Site>> {
    memory::ensure(table.rows().len() * memory::SITE_BYTES)?;
    let mut columns = SiteColumns::find(table, mark, true)?;
    let sites = table.rows().enumerate().map(|(index, row)| columns.read(row, index)).collect();
    columns.finish(table, notes);
    sites
}

/// Whether the rows of `table` place sites without naming them.
pub(crate) fn is_anonymous(table: &Table) -> bool {
    SiteColumns::find(table, None, false)
        .is_ok_and(|columns| columns.axes.is_some() && columns.name.or(columns.id).is_none())
}

struct SiteColumns<'t> {
    /// Whether the rows have shapes, and so need neither coordinates nor names.
    are_features: bool,
    id: Option<usize>,
    name: Option<usize>,
    terminal: Option<usize>,
    level: Option<Numbers<'t>>,
    axes: Option<Axes<'t>>,
    marks: SiteMarks<'t>,
}

impl<'t> SiteColumns<'t> {
    fn find(table: &'t Table, mark: Option<DecimalMark>, are_features: bool) -> Result<Self> {
        let [id, terminal, level, longitude, latitude, x, y] = [
            Role::Id,
            Role::Terminal,
            Role::Paths,
            Role::Longitude,
            Role::Latitude,
            Role::X,
            Role::Y,
        ]
        .map(|role| table.column(role));
        let axes = match (longitude.zip(latitude), x.zip(y)) {
            _ if are_features => None,
            (Some(columns), _) => Some((Surface::Earth, columns)),
            (_, Some(columns)) => Some((Surface::Plane, columns)),
            _ if table.dialect != Dialect::Graph && longitude.or(latitude).is_some() => {
                let lacking = if latitude.is_none() { Role::Latitude } else { Role::Longitude };
                bail!(
                    "sites need both lat and lon, but the columns are {}; name the other with {}",
                    table.listed_titles(),
                    lacking.option("TITLE")
                )
            }
            _ => None,
        };
        // Names may stand under any title, such as Hospital, if they come first.
        let marks = SiteMarks::find(table, mark);
        let [prize, source] = marks.columns();
        let taken = [id, terminal, level, longitude, latitude, x, y, prize, source];
        let first =
            table.first_column().filter(|&column| id.is_none() && !taken.contains(&Some(column)));
        let first = first.filter(|_| !are_features);
        Ok(Self {
            are_features,
            id,
            name: table.column(Role::Name).or(first),
            terminal,
            marks,
            level: level.map(|column| Numbers::new(table, column, mark)),
            axes: axes.map(|(surface, (x, y))| Axes {
                surface,
                columns: [x, y],
                numbers: [x, y].map(|column| Numbers::new(table, column, mark)),
            }),
        })
    }

    fn read(&mut self, row: Row<'t>, index: usize) -> Result<Site> {
        let id = row.get(self.id);
        let name = match row.get(self.name).or(id) {
            Some(name) => name.to_owned(),
            None if self.are_features || self.name.or(self.id).is_none() => (index + 1).to_string(),
            None => return Err(row.fault("the site has no name; give it one or delete the row")),
        };
        let position = self.axes.as_mut().map_or(Ok(None), |axes| axes.read(row))?;
        Ok(Site {
            name,
            anonymous: row.get(self.name).or(id).is_none(),
            id: id.map(str::to_owned),
            position,
            level: self.level.as_mut().map_or(Ok(None), |level| level.paths(row))?.unwrap_or(0),
            terminal: row.flag(self.terminal)?,
            place: (self.axes.is_some() && position.is_none()).then(|| row.place()),
            ..self.marks.read(row)?
        })
    }

    /// The columns that a GIS file would lose, as it gives each site only its name, place and needs.
    fn properties(&self, table: &Table) -> Result<Option<Table>> {
        let Some(axes) = self.axes.as_ref().filter(|_| table.dialect != Dialect::Graph) else {
            return Ok(None);
        };
        let [x, y] = axes.columns.map(Some);
        let [prize, source] = self.marks.columns();
        let level = self.level.as_ref().map(|level| level.column);
        let written = [self.name, x, y, self.terminal, level, prize, source];
        let is_lost =
            |column: usize| !written.contains(&Some(column)) && !table.title(column).is_empty();
        (0..table.titles().len()).any(is_lost).then(|| table.with_columns(is_lost)).transpose()
    }

    /// Hands over what was assumed, and tells the surface if the table has coordinates.
    fn finish(self, table: &Table, notes: &mut Vec<String>) -> Option<Surface> {
        let paths = table.column(Role::Paths);
        let [x, y] = self.axes.as_ref().map_or([None; 2], |axes| axes.columns.map(Some));
        let [prize, source] = self.marks.columns();
        let read = [self.id, self.name, self.terminal, paths, x, y, prize, source];
        notes.extend(table.unread_columns(&read));
        self.marks.finish(notes);
        let title = paths.map(|column| table.title(column));
        if let Some(title) = title.filter(|title| !title.to_lowercase().contains("paths")) {
            notes.push(format!(
                "column {} was read as the paths that a site needs; if it is not, use {}",
                quoted(title),
                Role::Paths.option("")
            ));
        }
        notes.extend(self.level.and_then(|level| level.note));
        let Axes { surface, numbers: [x, y], .. } = self.axes?;
        notes.extend(x.note.or(y.note));
        Some(surface)
    }
}
