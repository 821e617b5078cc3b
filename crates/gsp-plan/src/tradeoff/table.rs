//! A curve as a table: for people, as CSV, as JSON, and on a page with its plot.

use std::borrow::Cow;
use std::fmt;

use gsp_core::NodeId;
use gsp_io::csv_field;
use gsp_map::Amounts;
use gsp_markup::html::{self, Scripts};
use gsp_markup::text::{counted, grouped};
use serde::Serialize;

use super::{Tradeoff, TradeoffPoint};
use crate::json::{self, Amount};
use crate::provenance::Provenance;
use crate::words::{name, percent};

const TITLES: [&str; 6] = ["Budget", "Cost", "Served", "Prizes won", "At most", "Gap"];
/// A page lists so many sites for a point, and folds more away.
const MOST_NAMES: usize = 12;
const KEYS: [&str; 6] = ["budget", "cost", "served", "prizes", "prize_bound", "gap"];

#[derive(Serialize)]
struct JsonCurve<'a> {
    format: u32,
    #[serde(flatten)]
    provenance: &'a Provenance,
    sparse_candidates: bool,
    notes: Vec<&'a String>,
    warnings: &'a [String],
    points: Vec<JsonPoint<'a>>,
}

#[derive(Serialize)]
struct JsonPoint<'a> {
    budget: Amount,
    cost: Amount,
    served: usize,
    prizes: Amount,
    prize_bound: Amount,
    gap: f64,
    unserved: Vec<Cow<'a, str>>,
    links: Vec<usize>,
}

impl Tradeoff {
    /// The table as CSV. The gap is a share of one.
    pub fn to_csv(&self) -> String {
        let row = |(at, point): (usize, &TradeoffPoint)| {
            let figures = self.cells(point, |gap| gap.to_string());
            let texts =
                [self.names(self.served(point)).join("; "), self.between(at).unwrap_or_default()];
            format!("{},{}\n", figures.join(","), texts.map(|text| csv_field(&text)).join(","))
        };
        let rows = String::from_iter(self.points.iter().enumerate().map(row));
        // Excel needs the mark to read names as UTF-8.
        let mark = if rows.is_ascii() { "" } else { "\u{feff}" };
        format!("{mark}{},served_sites,note\n{rows}", KEYS.join(","))
    }

    /// The table as JSON, with each point's unserved sites and the indices of its links.
    pub fn to_json(&self) -> String {
        let (input, instance) = (self.problem.input(), self.problem.instance());
        let point = |it: &TradeoffPoint| JsonPoint {
            budget: Amount(it.budget),
            cost: Amount(it.cost),
            served: instance.prizes().len() - it.unserved.len(),
            prizes: Amount(it.prizes),
            prize_bound: Amount(it.prize_bound),
            gap: it.gap(),
            unserved: it.unserved.iter().map(|&node| instance.node_name(node)).collect(),
            links: it.design.links().map(|link| input.index_in_file(link)).collect(),
        };
        json::to_string(&JsonCurve {
            format: 1,
            provenance: &self.problem.provenance,
            sparse_candidates: input.is_sparse(),
            notes: self.remarks.iter().chain(input.notes()).collect(),
            warnings: input.warnings(),
            points: self.points.iter().map(point).collect(),
        })
    }

    pub(super) fn to_html(&self) -> String {
        let row = |tag: &str, cells: [String; 6]| {
            format!("<tr>{}</tr>\n", cells.map(|cell| format!("<{tag}>{cell}</{tag}>")).concat())
        };
        let ([costs, prizes], input) = (self.amounts(), self.problem.input());
        let point = |(at, it): (usize, &TradeoffPoint)| {
            let won = prizes.nearest(it.prizes);
            let most = if it.gap() > 0.0 { prizes.at_most(it.prize_bound) } else { won.clone() };
            let (budget, cost) = (costs.at_most(it.budget), costs.nearest(it.cost));
            let figures = row(
                "td",
                [budget, cost, grouped(self.served(it).count()), won, most, percent(it.gap())],
            );
            format!(
                "<tbody>\n{figures}<tr><td colspan=\"6\">{}</td></tr>\n</tbody>\n",
                self.changes(at)
            )
        };
        let on_reading = |remarks: &[String]| {
            html::paragraphs(remarks.iter().map(|remark| format!("On reading: {remark}.")))
        };
        let rows: String = self.points.iter().enumerate().map(point).collect();
        let head = row("th", TITLES.map(String::from));
        let body = [
            format!("<div id=\"warnings\">{}</div>\n", on_reading(input.warnings())),
            self.to_svg(),
            html::paragraphs(self.notes()),
            format!("<table>\n<thead>{head}</thead>\n{rows}</table>\n"),
            html::preformatted(&self.problem.summary()),
            html::preformatted(&self.problem.concessions().unwrap_or_default()),
            on_reading(input.notes()),
            html::paragraphs(self.problem.provenance.sentences()),
        ];
        html::page(&self.title(), include_str!("style.css"), &body.concat(), Scripts::Forbidden)
    }

    /// Whom the point at this place serves that the one before does not, and the reverse, as HTML.
    fn changes(&self, at: usize) -> String {
        let point = &self.points[at];
        let earlier = at.checked_sub(1).map(|before| &self.points[before]);
        let is_new =
            |site: &NodeId| earlier.is_none_or(|it| it.unserved.binary_search(site).is_ok());
        let is_lost = |site: &NodeId| point.unserved.binary_search(site).is_ok();
        let lost = earlier.into_iter().flat_map(|it| self.served(it)).filter(is_lost);
        let lists = [
            (
                if earlier.is_some() { "Adds" } else { "Serves" },
                self.names(self.served(point).filter(is_new)),
            ),
            ("Drops", self.names(lost)),
        ];
        let sentence = |(verb, names): (&str, Vec<String>)| {
            let text = html::paragraphs([format!("{verb} {}.", names.join(", "))]);
            match names.len() {
                0 => String::new(),
                1..=MOST_NAMES => text,
                count => format!(
                    "<details><summary>{verb} {}</summary>{text}</details>",
                    counted(count, "site")
                ),
            }
        };
        lists.map(sentence).concat()
    }

    /// The optional sites that `point` serves.
    fn served(&self, point: &TradeoffPoint) -> impl Iterator<Item = NodeId> {
        let optional = self.problem.instance().prizes().iter().map(|prize| prize.0);
        optional.filter(|site| point.unserved.binary_search(site).is_err())
    }

    fn names(&self, sites: impl Iterator<Item = NodeId>) -> Vec<String> {
        sites.map(|site| name(self.problem.instance(), site)).collect()
    }

    /// What a budget between that at this place and the next could win, if that is more.
    fn between(&self, at: usize) -> Option<String> {
        let next =
            self.points.get(at + 1).filter(|next| next.prize_bound > self.points[at].prizes)?;
        Some(format!("a budget between this and the next may win more: up to {}", next.prize_bound))
    }

    /// How costs and how prizes are rounded.
    pub(super) fn amounts(&self) -> [Amounts; 2] {
        let costs = Amounts::of(self.points.iter().flat_map(|point| [point.budget, point.cost]));
        [costs, Amounts::of(self.points.iter().map(|point| point.prizes))]
    }

    pub(super) fn title(&self) -> String {
        match gsp_map::telling_name(self.problem.instance()) {
            None => "Prizes won against cost".to_owned(),
            Some(name) => format!("{name}: prizes won against cost"),
        }
    }

    fn notes(&self) -> impl Iterator<Item = String> {
        let proof = "No design within a budget wins more than \"At most\": that is proven.";
        let between =
            "A budget between two rows was not tried, and may win more than the lower row.";
        [proof, between].map(str::to_owned).into_iter().chain(self.remarks.iter().cloned())
    }

    /// Rows in which, set flush right, the decimal points of each column line up.
    fn aligned_rows(&self) -> Vec<[String; 6]> {
        let mut rows = Vec::from_iter(self.points.iter().map(|it| self.cells(it, percent)));
        let fraction = |cell: &str| cell.chars().skip_while(|&letter| letter != '.').count();
        for column in 0..TITLES.len() {
            let longest = rows.iter().map(|row| fraction(&row[column])).max().unwrap_or(0);
            for cell in rows.iter_mut().map(|row| &mut row[column]) {
                *cell += &" ".repeat(longest - fraction(cell));
            }
        }
        rows
    }

    fn cells(&self, point: &TradeoffPoint, gap: fn(f64) -> String) -> [String; 6] {
        let [budget, cost, prizes, bound] =
            [point.budget, point.cost, point.prizes, point.prize_bound].map(|it| it.to_string());
        [budget, cost, self.served(point).count().to_string(), prizes, bound, gap(point.gap())]
    }
}

impl fmt::Display for Tradeoff {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rows = self.aligned_rows();
        rows.insert(0, TITLES.map(String::from));
        writeln!(f, "{}", self.problem.summary())?;
        for row in &rows {
            for (column, cell) in row.iter().enumerate() {
                let width = rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
                write!(f, "  {cell:>width$}")?;
            }
            writeln!(f)?;
        }
        writeln!(f)?;
        self.notes().try_for_each(|note| writeln!(f, "{note}"))?;
        self.problem.concessions().map_or(Ok(()), |concessions| write!(f, "\n{concessions}"))
    }
}
