//! The [`Map`] of a design, as a still picture or as a page to explore.
//!
//! Both are text that stands alone: neither loads a script, font or tile.
//!
//! ```
//! use gsp_core::{Cost, Instance, Options, Solver};
//! use gsp_map::Map;
//! # struct BuildAll;
//! # impl Solver for BuildAll {
//! #     fn default_budget(&self) -> gsp_core::Budget { gsp_core::Budget::new() }
//! #     fn search(&self, _: &gsp_core::Run<'_>) {}
//! # }
//! # let solver = BuildAll;
//!
//! let mut builder = Instance::builder();
//! let [port, depot] = ["Port", "R&D depot"].map(|name| builder.add_node(name));
//! builder.add_link(port, depot, Cost::from(1200));
//! builder.require(port, depot, 1);
//! let instance = builder.build()?;
//! let outcome = solver.solve(&instance, &Options::new())?;
//!
//! let map = Map::new(&instance, &outcome).with_note("Costs are in euros.");
//! assert!(map.to_svg().contains("R&amp;D depot"));
//! assert!(map.to_html().contains("1,200"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod amounts;
mod details;
mod feeds;
mod heading;
mod labels;
mod layout;
mod line;
mod overlay;
mod page;
mod picture;
mod scene;
mod site;
mod style;
mod trails;
mod view;

pub use amounts::Amounts;
pub use details::Details;
use gsp_core::{Instance, Outcome};
pub use heading::telling_name;
pub use overlay::{Mark, Overlay, Stroke};
use scene::Scene;

/// A design over its candidate links, with its cost, bound and gap.
///
/// Sites stand at their coordinates, or by an automatic layout if they have none. The same design
/// always gives the same text.
#[derive(Clone, Debug)]
pub struct Map {
    scene: Scene,
}

impl Map {
    /// Lays out the design of `outcome`. The title is the instance's name, if that says anything.
    ///
    /// # Panics
    ///
    /// If `outcome` belongs to an instance with another number of links.
    pub fn new(instance: &Instance, outcome: &Outcome) -> Self {
        Self::detailed(instance, outcome, &Details::default())
    }

    /// Like [`new`](Self::new), with true shapes, streets, flaws, spurs and loads.
    ///
    /// # Panics
    ///
    /// If `outcome` or `details` belong to another instance.
    pub fn detailed(instance: &Instance, outcome: &Outcome, details: &Details<'_>) -> Self {
        assert_eq!(outcome.design.bit_len(), instance.link_count(), "a design of another instance");
        Self { scene: Scene::new(&instance.as_operated(&outcome.design), outcome, details) }
    }

    /// Sets the title.
    #[must_use]
    pub fn with_title(mut self, title: impl Into<String>) -> Self {
        self.scene.title = title.into();
        self
    }

    /// Adds a sentence that readers should see, such as which cost was used.
    #[must_use]
    pub fn with_note(mut self, note: impl Into<String>) -> Self {
        self.scene.notes.push(note.into());
        self
    }

    /// Adds a sentence on how the design was made. Only the page has room for it.
    #[must_use]
    pub fn with_record(mut self, record: impl Into<String>) -> Self {
        self.scene.records.push(record.into());
        self
    }

    /// Adds a sentence that readers must not miss, such as a requirement that was lowered.
    #[must_use]
    pub fn with_warning(mut self, warning: impl Into<String>) -> Self {
        self.scene.warnings.push(warning.into());
        self
    }

    /// A still picture, as an SVG document.
    pub fn to_svg(&self) -> String {
        picture::draw(&self.scene)
    }

    /// The picture and its legend alone, as part of an HTML page.
    pub fn to_figure(&self) -> String {
        picture::figure(&self.scene)
    }

    /// A page that works offline, on which readers trace paths and try failures.
    pub fn to_html(&self) -> String {
        page::write(&self.scene)
    }
}
