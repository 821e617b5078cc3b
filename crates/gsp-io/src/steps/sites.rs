//! From a table to sites.

use gsp_core::{Cost, Point, Surface};
use gsp_formats::{Dialect, Row, Table};

use crate::context::Context;
use crate::error::{Result, bail, quoted};
use crate::geography::Feature;
use crate::network::{Loads, Network, Site};
use crate::table::{Columns, Kind, Numbers, Role, column_titled, degrees, is_missing, words};
use crate::units::{Length, Unit};

/// Adds a site for each row of `table`, which may list one twice.
pub(crate) fn add(table: &Table, network: &mut Network, cx: &mut Context<'_>) -> Result<()> {
    let sites = placed(table, network, cx)?;
    let is_sheet = table.dialect() != Dialect::Graph;
    network.sites.reserve(sites.len());
    let (mut repeats, mut namesake) = (Vec::new(), None);
    for (site, row) in sites.into_iter().zip(table.rows()) {
        let twin = match &site.id {
            Some(id) => network.sites.with_id(id),
            None => is_sheet.then(|| network.sites.with_name(&site.name)).flatten(),
        };
        match twin.map(|twin| &mut network.sites[twin]) {
            // Counted twice, one site would be its own second route.
            Some(twin)
                if is_sheet && (&twin.name, twin.position) == (&site.name, site.position) =>
            {
                check_agreement(twin, &site).map_err(|error| error.at(row.place()))?;
                twin.absorb(&site);
                repeats.push(row);
            }
            Some(Site { id: Some(id), .. }) if site.id.is_some() => {
                return Err(
                    row.fault(format_args!("the id {} is taken; ids must differ", quoted(id)))
                );
            }
            twin => {
                namesake = namesake.or(twin.map(|twin| (row, quoted(&twin.name))));
                network.sites.push(site);
            }
        }
    }
    cx.notes.extend(namesake.map(|(row, name)| {
        let place = row.place();
        format!(
            "{place}: another site is also called {name}, but lies elsewhere; they count as two"
        )
    }));
    cx.notes.extend(repeats.first().map(|first| {
        let (count, place) = (repeats.len(), first.place());
        format!("rows that repeat a site were merged with it: {count} in all, the first at {place}")
    }));
    Ok(())
}

/// Two rows for one site may be two customers or one, so their amounts must not differ.
pub(super) fn check_agreement(one: &Site, other: &Site) -> Result<()> {
    let amounts = |site: &Site| {
        [site.prize, site.loads().demand, site.max_route.as_ref().map(|it| it.amount)]
    };
    for (what, pair) in
        ["prize", "demand", "max_route"].iter().zip(amounts(one).into_iter().zip(amounts(other)))
    {
        if let (Some(first), Some(second)) = pair
            && first != second
        {
            bail!(
                "{} is listed twice, with a {what} of {first} and of {second}; \
                 keep one row, with the right {what}",
                quoted(&other.name)
            );
        }
    }
    Ok(())
}

/// The site of each row, at its coordinates. These set the surface of `network`, which keeps the
/// columns that a GIS file would lose.
pub(super) fn placed(
    table: &Table,
    network: &mut Network,
    cx: &mut Context<'_>,
) -> Result<Vec<Site>> {
    let columns = cx.columns(table, Kind::Sites);
    let is_sheet = table.dialect() != Dialect::Graph;
    let axes = Axes::of(&columns, [Role::Lon, Role::Lat, Role::X, Role::Y], cx)?;
    if axes.is_none() && is_sheet && columns.get(Role::Lat).or(columns.get(Role::Lon)).is_some() {
        let lacking = if columns.get(Role::Lat).is_none() { Role::Lat } else { Role::Lon };
        bail!(
            "sites need both lat and lon, but the columns are {}; name the other with {}",
            table.listed_titles(),
            lacking.option("TITLE")
        );
    }
    let labels = labels(&columns);
    let mut sites = read(&columns, labels, network, cx)?;
    if let Some(row) = table.rows().zip(&sites).find(|it| it.1.anonymous && labels != [None; 2]) {
        return Err(row.0.fault("the site has no name; give it one or delete the row"));
    }
    let Some(axes) = axes else { return Ok(sites) };
    (network.surface, network.axis_unit) = (axes.surface, axes.unit());
    let written = Role::OF_SITES.map(|it| columns.get(it));
    let is_lost = |column: usize| {
        let is_written = written.contains(&Some(column)) || labels[1] == Some(column);
        !is_written && !axes.columns.contains(&column) && !table.title(column).is_empty()
    };
    let layer = (is_sheet && (0..table.titles().len()).any(is_lost))
        .then(|| network.geography.keep(table.with_columns(is_lost).into()));
    for ((site, row), index) in sites.iter_mut().zip(table.rows()).zip(0..) {
        site.position = axes.read(row)?;
        site.place = site.position.is_none().then(|| row.place().into());
        site.feature = layer.map(|layer| Feature { layer, row: index });
    }
    Ok(sites)
}

/// The columns of the id and the name. Names may stand under any title, such as `Hospital`, if they
/// come first; so may ids, such as `school_id` beside a `school_name`.
fn labels(columns: &Columns<'_>) -> [Option<usize>; 2] {
    let (table, [id, name]) = (columns.table, [Role::Id, Role::Name].map(|it| columns.get(it)));
    let first = table.titles().iter().position(|title| !title.is_empty());
    let first = first.filter(|&first| id.is_none() && columns.spare().any(|it| it == first));
    let stem = first.map(|first| words(table.title(first)).concat());
    let stem = stem.as_ref().and_then(|title| title.strip_suffix("id"));
    match stem.and_then(|stem| column_titled(table.titles(), &format!("{stem}name"))) {
        Some(paired) if table.dialect() != Dialect::Graph => [first, name.or(Some(paired))],
        _ => [id, name.or(first)],
    }
}

/// The site of each row, without its position. One without a name goes by its row's number.
pub(super) fn read(
    columns: &Columns<'_>,
    [id, name]: [Option<usize>; 2],
    network: &mut Network,
    cx: &mut Context<'_>,
) -> Result<Vec<Site>> {
    let (levels, prizes) = (cx.numbers(columns, Role::Paths)?, cx.numbers(columns, Role::Prize)?);
    let (limits, shares) =
        (cx.numbers(columns, Role::MaxRoute)?, cx.numbers(columns, Role::Availability)?);
    let unit = limits.as_ref().and_then(Numbers::unit);
    let says_source = |text: &str| text.eq_ignore_ascii_case("source");
    let kinds = columns.get(Role::Source);
    let kinds =
        kinds.filter(|&it| columns.table.rows().filter_map(|row| row.get(it)).any(says_source));
    let mut sites = Vec::with_capacity(columns.table.len());
    for (number, row) in (1..).zip(columns.table.rows()) {
        let id = columns.name(row, id)?;
        let name = columns.name(row, name)?.or(id);
        let level = levels.as_ref().map_or(Ok(None), |it| it.count(row, Role::Paths))?;
        let terminal = columns.flag(row, Role::Terminal)?;
        let site = Site {
            anonymous: name.is_none(),
            id: id.map(Box::from),
            level: level.unwrap_or(0),
            terminal: terminal == Some(true),
            states_needs: level.is_some() || terminal.is_some(),
            prize: prizes.as_ref().map_or(Ok(None), |it| it.amount(row, "prize"))?,
            max_route: limits
                .as_ref()
                .map_or(Ok(None), |it| it.quantity(row, Role::MaxRoute))?
                .map(|amount| Box::new(Length { amount, unit })),
            availability: shares.as_ref().map_or(Ok(None), |it| it.availability(row))?,
            leaf: columns.flag(row, Role::Leaf)? == Some(true),
            source: match kinds {
                Some(column) => row.get(column).is_some_and(says_source),
                None => columns.flag(row, Role::Source)? == Some(true),
            },
            ..Site::named(name.map_or_else(|| number.to_string(), str::to_owned))
        };
        if site.terminal && site.prize == Some(Cost::ZERO) && !network.literal {
            return Err(row.fault(format_args!(
                "a terminal with a prize of 0 may be required, or optional and worth nothing; \
                 leave its prize empty to require it, or use {}",
                Role::Terminal.option("")
            )));
        }
        sites.push(site);
    }
    if let Err(fault) = read_loads(columns, &mut sites, cx) {
        network.load_fault.get_or_insert(cx.in_this_file(fault));
    }
    if let Some(levels) = levels.filter(|_| columns.is_doubtful(Role::Paths)) {
        check_levels(&levels, columns, &sites, cx)?;
    }
    cx.notes.extend(columns.report_spare(&[id, name])?);
    Ok(sites)
}

fn read_loads(columns: &Columns<'_>, sites: &mut [Site], cx: &Context<'_>) -> Result<()> {
    let roles = [Role::Demand, Role::OpeningCost, Role::Capacity, Role::Feeders];
    let [demand, opening, capacity, feeders] = roles.map(|role| cx.numbers(columns, role));
    let (demand, opening, capacity, feeders) = (demand?, opening?, capacity?, feeders?);
    for (site, row) in sites.iter_mut().zip(columns.table.rows()) {
        let amount = |numbers: &Option<Numbers<'_>>, role| {
            numbers.as_ref().map_or(Ok(None), |numbers| numbers.quantity(row, role))
        };
        let loads = Loads {
            demand: amount(&demand, Role::Demand)?,
            opening_cost: amount(&opening, Role::OpeningCost)?,
            capacity: amount(&capacity, Role::Capacity)?,
            feeders: feeders.as_ref().map_or(Ok(None), |it| it.count(row, Role::Feeders))?,
        };
        site.loads = loads.or(Loads::default());
    }
    Ok(())
}

/// A `level` may be a floor. It counts paths where nothing else asks for any, or where the table
/// says nothing else; otherwise it must not matter which it is.
fn check_levels(
    levels: &Numbers<'_>,
    columns: &Columns<'_>,
    sites: &[Site],
    cx: &mut Context<'_>,
) -> Result<()> {
    let (options, title) = (cx.options, levels.title());
    let matters = |site: &Site| match (&options.streets, options.paths, &options.sources) {
        (_, Some(_), _) => site.level == 0,
        (Some(_), ..) => site.level != 1,
        (.., Some(_)) => site.level == 0 && site.states_needs,
        _ => false,
    };
    let is_bare = columns.table.titles().len() <= 2;
    let (on, off) = (Role::Paths.option(title), Role::Paths.option(""));
    let title = quoted(title);
    if options.terminals.is_none() && !is_bare && sites.iter().any(|it| !it.source && matters(it)) {
        bail!(
            "column {title} may be the number of paths that a site needs, or something else such \
             as a floor; use {on} if it is the paths, and {off} if it is not"
        );
    }
    cx.note(format!("column {title} is the paths that a site needs; {off} switches it off"));
    Ok(())
}

/// Two columns that place something.
pub(super) struct Axes<'t> {
    pub(super) surface: Surface,
    columns: [usize; 2],
    /// None for degrees.
    numbers: Option<[Numbers<'t>; 2]>,
}

impl<'t> Axes<'t> {
    /// From the roles of the longitude, the latitude, x and y.
    pub(super) fn of(
        columns: &Columns<'t>,
        [lon, lat, x, y]: [Role; 4],
        cx: &Context<'_>,
    ) -> Result<Option<Self>> {
        if let Some(columns) = columns.both([lon, lat]) {
            return Ok(Some(Self { surface: Surface::Earth, columns, numbers: None }));
        }
        let Some(both) = columns.both([x, y]) else { return Ok(None) };
        let [x, y] = both.map(|column| cx.numbers_in(columns.table, column));
        Ok(Some(Self { surface: Surface::Plane, columns: both, numbers: Some([x?, y?]) }))
    }

    /// The unit of length that both columns name.
    pub(super) fn unit(&self) -> Option<Unit> {
        let [x, y] = self.numbers.as_ref()?;
        x.unit().filter(|&unit| Some(unit) == y.unit())
    }

    pub(super) fn read(&self, row: Row<'t>) -> Result<Option<Point>> {
        match [self.coordinate(row, 0)?, self.coordinate(row, 1)?] {
            [Some(x), Some(y)] => Ok(Some(Point { x, y })),
            [None, None] => Ok(None),
            [x, _] => {
                let empty = self.columns[usize::from(x.is_some())];
                Err(row.fault_in(empty, "the coordinate is missing; fill it in"))
            }
        }
    }

    fn coordinate(&self, row: Row<'t>, axis: usize) -> Result<Option<f64>> {
        if let Some(numbers) = &self.numbers {
            return numbers[axis].float(row);
        }
        let column = self.columns[axis];
        let Some(text) = row.get(column).filter(|text| !is_missing(text)) else { return Ok(None) };
        let (what, limit, hemispheres) =
            [("longitude", 360.0, ["E", "WO"]), ("latitude", 90.0, ["N", "S"])][axis];
        degrees(text, hemispheres).filter(|value| value.abs() <= limit).map(Some).ok_or_else(|| {
            let fault = format!("{} is not a {what} in degrees", quoted(text));
            let cure = "are the columns swapped, or are they x and y?";
            row.fault_in(column, format_args!("{fault}; {cure}"))
        })
    }
}

/// A geocoder that fails answers 0, 0, which is at sea, over four degrees from any land.
pub(crate) fn refuse_null_island(network: &Network) -> Result<()> {
    let origin = Point { x: 0.0, y: 0.0 };
    let mut others = network.placed_sites().map(|(_, at)| at).filter(|&at| at != origin);
    let is_real = others.clone().any(|at| at.x.fract() != 0.0 || at.y.fract() != 0.0);
    let lost = network.sites.those(|site| site.position == Some(origin));
    if network.surface == Surface::Earth
        && (is_real && !network.literal && !lost.is_empty())
        && others.all(|at| at.x.hypot(at.y) > 4.0)
    {
        bail!(
            "the latitude and longitude of {} are 0, far from all other sites, as after a failed \
             lookup; correct them, or write 0.000001 if that is the place",
            network.sites.listed(&lost)
        );
    }
    Ok(())
}
