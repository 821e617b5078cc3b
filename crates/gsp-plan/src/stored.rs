//! Reading a stored design for a problem.

use std::path::Path;

use gsp_core::Score;
use gsp_io::{Format, Solution, StoredDesign};

use crate::{Error, Problem};

impl Problem {
    pub(crate) fn read_design(&self, path: &Path) -> Result<StoredDesign, Error> {
        let stored = self.options.reader.read_design(self.input(), path);
        stored.or_else(|error| {
            let earlier = self.may_be_renumbered(path).then(|| self.made_with_one_drop(path));
            earlier.flatten().ok_or_else(|| self.file_error(error, path))
        })
    }

    /// The feet of further drops renumber the junctions and the links, by which a result or a table
    /// lists a design. Lines are found by their course, and a pipe cannot be read again.
    fn may_be_renumbered(&self, path: &Path) -> bool {
        self.input().follows_streets()
            && self.instance().leaves().iter().any(|leaf| leaf.drops.len() > 1)
            && !matches!(Format::of(path), Some(Format::GeoJson | Format::GeoPackage))
            && self.files.iter().map(AsRef::as_ref).chain([path]).all(Path::is_file)
    }

    /// Carries over by its course a design that was made with one drop a site, as all of format 2 were.
    /// Its numbers mean something only in the graph of that time, so that graph is built again.
    fn made_with_one_drop(&self, path: &Path) -> Option<StoredDesign> {
        const COURSE: &str = "<course>.geojson";
        let mut reader = self.options.reader.clone();
        let input = reader.drops(1).read(self.files.first()?).ok()?;
        let mut stored = reader.read_design(&input, path).ok()?;
        let course = Solution::new(&input, &stored.design).to_bytes(Format::GeoJson).ok()?;
        let design = reader.provide(COURSE, &course).read_design(self.input(), COURSE).ok()?.design;
        // The pieces of a link are rounded one by one, which must not make a true figure false.
        let (then, now) =
            (Score::of(input.instance(), &stored.design), Score::of(self.instance(), &design));
        stored.cost = stored.cost.map(|it| it + (now.cost.to_f64() - then.cost.to_f64()));
        stored.objective =
            stored.objective.map(|it| it + (now.objective.to_f64() - then.objective.to_f64()));
        stored.design = design;
        Some(stored)
    }
}
