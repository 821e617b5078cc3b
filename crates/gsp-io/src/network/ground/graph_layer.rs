//! Graph files whose edges have shapes, such as OSMnx writes.

use gsp_geo::{Geometry, Point};

use crate::error::{Result, quoted};
use crate::layers::Layer;
use crate::network::links::{end_columns, end_name};
use crate::network::{Candidate, Document, Network};
use crate::table::{Role, Table, is_missing};
use crate::{Reader, memory};
use gsp_formats::geometry::parse_cell;

impl Reader {
    /// The links of `document` as lines: their `geometry`, else straight between their ends.
    pub(super) fn graph_as_layer(
        &self,
        document: Document,
        notes: &mut Vec<String>,
    ) -> Result<Option<Layer>> {
        let mut graph = Network::new(&document, self, notes)?;
        graph.declare_system(document.crs.as_deref(), &self.ground)?;
        let Some(table) = document.links.filter(|_| graph.extent().is_some()) else {
            return Ok(None);
        };
        // A projected graph that also has lat and lon is placed by those, and its shapes are not.
        let drawn = table.column_titled("geometry");
        let shapes =
            drawn.filter(|_| document.crs.is_none() || graph.ground.geography.crs.is_some());
        let (columns, mut geometries) = (end_columns(&table)?, Vec::new());
        for row in table.rows() {
            let [from, to] = columns.map(|column| {
                let name = end_name(row, column)?;
                let node = graph.sites.with_id(name).map_or_else(|| graph.sites.expect(name), Ok);
                let node = node.map_err(|error| error.at(row.place()))?;
                graph.sites[node].position.ok_or_else(|| {
                    row.fault(format_args!("{} has no coordinates; add them", quoted(name)))
                })
            });
            memory::ensure(200 + 24 * row.get(shapes).map_or(0, str::len))?;
            let geometry = match row.get(shapes).filter(|text| !is_missing(text)) {
                Some(text) => parse_cell(text).map_err(|error| row.fault(error))?,
                None => Geometry::line(vec![from?, to?]),
            };
            memory::push(&mut geometries, Some(geometry))?;
        }
        if drawn != shapes {
            notes.push(
                "the links were taken as straight, \
                 as their shapes are in another system than their ends"
                    .into(),
            );
        }
        let table = match drawn {
            Some(column) => table.with_columns(|each| each != column)?,
            None => table,
        };
        Ok(Some(Layer::from_table(document.name, graph.system(), table, geometries)))
    }
}

impl Network {
    /// Draws `links`, one for each row of `table`, along their `geometry`, which only bent edges
    /// have. None is drawn unless every shape runs between the nodes of its edge.
    pub(in crate::network) fn draw_edges(
        &mut self,
        table: &Table,
        links: &[Candidate],
    ) -> Result<()> {
        let column =
            table.column_titled("geometry").filter(|_| !table.choices.is_off(Role::Geometry));
        let texts = table.rows().map(|row| row.get(column).filter(|text| !is_missing(text)));
        let bytes: usize = texts.clone().flatten().map(str::len).sum();
        if bytes == 0 {
            return Ok(());
        }
        memory::ensure(8 * bytes + 300 * links.len())?;
        let (ruler, snap) = (self.ruler(), self.snap(&Default::default(), self.extent()));
        let shape = |(text, link): (Option<&str>, &Candidate)| {
            let (from, to) = self.sites[link.from].position.zip(self.sites[link.to].position)?;
            let Some(text) = text else { return Some(vec![from, to]) };
            let [mut line] = <[Vec<Point>; 1]>::try_from(parse_cell(text).ok()?.lines).ok()?;
            if ruler.metres(line[0], from) > ruler.metres(line[0], to) {
                line.reverse();
            }
            let fits = ruler.metres(line[0], from) <= snap
                && ruler.metres(line[line.len() - 1], to) <= snap;
            let is_sound = line.len() > 1 && ruler.along(&line).is_finite();
            (fits && is_sound).then_some(line)
        };
        let shapes: Option<Vec<_>> = texts.zip(links).map(shape).collect();
        for (place, shape) in shapes.iter().flatten().enumerate() {
            self.draw(place, [links[place].from, links[place].to], shape, None);
        }
        Ok(())
    }
}
