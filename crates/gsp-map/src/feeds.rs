//! Links by what they carry: a colour for each source, and a width for each cable.

use gsp_core::{Features, Instance, LinkId, Load, Loads, NodeId};
use gsp_markup::chart::Look;
use gsp_markup::svg::{INK, Paint};
use gsp_markup::text::{clip, grouped};

use crate::style::{Role, Style};

/// The looks that sources take in turn: all but the amber, which is that of existing links. With more
/// sources, neighbours still differ as a rule.
const LOOKS: [usize; 7] = [0, 1, 2, 3, 5, 6, 7];
/// Without loads, more sources than this get no colours.
const MOST_SOURCES: usize = 64;
/// The widths of the thinnest and of the thickest cable.
const WIDTHS: [f64; 2] = [1.6, 9.0];
/// Without cables, loads fall into this many classes, each a third of the next.
const LOAD_CLASSES: i32 = 4;
/// The most room for a name in the legend, in pixels.
const LONGEST_LABEL: f64 = 160.0;

pub(crate) struct Feeds<'a> {
    instance: &'a Instance,
    loads: &'a Loads,
    /// The greatest load of each width, in order, and its label. Empty if loads cost nothing.
    classes: Vec<(f64, String)>,
}

impl<'a> Feeds<'a> {
    /// None if every link would look the same.
    pub(crate) fn new(
        instance: &'a Instance,
        loads: &'a Loads,
        links: impl Iterator<Item = LinkId>,
    ) -> Option<Self> {
        let (rules, has_loads) = (instance.rules(), instance.features().contains(Features::LOADS));
        let carried = Vec::from_iter(links.map(|link| loads.link(link)));
        let mut cables = Vec::from_iter(carried.iter().filter_map(|&load| rules.cable_for(load)));
        cables.sort_by_key(|&cable| rules.cables[cable].capacity);
        cables.dedup();
        let cable = |&at: &usize| {
            (rules.cables[at].capacity.to_f64(), format!("Cable {}", rules.cables[at].label()))
        };
        let mut classes = Vec::from_iter(cables.iter().map(cable));
        if let Some(most) = carried.iter().max().filter(|_| has_loads && classes.is_empty()) {
            let limits =
                (0..LOAD_CLASSES).rev().map(|class| round_up(most.to_f64() / 3f64.powi(class)));
            classes.extend(limits.filter_map(|limit| {
                Some((limit, format!("Load to {}", grouped(Load::try_from(limit).ok()?))))
            }));
        }
        // Along a line that feeds anywhere, each tap would be a source with a colour of its own.
        (has_loads || (2..=MOST_SOURCES).contains(&loads.sources.len())).then_some(Self {
            instance,
            loads,
            classes,
        })
    }

    /// The look of a `link` of the design, unless no source reaches it, or it exists and carries nothing.
    pub(crate) fn paint(&self, link: LinkId) -> Option<Paint> {
        let (load, ends) = (self.loads.link(link).to_f64(), self.instance.link(link));
        let feeds = [ends.from, ends.to].map(|end| self.loads.feed(end));
        let source = feeds.into_iter().flatten().max_by_key(|feed| feed.link == Some(link))?.source;
        let class = self.classes.partition_point(|class| class.0 < load);
        (load > 0.0 || !ends.is_existing())
            .then(|| Paint::stroke(self.colour(source), self.width(class)))
    }

    /// The sources, if each has a colour of its own, and the widths.
    pub(crate) fn legend(&self) -> Vec<(String, Style)> {
        let line =
            |colour, width| Style { paint: Paint::stroke(colour, width), ..Role::Build.style() };
        let sources = self
            .loads
            .sources
            .iter()
            .filter(|_| (2..=LOOKS.len()).contains(&self.loads.sources.len()));
        let sources = sources.map(|it| {
            (
                format!("From {}", self.instance.node_name(it.source)),
                line(self.colour(it.source), 3.0),
            )
        });
        let widths = self
            .classes
            .iter()
            .enumerate()
            .map(|(at, class)| (class.1.clone(), line(INK, self.width(at))));
        sources
            .chain(widths)
            .map(|(label, style)| (clip(&label, 12.0, LONGEST_LABEL), style))
            .collect()
    }

    fn colour(&self, source: NodeId) -> &'static str {
        let place = self.loads.sources.partition_point(|it| it.source < source);
        Look(LOOKS[place % LOOKS.len()]).colour()
    }

    fn width(&self, class: usize) -> f64 {
        match self.classes.len() {
            0 | 1 => Role::Build.style().paint.width,
            count => {
                WIDTHS[0]
                    + (WIDTHS[1] - WIDTHS[0]) * class.min(count - 1) as f64
                        / (count - 1).max(3) as f64
            }
        }
    }
}

/// To one significant digit.
fn round_up(value: f64) -> f64 {
    let rounded: f64 = format!("{value:.0e}").parse().expect("it was just printed");
    let next = rounded + 10f64.powf(rounded.log10().floor());
    if rounded >= value {
        rounded
    } else {
        format!("{next:.0e}").parse().expect("it was just printed")
    }
}
