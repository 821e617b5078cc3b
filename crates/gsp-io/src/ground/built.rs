//! What is already built, from a file of its own.

use std::collections::HashMap;

use gsp_core::{Availability, Cost, Link, NodeId, Point, Use};
use gsp_formats::Row;
use gsp_geo::Locator;

use crate::context::Context;
use crate::error::{Result, bail, quoted};
use crate::geography::Feature;
use crate::load::{Contents, Wanted};
use crate::network::{Lines, Network, Site};
use crate::steps::marks::Mark;
use crate::steps::{drawn, ends, features};
use crate::table::{Columns, Kind, Role, Standing, column_titled, is_missing, standing};
use crate::units::{Length, Unit};

/// A built line is the candidate between its ends if their lengths differ by less than this share.
const SAME_LENGTH: f64 = 0.02;

/// A link that is built.
pub(crate) struct Built {
    ends: [NodeId; 2],
    /// Empty for a row of a table.
    shape: Vec<Point>,
    feature: Option<Feature>,
    said: Said,
}

/// What the row of a built link says.
#[derive(Clone, Copy)]
struct Said {
    /// It tells parallel candidates apart.
    cost: Option<Cost>,
    length: Option<f64>,
    availability: Option<Availability>,
}

/// The links in the file of `existing`, and its lines if streets are to take those.
pub(crate) fn read_built(
    network: &mut Network,
    cx: &mut Context<'_>,
) -> Result<(Vec<Built>, Option<Lines>)> {
    let Some(path) = &cx.options.existing else { return Ok(Default::default()) };
    let along_streets = cx.options.streets.is_some();
    cx.in_file(path, |cx| match cx.load(path, Wanted::Lines)? {
        Contents::Layers(layers) => match features::take(layers, Wanted::Lines, network, cx)?.lines
        {
            lines if lines.shapes.is_empty() => bail!("{EXPECTED}"),
            lines if along_streets => Ok((Vec::new(), Some(lines))),
            lines => Ok((between_sites(&lines, network, cx)?, None)),
        },
        Contents::Document(ref document) if let Some(table) = &document.links => {
            let mut table = table.with_columns(|_| true);
            let marks = marks(&cx.columns(&table, Kind::Links), cx)?;
            table.retain_rows(|row| marks[row].is_some());
            let columns = cx.columns(&table, Kind::Links);
            let all = match ends::known(&columns, &mut network.sites) {
                Err(error) if along_streets => bail!(
                    "{error}. A table cannot name the junctions of streets; \
                     give what is built as lines, such as a design saved as .gpkg"
                ),
                all => all?.into_iter().zip(said(&columns, network.length_unit, cx)?),
            };
            Ok((
                all.map(|(ends, said)| Built { ends, shape: Vec::new(), feature: None, said })
                    .collect(),
                None,
            ))
        }
        _ => bail!("{EXPECTED}"),
    })
}

/// The marks of the rows that are built. All of an earlier design is, though it says `existing: no`
/// of what it was to build.
pub(super) fn marks(columns: &Columns<'_>, cx: &mut Context<'_>) -> Result<Vec<Option<Mark>>> {
    let table = columns.table;
    let is_design =
        ["index", "from", "to", "existing"].iter().all(|it| table.column_called(it).is_some());
    // A status that calls nothing built has no role among candidates.
    let titled = column_titled(table.titles(), "status");
    let status = columns.get(Role::Existing).or(columns.get(Role::Status)).or(titled);
    let status = status.filter(|_| !is_design && !columns.is_off(Role::Existing));
    let shares = cx.numbers(columns, Role::Availability)?;
    let mark = |row| {
        let availability = shares.as_ref().map_or(Ok(None), |it| it.availability(row))?;
        let said = Row::get(row, status).filter(|text| !is_missing(text)).and_then(standing);
        let mark = Mark {
            safe: columns.flag(row, Role::Safe)? == Some(true),
            availability,
            ..Mark::BUILT
        };
        Ok(matches!(said, None | Some(Standing::Built | Standing::Active)).then_some(mark))
    };
    let marks: Vec<_> = table.rows().map(mark).collect::<Result<_>>()?;
    let unbuilt = marks.iter().filter(|mark| mark.is_none()).count();
    if let Some(column) = status.filter(|_| unbuilt > 0) {
        let title = quoted(table.title(column));
        cx.note(format!("links that column {title} says are not built were left out: {unbuilt}"));
    }
    Ok(marks)
}

/// Of each row, with lengths in `unit`. A cost or a length that cannot be read is left out.
fn said(columns: &Columns<'_>, unit: Option<Unit>, cx: &Context<'_>) -> Result<Vec<Said>> {
    let [costs, lengths] =
        [Role::Cost, Role::Length].map(|role| cx.numbers(columns, role).ok().flatten());
    let shares = cx.numbers(columns, Role::Availability)?;
    let length = |row| {
        let (amount, own) =
            (lengths.as_ref()?.amount(row, "length").ok()??, lengths.as_ref()?.unit());
        Some(Length { amount, unit: own.or(unit) }.in_unit(unit).ok()?.to_f64())
    };
    let said = |row| {
        let cost = costs.as_ref().and_then(|it| it.amount(row, "cost").ok()?);
        let availability = shares.as_ref().map_or(Ok(None), |it| it.availability(row))?;
        Ok(Said { cost, length: length(row), availability })
    };
    columns.table.rows().map(said).collect()
}

const EXPECTED: &str = "expected what is built: lines, or a table with the columns from and to";

/// The parts of `lines` between the sites that they end at or pass through.
fn between_sites(lines: &Lines, network: &mut Network, cx: &mut Context<'_>) -> Result<Vec<Built>> {
    let (columns, sites) =
        (cx.attributes(&lines.table, Kind::Links, lines.is_own), network.sites.len());
    let junction = Site { junction: true, ..Site::default() };
    let (ends, _) = drawn::ends(lines, &columns, &junction, network, cx)?;
    if let added @ 1.. = network.sites.len() - sites {
        cx.note(format!("ends of existing lines that touch no site became junctions: {added}"));
    }
    let locator = Locator::of_points(&network.ruler(), network.placed_sites());
    let (snap, mut built) = (network.snap(cx.options), Vec::new());
    let all = lines.shapes.iter().zip(ends).zip(&lines.features).zip(marks(&columns, cx)?);
    let all =
        all.zip(said(&columns, network.length_unit, cx)?).filter(|((_, mark), _)| mark.is_some());
    for ((((shape, [mut from, to]), &feature), _), said) in all {
        let (feature, mut start) = (Some(feature), 0);
        for vertex in 1..shape.len().saturating_sub(1) {
            let passed = locator.within(shape[vertex], snap).first().map(|it| NodeId::new(it.item));
            if let Some(node) = passed.filter(|&node| node != from && node != to) {
                built.push(Built {
                    ends: [from, node],
                    shape: shape[start..=vertex].to_vec(),
                    feature,
                    said,
                });
                (from, start) = (node, vertex);
            }
        }
        built.push(Built { ends: [from, to], shape: shape[start..].to_vec(), feature, said });
    }
    Ok(built)
}

/// Marks the candidates that are `built`, and adds the built links that are no candidates.
pub(crate) fn add_built(
    built: &[Built],
    network: &mut Network,
    cx: &mut Context<'_>,
) -> Result<()> {
    if built.is_empty() {
        return Ok(());
    }
    let key = |[from, to]: [NodeId; 2]| [from.min(to), from.max(to)];
    let mut between =
        HashMap::<_, Vec<usize>>::from_iter(built.iter().map(|it| (key(it.ends), Vec::new())));
    for (place, link) in network.links.iter().enumerate() {
        between.entry(key([link.from, link.to])).and_modify(|places| places.push(place));
    }
    let (listed, mut guesses) = (network.links.len(), Vec::new());
    for Built { ends, shape, feature, said: Said { cost, length: stated, availability } } in
        built.iter().filter(|link| link.ends[0] != link.ends[1])
    {
        let (places, length) = (between.entry(key(*ends)).or_default(), network.length(shape));
        let is_same = |&place: &usize| {
            let drawn = network.shape(place).filter(|_| !shape.is_empty());
            drawn.is_none_or(|drawn| (network.length(drawn) - length).abs() <= SAME_LENGTH * length)
        };
        let rank = |&place: &usize| {
            let link = &network.links[place];
            (!link.is_existing(), Some(link.listed_cost) != *cost, link.listed_cost)
        };
        let same = places.iter().copied().filter(is_same).min_by_key(rank);
        let is_guess = |place: &usize| {
            matches!(rank(place), (true, true, _)) && network.shape(*place).is_none()
        };
        guesses.extend(same.filter(is_guess));
        places.retain(|&place| Some(place) != same);
        let place = same.unwrap_or(network.links.len());
        network.links.extend(
            same.is_none()
                .then(|| Link { length: *stated, ..Link::new(ends[0], ends[1], Cost::ZERO) }),
        );
        if same.is_none()
            && shape.is_empty()
            && stated.is_none()
            && network.ends(&network.links[place]).is_none()
            && cx.options.counts_on_lengths()
        {
            let ends = ends.map(|end| quoted(&network.sites[end].name)).join(" and ");
            bail!("what is built between {ends} has no length; give it in a column `length`");
        }
        let link = &mut network.links[place];
        (link.usage, link.availability) = (Use::Existing, availability.or(link.availability));
        if !shape.is_empty() && (network.is_open || same.is_none()) {
            ([link.from, link.to], link.length) = (*ends, Some(length));
            network.draw(place, *ends, shape, *feature);
        }
    }
    for Link { from, to, listed_cost, .. } in guesses.into_iter().map(|place| network.links[place])
    {
        if between[&key([from, to])]
            .iter()
            .any(|&left| network.links[left].listed_cost != listed_cost)
        {
            bail!(
                "what is built between {} could be any of several parallel candidates; \
                 give its cost in a column `cost`, or mark it in the input's column `existing`",
                [from, to].map(|end| quoted(&network.sites[end].name)).join(" and ")
            );
        }
    }
    let (count, added) = (built.len(), network.links.len() - listed);
    cx.note(format!(
        "links that are built: {count}, of which {added} were not among the candidates"
    ));
    Ok(())
}
