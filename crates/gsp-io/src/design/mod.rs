//! Reading a design back: a JSON result, a table of links, or lines in a GIS file.

mod drawn;
mod result;
mod routing;
mod rows;
mod salvage;
mod stored;

use std::path::Path;

use gsp_formats::Dialect;
pub use result::RESULT_FORMAT;
pub(crate) use salvage::salvage;
pub use stored::StoredDesign;

use self::rows::Matches;
use crate::context::Context;
use crate::error::{Result, bail};
use crate::input::Input;
use crate::load::{Contents, Wanted};

/// Reads the design at `path`.
pub(crate) fn read(input: &Input, path: &Path, cx: &mut Context<'_>) -> Result<StoredDesign> {
    match &cx.load(path, Wanted::Lines)? {
        Contents::Json(text) if let Some(stored) = result::read(input, text)? => Ok(stored),
        Contents::Layers(layers) => {
            let [layer] = &layers[..] else {
                bail!("a design is one layer of lines; name only that")
            };
            let mut matches = Matches::new(input, &layer.table, cx);
            drawn::add_lines(layer, &mut matches)?;
            Ok(matches.finish(true))
        }
        Contents::Document(document)
            if let Some(links) = &document.links
                && links.dialect() != Dialect::Graph =>
        {
            let mut matches = Matches::new(input, links, cx);
            matches.add_named(links.rows())?;
            // A table is also the way to take a design to an input that lists other costs.
            Ok(matches.finish(input.follows_streets() || input.costs_are_lengths()))
        }
        _ => bail!(
            "expected a design: a JSON result, a GIS file, or a table with the columns from and to"
        ),
    }
}
