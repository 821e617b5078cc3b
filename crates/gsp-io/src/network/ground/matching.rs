//! Matching the sites of another file to the network's: by a name that both give, else by place.

use gsp_core::{NodeId, Surface};

use super::extent::Extent;
use crate::Reader;
use crate::error::{Error, Result, bail, quoted};
use crate::layers::Layer;
use crate::load::Wanted;
use crate::network::{Network, Site, Sites};
use crate::table::Table;

impl Network {
    /// Takes the positions and needs of the sites in `layers`.
    pub(crate) fn update_from_layers(
        &mut self,
        layers: Vec<Layer>,
        reader: &Reader,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let is_geographic =
            layers.iter().any(|layer| layer.crs.as_ref().is_some_and(|crs| crs.is_geographic()));
        if is_geographic && self.system().is_none() && !self.ground.is_drawn() {
            // A graph's own coordinates may be only those of a drawing.
            self.forget_positions();
        }
        let sites = self.take_features(layers, Wanted::Sites, reader, notes)?.sites;
        if sites.is_empty() {
            bail!("expected sites, but there are no points or polygons");
        }
        self.match_sites(sites, self.sites.len() == 0, reader, notes).map(drop)
    }

    /// Takes the needs of the sites in `table`, which need not name them if it places them.
    pub(crate) fn update_by_place(
        &mut self,
        table: &Table,
        reader: &Reader,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let sites = self.sites_of_table(table, reader, notes)?;
        self.match_sites(sites, false, reader, notes).map(drop)
    }

    /// The sites of `table`, in the network's system.
    pub(super) fn sites_of_table(
        &mut self,
        table: &Table,
        reader: &Reader,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Site>> {
        let mut other = Self::default();
        // The sites' features are numbered among this network's layers.
        std::mem::swap(&mut self.ground.geography.layers, &mut other.ground.geography.layers);
        other.add_sites(table, reader.decimal_mark, notes)?;
        self.ground.geography.layers = std::mem::take(&mut other.ground.geography.layers);
        other.declare_system(None, &reader.ground)?;
        let mut sites = Vec::from_iter(other.sites.iter_mut().map(std::mem::take));
        let Some(extent) = Extent::of(sites.iter().filter_map(|site| site.position)) else {
            return Ok(sites);
        };
        // Columns of lat and lon are in the network's own degrees, if it has any.
        let both_degrees = [self.surface, other.surface] == [Surface::Earth; 2];
        let theirs = if both_degrees && other.ground.geography.crs.is_none() {
            self.system()
        } else {
            other.system()
        };
        if let Some(transform) = self.conversion(theirs, extent, self.extent(), notes)? {
            for at in sites.iter_mut().filter_map(|site| site.position.as_mut()) {
                *at = transform.apply(*at).map_err(Error::new)?;
            }
        }
        Ok(sites)
    }

    /// The node of each of `sites`, which takes on its needs. One that matches none is an error,
    /// unless the network `may_grow`.
    pub(super) fn match_sites(
        &mut self,
        sites: Vec<Site>,
        may_grow: bool,
        reader: &Reader,
        notes: &mut Vec<String>,
    ) -> Result<Vec<NodeId>> {
        let (ruler, snap) = (self.ruler(), self.snap(&reader.ground, self.extent()));
        let locator = self.site_locator()?;
        let (mut matches, mut apart, mut by_place) = (Vec::new(), None, 0);
        for site in &sites {
            let near = site.position.map_or(Vec::new(), |at| locator.within(at, snap));
            let touched = near.first().map(|spot| NodeId::new(spot.item));
            let named = namesake(&mut self.sites, site);
            let gap = named.and_then(|(node, _)| {
                Some(ruler.metres(self.sites[node].position?, site.position?))
            });
            matches.push(match (named, gap.filter(|&gap| gap > snap), touched) {
                (Some((node, _)), None, _) => Some(node),
                // Two files number their features independently.
                (Some((_, text)), Some(_), _) if text.parse::<f64>().is_ok() => touched,
                (Some((_, text)), Some(_), Some(other)) => bail!(
                    "{} is the name of one site and lies at another, {}; \
                     mend the name or the place",
                    quoted(text),
                    quoted(&self.sites[other].name)
                ),
                (Some((node, text)), Some(metres), None) => {
                    apart.get_or_insert_with(|| {
                        format!(
                            "sites were matched by name though they lie apart, \
                             such as {} by {metres:.0} m",
                            quoted(text)
                        )
                    });
                    Some(node)
                }
                (None, ..) => {
                    let has_name = |node: NodeId| !self.sites[node].anonymous;
                    by_place += usize::from(!site.anonymous && touched.is_some_and(has_name));
                    touched
                }
            });
        }
        self.warnings.extend(apart);
        if by_place > 0 {
            notes.push(format!(
                "sites that lie at a site of another name were taken for it: {by_place}"
            ));
        }
        if !may_grow {
            self.refuse_strays(&sites, &matches)?;
        }
        self.warn_of_merged(&matches);
        let pairs = sites.into_iter().zip(matches);
        Ok(pairs
            .map(|(site, node)| match node {
                Some(node) => self.merge_site(node, site),
                None => self.sites.push(site),
            })
            .collect())
    }

    /// Two features that match one node become one site, with only one of their prizes.
    fn warn_of_merged(&mut self, matches: &[Option<NodeId>]) {
        let mut is_taken = vec![false; self.sites.len()];
        let mut repeats = Vec::from_iter(matches.iter().flatten().copied());
        repeats.retain(|node| std::mem::replace(&mut is_taken[node.index()], true));
        if let Some(&first) = repeats.first() {
            self.warnings.push(format!(
                "sites that match the same site as an earlier one were merged with it: {}, such \
                 as at {}; the highest level and the last prize count",
                repeats.len(),
                quoted(&self.sites[first].name)
            ));
        }
    }

    fn merge_site(&mut self, node: NodeId, new: Site) -> NodeId {
        let is_drawn = self.ground.is_drawn();
        if self.sites[node].anonymous && !new.anonymous {
            self.sites.rename(node, new.name.clone());
        }
        let site = &mut self.sites[node];
        site.add_needs(&new);
        site.feature = site.feature.or(new.feature);
        // The end of a drawn line stays where it is.
        site.position =
            if is_drawn { site.position.or(new.position) } else { new.position.or(site.position) };
        node
    }

    fn refuse_strays(&mut self, sites: &[Site], matches: &[Option<NodeId>]) -> Result<()> {
        let mut strays = Sites::default();
        let unmatched = sites.iter().zip(matches).filter(|(_, node)| node.is_none());
        let nodes = Vec::from_iter(unmatched.map(|(site, _)| strays.push(site.clone())));
        let Some(first) = nodes.first().map(|&node| &strays[node]) else { return Ok(()) };
        let listed = strays.listed(&nodes);
        if self.ground.is_drawn() && first.position.is_some() {
            bail!(
                "no line ends at {listed}; to link sites to the nearest spot of a line, give them \
                 as the input and the lines as @[streets FILE]"
            );
        }
        let hint = self.sites.hint(&first.name, |_| true).filter(|_| !first.anonymous);
        bail!(
            "no site has the name or the place of {listed}; {}",
            hint.as_deref().unwrap_or("check the names")
        )
    }
}

/// The node that goes by the name or the id of `site`, and which of the two that is.
fn namesake<'s>(sites: &mut Sites, site: &'s Site) -> Option<(NodeId, &'s str)> {
    let texts = [(!site.anonymous).then_some(&*site.name), site.id.as_deref()];
    texts.into_iter().flatten().find_map(|text| {
        let node = sites.find(text).ok()??;
        (!sites[node].anonymous).then_some((node, text))
    })
}
