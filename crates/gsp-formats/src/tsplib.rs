//! TSPLIB 95, with its own rules for distance.

use std::collections::HashMap;

use gsp_geo::Point;

use crate::{Error, Result, bail, quoted};

const MAX_NODES: usize = 20_000_000;
/// The pairs of this many nodes are just within the limit of 50 million links.
const MAX_EXPLICIT_NODES: usize = 10_000;

type Place = [f64; 3];

/// Numbered nodes, and the distance between any two.
#[derive(Debug)]
pub struct Tsplib {
    /// Its `NAME`.
    pub name: String,
    /// Its `EDGE_WEIGHT_TYPE`, in capitals.
    pub rule: String,
    /// The number of nodes, at least one.
    pub dimension: usize,
    /// One for each node, or none. Longitude and latitude if the rule is `GEO`.
    pub positions: Vec<Point>,
    distances: Distances,
}

#[derive(Debug)]
enum Distances {
    /// The lower triangle without its diagonal, by rows.
    Explicit(Vec<f64>),
    Computed(Vec<Place>, fn(Place, Place) -> f64),
}

impl Tsplib {
    /// Whether the file lists the distances, rather than a rule for them.
    pub fn is_explicit(&self) -> bool {
        matches!(self.distances, Distances::Explicit(_))
    }

    /// The distance between two different nodes, counted from 0.
    pub fn distance(&self, one: usize, other: usize) -> f64 {
        match &self.distances {
            Distances::Explicit(weights) => weights[in_triangle(one, other)],
            Distances::Computed(places, rule) => rule(places[one], places[other]),
        }
    }
}

fn in_triangle(one: usize, other: usize) -> usize {
    let (low, high) = (one.min(other), one.max(other));
    high * (high - 1) / 2 + low
}

pub(crate) fn read(text: &str, notes: &mut Vec<String>) -> Result<Tsplib> {
    let file = File::parse(text)?;
    let dimension = file.dimension()?;
    let rule = file.required("EDGE_WEIGHT_TYPE")?.to_ascii_uppercase();
    if file.sections.contains_key("EDGE_DATA_SECTION") {
        bail!("EDGE_DATA_SECTION is not supported; list those links in a CSV file");
    }
    if file.sections.contains_key("FIXED_EDGES_SECTION") {
        notes.push("FIXED_EDGES_SECTION binds tours, and was skipped".into());
    }
    let places = file.places("NODE_COORD_SECTION", dimension, rule.ends_with("3D"))?;
    let drawn = file.places("DISPLAY_DATA_SECTION", dimension, false)?;
    let point = |&[x, y, _]: &Place| match &*rule {
        "GEO" => Point { x: degrees(y), y: degrees(x) },
        _ => Point { x, y },
    };
    let positions = places.as_ref().or(drawn.as_ref()).into_iter().flatten().map(point).collect();
    let distances = match places {
        _ if rule == "EXPLICIT" => Distances::Explicit(file.matrix(dimension)?),
        Some(places) => Distances::Computed(places, distance_rule(&rule)?),
        None => bail!("there is no NODE_COORD_SECTION; is the file cut short?"),
    };
    let name = file.values.get("NAME").copied().unwrap_or_default().to_owned();
    Ok(Tsplib { name, rule, dimension, positions, distances })
}

fn distance_rule(name: &str) -> Result<fn(Place, Place) -> f64> {
    fn gaps(a: Place, b: Place) -> impl Iterator<Item = f64> {
        (0..3).map(move |axis| (a[axis] - b[axis]).abs())
    }
    fn squared(a: Place, b: Place) -> f64 {
        gaps(a, b).map(|gap| gap * gap).sum()
    }
    Ok(match name {
        "EUC_2D" | "EUC_3D" => |a, b| squared(a, b).sqrt().round(),
        "CEIL_2D" => |a, b| squared(a, b).sqrt().ceil(),
        "ATT" => |a, b| (squared(a, b) / 10.0).sqrt().ceil(),
        "MAN_2D" | "MAN_3D" => |a, b| gaps(a, b).sum::<f64>().round(),
        "MAX_2D" | "MAX_3D" => |a, b| gaps(a, b).fold(0.0, f64::max).round(),
        "GEO" => geographical,
        _ => bail!("the EDGE_WEIGHT_TYPE {} is not supported; use EXPLICIT weights", quoted(name)),
    })
}

/// `DDD.MM`, degrees and minutes, as degrees.
fn degrees(value: f64) -> f64 {
    value.trunc() + 5.0 * value.fract() / 3.0
}

#[expect(clippy::approx_constant, reason = "the published distances rest on TSPLIB's short pi")]
fn geographical(a: Place, b: Place) -> f64 {
    let [lat_a, lon_a, lat_b, lon_b] =
        [a[0], a[1], b[0], b[1]].map(|value| 3.141592 * degrees(value) / 180.0);
    let (q1, q2, q3) = ((lon_a - lon_b).cos(), (lat_a - lat_b).cos(), (lat_a + lat_b).cos());
    let angle = (0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3)).clamp(-1.0, 1.0).acos();
    (6378.388 * angle + 1.0).trunc()
}

/// The specification's `KEY : value` lines, and the numbered lines of each data section.
#[derive(Default)]
struct File<'a> {
    values: HashMap<String, &'a str>,
    sections: HashMap<String, Vec<(usize, &'a str)>>,
}

impl<'a> File<'a> {
    fn parse(text: &'a str) -> Result<Self> {
        let mut file = Self::default();
        let mut section = None;
        for (number, line) in (1..).zip(text.lines().map(str::trim)) {
            if line.starts_with(char::is_alphabetic) {
                let (key, value) =
                    line.split_once(|c: char| c == ':' || c.is_whitespace()).unwrap_or((line, ""));
                let (key, value) =
                    (key.to_ascii_uppercase(), value.trim_start().trim_start_matches(':').trim());
                if key == "EOF" {
                    break;
                }
                section = if key.ends_with("_SECTION") {
                    Some(file.sections.entry(key).or_default())
                } else {
                    file.values.insert(key, value);
                    None
                };
            } else if !line.is_empty() && !line.starts_with('#') {
                let stray =
                    || Error::new("expected KEY : value, or the name of a section").at_line(number);
                section.as_mut().ok_or_else(stray)?.push((number, line));
            }
        }
        Ok(file)
    }

    fn required(&self, key: &str) -> Result<&'a str> {
        self.values
            .get(key)
            .copied()
            .ok_or_else(|| Error::new(format_args!("{key} is missing; add it")))
    }

    fn dimension(&self) -> Result<usize> {
        let text = self.required("DIMENSION")?;
        match text.parse() {
            Ok(count @ 1..=MAX_NODES) => Ok(count),
            _ => {
                bail!("DIMENSION must be from 1 to the limit of {MAX_NODES}, not {}", quoted(text))
            }
        }
    }

    /// The coordinates in `section`, by node. The third counts only if the places are `spatial`.
    fn places(&self, section: &str, count: usize, spatial: bool) -> Result<Option<Vec<Place>>> {
        let Some(lines) = self.sections.get(section) else { return Ok(None) };
        if lines.len() != count {
            bail!(
                "DIMENSION is {count}, but {section} lists {}; is the file cut short?",
                lines.len()
            );
        }
        let mut places = vec![None; count];
        for &(number, line) in lines {
            let mut words = line.split_whitespace();
            let node = words.next().and_then(|word| word.parse::<usize>().ok()?.checked_sub(1));
            let values: Option<Vec<f64>> =
                words.map(|word| word.parse().ok().filter(|v: &f64| v.abs() < 1e100)).collect();
            match (node.and_then(|node| places.get_mut(node)), values.as_deref(), spatial) {
                (Some(place @ None), Some(&[x, y] | &[x, y, _]), false) => {
                    *place = Some([x, y, 0.0])
                }
                (Some(place @ None), Some(&[x, y, z]), true) => *place = Some([x, y, z]),
                _ => {
                    let message = format!(
                        "expected a new node's number, from 1 to {count}, and its coordinates"
                    );
                    return Err(Error::new(message).at_line(number));
                }
            }
        }
        Ok(places.into_iter().collect())
    }

    /// The explicit weights, as a lower triangle.
    fn matrix(&self, count: usize) -> Result<Vec<f64>> {
        if count > MAX_EXPLICIT_NODES {
            bail!("a matrix of {count} nodes is over the limit of {MAX_EXPLICIT_NODES}");
        }
        let layout = self.required("EDGE_WEIGHT_FORMAT")?.to_ascii_uppercase();
        // A symmetric matrix's upper triangle by columns is its lower triangle by rows.
        let columns: fn(usize, usize) -> std::ops::Range<usize> = match layout.as_str() {
            "FULL_MATRIX" => |_, count| 0..count,
            "UPPER_ROW" | "LOWER_COL" => |row, count| row + 1..count,
            "LOWER_ROW" | "UPPER_COL" => |row, _| 0..row,
            "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => |row, count| row..count,
            "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => |row, _| 0..row + 1,
            _ => bail!("{} is not an EDGE_WEIGHT_FORMAT of TSPLIB", quoted(&layout)),
        };
        let lines = self.sections.get("EDGE_WEIGHT_SECTION").into_iter().flatten();
        let words = lines
            .flat_map(|&(number, line)| line.split_whitespace().map(move |word| (number, word)));
        let (wanted, found) =
            ((0..count).map(|row| columns(row, count).len()).sum::<usize>(), words.clone().count());
        if wanted != found {
            bail!(
                "a {layout} of DIMENSION {count} has {wanted} weights, \
                 but EDGE_WEIGHT_SECTION lists {found}"
            );
        }
        let mut weights = vec![None; count * (count - 1) / 2];
        let cells = (0..count).flat_map(|row| columns(row, count).map(move |column| (row, column)));
        for ((row, column), (number, word)) in cells.zip(words).filter(|(at, _)| at.0 != at.1) {
            let fault = match word.parse().ok().filter(|x: &f64| x.is_finite() && *x >= 0.0) {
                None => "a weight must be a number, and not negative",
                Some(own) if *weights[in_triangle(row, column)].get_or_insert(own) != own => {
                    "the matrix is not symmetric, but a link has one cost both ways"
                }
                Some(_) => continue,
            };
            return Err(Error::new(format_args!("{}: {fault}", quoted(word))).at_line(number));
        }
        Ok(weights.into_iter().flatten().collect())
    }
}
