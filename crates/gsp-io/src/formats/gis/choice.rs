//! Which of a file's layers to read.

use crate::error::{Result, bail, quoted};
use crate::formats::{Request, Wanted};
use crate::table::fold;

/// The kinds of geometry in a layer.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Kinds {
    pub(super) points: bool,
    pub(super) lines: bool,
    pub(super) polygons: bool,
}

impl Kinds {
    const NOTHING: Self = Self { points: false, lines: false, polygons: false };
    pub(super) const POINTS: Self = Self { points: true, ..Self::NOTHING };
    pub(super) const LINES: Self = Self { lines: true, ..Self::NOTHING };
    pub(super) const POLYGONS: Self = Self { polygons: true, ..Self::NOTHING };

    fn in_words(self) -> String {
        let kinds = [(self.points, "points"), (self.lines, "lines"), (self.polygons, "polygons")];
        let kinds: Vec<&str> = kinds.iter().filter(|kind| kind.0).map(|kind| kind.1).collect();
        if kinds.is_empty() { "empty".into() } else { kinds.join(", ") }
    }
}

/// A layer that has not been read yet.
pub(super) struct LayerInfo {
    pub(super) name: String,
    pub(super) kinds: Kinds,
}

/// The places among `available` of the layers that the user names. Else of those whose geometry is
/// wanted, if that leaves at most one of lines and one of sites.
pub(super) fn choose(
    available: &[LayerInfo],
    &Request { path, layers: named, wanted, .. }: &Request<'_>,
    notes: &mut Vec<String>,
) -> Result<Vec<usize>> {
    let all = || 0..available.len();
    let list = |places: &[usize]| {
        let entry = |&at: &usize| {
            format!("{} ({})", quoted(&available[at].name), available[at].kinds.in_words())
        };
        let more = if places.len() > 20 { ", ..." } else { "" };
        places.iter().take(20).map(entry).collect::<Vec<_>>().join(", ") + more
    };
    let everything = || list(&Vec::from_iter(all()));
    if let Some(named) = named {
        let find = |name: &str| {
            let exact = all().find(|&at| available[at].name == name);
            exact.or_else(|| all().find(|&at| fold(&available[at].name) == fold(name)))
        };
        let several = || named.split(',').map(find).collect();
        let Some(mut chosen) = find(named).map(|at| vec![at]).or_else(several) else {
            bail!("there is no layer {}; the file has {}", quoted(named), everything())
        };
        chosen.sort_unstable();
        chosen.dedup();
        return Ok(chosen);
    }
    if available.len() == 1 {
        return Ok(vec![0]);
    }
    let having =
        |fits: fn(Kinds) -> bool| Vec::from_iter(all().filter(|&at| fits(available[at].kinds)));
    let (lines, sites) =
        (having(|kinds| kinds.lines), having(|kinds| kinds.points || kinds.polygons));
    let groups = match wanted {
        Wanted::Lines => vec![("lines", lines)],
        Wanted::Network if !lines.is_empty() => {
            vec![("lines", lines), ("sites", having(|kinds| kinds.points))]
        }
        Wanted::Network | Wanted::Sites => vec![("sites", sites)],
    };
    let mut chosen = Vec::new();
    for (what, rivals) in &groups {
        if let [first, _, ..] = rivals[..] {
            let example = format!("{}:{}", path.display(), available[first].name);
            bail!(
                "several layers could be the {what}: {}; name one, as in {example}",
                list(rivals)
            );
        }
        chosen.extend(rivals);
    }
    chosen.dedup();
    if chosen.is_empty() {
        bail!("no layer holds {}; the file has {}", groups[0].0, everything());
    }
    if wanted == Wanted::Network && chosen.len() < available.len() {
        notes.push(format!("of the layers {}, gsp read {}", everything(), list(&chosen)));
    }
    Ok(chosen)
}
