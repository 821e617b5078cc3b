//! Reading a stored design for a problem.

use std::path::Path;

use gsp_core::Score;
use gsp_io::{Format, Geography, Solution, StoredDesign};

use crate::{Error, Problem};

impl Problem {
    pub(crate) fn read_design(&self, path: &Path) -> Result<StoredDesign, Error> {
        let stored = self.options.reader.read_design(self.input(), path);
        stored.or_else(|error| self.made_with_one_drop(path).ok_or(self.file_error(error, path)))
    }

    /// The feet of further drops renumber the junctions and the links. So a design that lists them
    /// as they are with one drop a site, as all of format 2 do, is carried over by its course.
    fn made_with_one_drop(&self, path: &Path) -> Option<StoredDesign> {
        const COURSE: &str = "<course>.geojson";
        let follows_streets = self.input().geography().is_some_and(Geography::follows_streets);
        // A pipe cannot be read again.
        let are_files = self.files.iter().map(AsRef::as_ref).chain([path]).all(Path::is_file);
        let main = self.files.first().filter(|_| follows_streets && are_files)?;
        let mut reader = self.options.reader.clone();
        let input = reader.drops(1).read(main).ok()?;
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
