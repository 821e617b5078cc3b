//! The network within the picture's frame.

use std::cmp::Reverse;

use gsp_markup::geometry::{Rect, Xy, round_step, xy};
use gsp_markup::svg::{Font, INK, MUTED, PAPER, Paint, Path, Svg};
use gsp_markup::text::{clip, grouped, width};

use crate::labels::Room;
use crate::line::Line;
use crate::scene::Scene;
use crate::site::Site;
use crate::style::{Casing, FLAW, GROUND, Rank, Role, SOURCE_LINE, STREET, Style};
use crate::trails::trails;

pub(crate) const WIDTH: f64 = 960.0;
pub(crate) const MARGIN: f64 = 24.0;
/// The room that the network leaves within its frame, for the outermost names.
const PADDING: Xy = xy(72.0, 36.0);
const LARGEST_NETWORK: Xy = xy(WIDTH - 2.0 * (MARGIN + PADDING.x), 720.0);
/// With more sites than this, names would hide the network.
const MOST_NAMED_SITES: usize = 400;
/// The same for the sources in a crowd of sites.
const MOST_NAMED_SOURCES: usize = 40;
/// A line's points are left out while they are within this many pixels of the last.
const GRAIN: f64 = 0.4;
/// A dot of at most this radius has no room for a rim, and is written in a quarter of the bytes.
const SPECK: f64 = 1.0;

/// The network, fitted into its frame.
pub(crate) struct View<'a> {
    scene: &'a Scene,
    pub(crate) frame: Rect,
    origin: Xy,
    /// Pixels to a unit of the layout.
    scale: f64,
    /// Dots and lines shrink by this factor as the map gets crowded.
    detail: f64,
    /// The same for sites that need paths or have prizes, which only crowd one another.
    terminal_detail: f64,
    source_detail: f64,
}

impl<'a> View<'a> {
    pub(crate) fn new(scene: &'a Scene, left: f64, top: f64) -> Self {
        let bends = scene.links.iter().flat_map(|link| link.bends.iter().copied());
        let bounds = Rect::around(scene.sites.iter().map(|site| site.at).chain(bends));
        let size = bounds.size();
        let scale = 1.0 / (size.x / LARGEST_NETWORK.x).max(size.y / LARGEST_NETWORK.y).max(1e-9);
        let height = (size.y * scale).max(160.0) + 2.0 * PADDING.y;
        let frame = Rect::new(xy(left, top), xy(WIDTH - 2.0 * MARGIN, height));
        let origin = frame.centre() - bounds.centre() * scale;
        let design = scene.links.iter().filter(|link| link.role != Role::Candidate).count();
        let crowd = |rank| scene.sites_from(rank).count();
        let [detail, terminal_detail] =
            [crowd(Rank::Unused).max(design / 4), crowd(Rank::Unserved)]
                .map(|count| (spacing(count) / 60.0).clamp(0.1, 1.0));
        let source_detail = landmark_detail(crowd(Rank::Source)).max(terminal_detail);
        Self { scene, frame, origin, scale, detail, terminal_detail, source_detail }
    }

    /// The factor by which the dots of `rank` shrink.
    fn shrinkage(&self, rank: Rank) -> f64 {
        match rank {
            Rank::Hidden | Rank::Unused | Rank::Junction => self.detail,
            Rank::Source => self.source_detail,
            _ => self.terminal_detail,
        }
    }

    /// The lowest rank that gets names: all dots, else the terminals, else the sources, if any are
    /// few enough.
    fn lowest_named(&self) -> Option<Rank> {
        let most = |rank| if rank == Rank::Source { MOST_NAMED_SOURCES } else { MOST_NAMED_SITES };
        let are_few = |&rank: &Rank| self.scene.sites_from(rank).count() <= most(rank);
        [Rank::Unused, Rank::Unserved, Rank::Source].into_iter().find(are_few)
    }

    fn place(&self, site: &Site) -> Xy {
        self.origin + site.at * self.scale
    }

    /// The pixels of a line, without those that no eye could tell from the one before.
    fn pixels(&self, line: impl Iterator<Item = Xy>) -> Vec<Xy> {
        let mut pixels = Vec::from_iter(line.map(|at| self.origin + at * self.scale));
        let end = pixels.pop();
        pixels.dedup_by(|next, last| (*next - *last).length() < GRAIN);
        pixels.extend(end);
        pixels
    }

    fn course(&self, link: &Line) -> Vec<Xy> {
        let [from, to] = [link.from, link.to].map(|site| self.scene.sites[site].at);
        self.pixels([from].into_iter().chain(link.bends.iter().copied()).chain([to]))
    }

    pub(crate) fn draw_streets(&self, svg: &mut Svg) {
        let mut path = Path::default();
        for street in self.scene.streets.chunk_by(|one, next| one.last() == next.first()) {
            let pixels = self.pixels(street.iter().flatten().copied());
            for inside in pixels.split(|&at| !self.frame.contains(at)).filter(|it| it.len() > 1) {
                path.through(inside.iter().copied());
            }
        }
        svg.path(&path, STREET.paint.scaled(self.detail.sqrt()));
        let mut path = Path::default();
        for step in self.scene.source_lines.iter().flat_map(|line| line.windows(2)) {
            let ends = [step[0], step[1]].map(|at| self.origin + at * self.scale);
            self.frame.clip(ends).inspect(|&inside| _ = path.through(inside));
        }
        svg.path(&path, SOURCE_LINE.paint.scaled(self.detail.sqrt()));
    }

    pub(crate) fn draw_links(&self, svg: &mut Svg) {
        let Scene { links, sites, feeds, .. } = self.scene;
        let mut draw = |style: Style, links: &mut dyn Iterator<Item = &Line>| {
            let (curved, others): (Vec<_>, Vec<_>) = links.partition(|link| link.swing != 0.0);
            let mut path = Path::default();
            for link in curved {
                let [from, to] = [link.from, link.to].map(|site| self.place(&sites[site]));
                let aside = xy(from.y - to.y, to.x - from.x) * link.swing;
                path.curve(from, (from + to) * 0.5 + aside, to);
            }
            for trail in trails(&others, sites) {
                path.through(self.pixels(trail.into_iter()));
            }
            svg.path(&path, style.paint.scaled(self.detail.sqrt()));
        };
        for casing in Casing::ALL {
            draw(casing.style(), &mut links.iter().filter(|link| link.casing == Some(casing)));
        }
        for role in Role::ALL {
            draw(role.style(), &mut links.iter().filter(|link| link.looks_like(role)));
        }
        for (style, places) in feeds {
            draw(*style, &mut places.iter().map(|&at| &links[at]));
        }
    }

    pub(crate) fn draw_sites(&self, svg: &mut Svg) {
        let lowest_named = self.lowest_named();
        for rank in Rank::ALL.into_iter().filter(|&rank| rank != Rank::Hidden) {
            let (Style { paint, radius, .. }, shrinkage) = (rank.style(), self.shrinkage(rank));
            let is_named = lowest_named.is_some_and(|lowest| rank >= lowest);
            let sites = self.scene.sites.iter().filter(|site| site.rank == rank);
            if is_named || radius * shrinkage > SPECK {
                let dots = sites.map(|site| (self.place(site), is_named.then_some(&*site.name)));
                svg.circles(dots, radius * shrinkage, paint.scaled(shrinkage));
            } else {
                let mut path = Path::default();
                sites.for_each(|site| path.dot(self.place(site)));
                let colour = if paint.fill == PAPER { paint.stroke } else { paint.fill };
                svg.path(&path, Paint::stroke(colour, 2.0 * radius * shrinkage));
            }
        }
        for (style, places) in &self.scene.rings {
            let rings = places.iter().map(|&at| (self.origin + at * self.scale, None));
            let shrinkage = landmark_detail(places.len()).max(self.terminal_detail);
            svg.circles(rings, (style.radius + 4.0) * shrinkage, style.paint.scaled(shrinkage));
        }
        let flaws = self
            .scene
            .flaws
            .iter()
            .map(|(at, text)| (self.origin + *at * self.scale, Some(text.as_str())));
        let shrinkage = self.detail.sqrt();
        svg.circles(
            flaws.filter(|it| self.frame.contains(it.0)),
            FLAW.radius * shrinkage,
            FLAW.paint.scaled(shrinkage),
        );
    }

    pub(crate) fn draw_scale_bar(&self, svg: &mut Svg, room: &mut Room) {
        let Some(kilometres) = self.scene.kilometres else { return };
        let metres_per_pixel = 1000.0 * kilometres / self.scale;
        let metres = round_step(120.0 * metres_per_pixel).max(1.0).round();
        let label = match metres {
            ..1000.0 => format!("{metres} m"),
            _ => format!("{} km", grouped(metres / 1000.0)),
        };
        let right = self.frame.max - xy(16.0, 14.0);
        let (left, tick) = (right - xy(metres / metres_per_pixel, 0.0), xy(0.0, 5.0));
        let bar = [left - tick, left, right, right - tick];
        svg.path(Path::default().through(bar), Paint::stroke(MUTED, 1.0));
        svg.text((left + right) * 0.5 - xy(0.0, 10.0), &label, Font::new(11.0, MUTED).centred());
        room.take(Rect { min: left - xy(0.0, 18.0), max: right });
    }

    /// The sites that matter most choose first; a name with no room is left out.
    pub(crate) fn draw_names(&self, svg: &mut Svg, room: &mut Room) {
        let Some(lowest) = self.lowest_named() else { return };
        let mut sites = Vec::from_iter(self.scene.sites_from(lowest));
        let radius = |site: &Site| site.rank.style().radius * self.shrinkage(site.rank);
        for link in self.scene.links.iter().filter(|link| link.role != Role::Candidate) {
            self.course(link).windows(2).for_each(|step| room.cross(step[0], step[1]));
        }
        for site in &sites {
            room.take(Rect::centred(self.place(site), xy(1.5, 1.5) * radius(site)));
        }
        sites.sort_by_key(|site| Reverse(site.rank));
        for site in sites {
            let font = match site.rank {
                Rank::MorePaths | Rank::Source => Font::new(13.0, INK).bold(),
                Rank::Served | Rank::OnePath | Rank::TwoPaths => Font::new(12.0, INK),
                Rank::Hidden | Rank::Unused | Rank::Junction | Rank::Unserved => {
                    Font::new(11.0, MUTED)
                }
            };
            let name = clip(&site.name, font.size, 160.0);
            let size = xy(1.06 * width(&name, font.size), font.size);
            if let Some(rect) = room.take_beside(self.place(site), radius(site), size) {
                svg.rimmed_text(rect.centre(), &name, font.centred(), GROUND);
            }
        }
    }
}

/// About how many pixels lie between so many dots.
fn spacing(count: usize) -> f64 {
    LARGEST_NETWORK.y / (count as f64).sqrt()
}

/// The least factor for so many sources or rings, which must be found in any crowd of sites.
fn landmark_detail(count: usize) -> f64 {
    (spacing(count) / 150.0).clamp(0.2, 0.7)
}
