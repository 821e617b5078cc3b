//! A selection of pairs against all of them, on inputs that are small enough for both.

use gsp_core::Rng;
use rand::{RngExt, SeedableRng};

use crate::{Budget, Error, InputOptions, Problem, Search};

const SITES: usize = 18;

/// Sites in towns of different sizes, on the plane, on a grid or over a continent. `cell` fills the
/// column `title`.
fn sites(seed: u64, title: &str, cell: fn(usize, &mut Rng) -> String) -> String {
    let mut rng = Rng::seed_from_u64(seed);
    let mut spot = |size: f64| [(); 2].map(|()| rng.random_range(0.0..size));
    let towns = [(spot(30.0), 30.0), (spot(60.0), 8.0), (spot(60.0), 2.0)];
    let places = Vec::from_iter((0..SITES).map(|site| {
        let (corner, size) = towns[site % (1 + seed as usize % towns.len())];
        let offset = spot(size);
        [0, 1]
            .map(|axis| corner[axis] + offset[axis])
            .map(|it| if seed % 4 == 1 { it.round() } else { it })
    }));
    let axes = if seed % 4 == 2 { "lon,lat" } else { "x,y" };
    let row =
        |(site, [x, y]): (usize, [f64; 2])| format!("s{site},{x},{y},{}\n", cell(site, &mut rng));
    format!("name,{axes},{title}\n{}", String::from_iter(places.into_iter().enumerate().map(row)))
}

fn problem(sites: &str, settings: &str, all_pairs_up_to: usize) -> Problem {
    let wall = "WKT\n\"LINESTRING (25.5 15.5, 26.5 50.5)\"\n";
    let options = InputOptions::new().with_contents("sites.csv", sites.as_bytes());
    let mut options = options.with_contents("wall.csv", wall.as_bytes());
    options = options.with_contents("built.csv", b"from,to\ns1,s7\ns4,s9\n");
    options = options.with_contents("pairs.csv", b"from,to,paths\ns0,s5,1\ns2,s9,1\n");
    for (name, value) in settings.split(' ').filter_map(|it| it.split_once('=')) {
        options = match value.parse::<f64>() {
            Ok(number) => options.with(name, number).unwrap(),
            Err(_) => options.with(name, value).unwrap(),
        };
    }
    options.reader.all_pairs_up_to(all_pairs_up_to).crs(if sites.contains("lon") {
        "EPSG:4326"
    } else {
        "plane"
    });
    Problem::read("sites.csv", &options).unwrap()
}

/// Holds each claim about the selection against a design among all pairs. Returns the widest gap
/// between the two.
fn widest_gap(settings: &str, title: &str, cell: fn(usize, &mut Rng) -> String) -> f64 {
    let search = Search::new().with_budget(Budget::new().with_iterations(60)).with_threads(1);
    let gap = |seed| {
        let sites = sites(seed, title, cell);
        let [some, all] = [0, SITES].map(|most| problem(&sites, settings, most).solve(&search));
        match (some, all) {
            (Ok(some), Ok(all)) => {
                let (bound, best) = (some.outcome().lower_bound, all.outcome().objective);
                // A chain of links that lie in line may be rounded down further than one link.
                let excess = bound.unwrap_or_default().saturating_sub(best).to_f64();
                assert!(
                    excess <= 1e-7 * best.to_f64(),
                    "{settings}, seed {seed}: {bound:?} > {best}"
                );
                1.0 - (bound.unwrap_or_default().to_f64() + 1e-9) / (best.to_f64() + 1e-9)
            }
            (Err(Error::Infeasible(none)), all) => {
                assert!(!(none.is_proven() && all.is_ok()), "{settings}, seed {seed}: {none}");
                f64::from(u8::from(all.is_ok()))
            }
            (some, all) => panic!("{settings}, seed {seed}: {:?}", some.and(all).err()),
        }
    };
    (0..8).map(gap).fold(0.0, f64::max)
}

fn every(step: usize, site: usize) -> String {
    u8::from(site.is_multiple_of(step)).to_string()
}

fn prize(site: usize, rng: &mut Rng) -> String {
    if site == 0 { String::new() } else { (1u32 << rng.random_range(0..12)).to_string() }
}

#[test]
fn trees_are_proven_for_all_pairs() {
    let cells: [fn(usize, &mut Rng) -> String; 3] =
        [|_, _| "1".into(), |site, _| every(3, site), |site, _| every(6, site)];
    for cell in cells {
        for settings in
            ["paths=1", "paths=1 sources=s1,s2 detour=1.3", "paths=1 existing=built.csv"]
        {
            assert!(widest_gap(settings, "terminal", cell) < 1e-7, "{settings}");
        }
    }
    assert!(widest_gap("requirements=pairs.csv", "remark", |_, _| "".into()) < 1e-7);
    assert!(widest_gap("sources=s0 rate=0.004", "prize", prize) < 1e-7);
    assert!(widest_gap("rate=9", "prize", prize) < 1e-7);
}

#[test]
fn under_a_budget_no_prize_pays_for_a_way_round() {
    for seed in 0..8 {
        let sites = sites(seed, "prize", prize);
        let [free, bound] =
            ["", "budget=50"].map(|it| problem(&sites, &format!("sources=s0 {it}"), 0));
        assert!(bound.input().has_enough_links(bound.instance()));
        assert!(!free.input().has_enough_links(free.with_budget(50.into()).instance()));
    }
}

#[test]
fn rings_have_a_close_bound_for_all_pairs() {
    for settings in ["paths=2", "paths=2 disjoint=node", "paths=2 sources=s3,s4 rate=7"] {
        assert!(widest_gap(settings, "terminal", |_, _| "1".into()) < 0.05, "{settings}");
        assert!(widest_gap(settings, "terminal", |site, _| every(2, site)) < 0.05, "{settings}");
    }
}

#[test]
fn nothing_else_claims_more_than_holds_for_all_pairs() {
    for settings in [
        "paths=3",
        "paths=2 existing=built.csv",
        "paths=1 avoid=wall.csv",
        "paths=2 avoid=wall.csv",
        "sources=s0 load_rate=0.2",
        "sources=s0 max_hops=2",
        "sources=s0 max_route=45",
        "paths=1 budget=100",
    ] {
        assert!(widest_gap(settings, "terminal", |_, _| "1".into()) < 1.0, "{settings}");
    }
    assert!(widest_gap("sources=s0 budget=50", "prize", prize) < 1.0);
    assert!(widest_gap("paths=1", "leaf", |site, _| u8::from(site > 2).to_string()) < 1.0);
    assert!(widest_gap("", "paths", |site, _| (site % 3).to_string()) < 1.0);
}

#[test]
fn too_few_candidates_prove_nothing() {
    let verdict =
        |settings| problem(&sites(0, "terminal", |_, _| "1".into()), settings, 0).inspect();
    assert!(verdict("paths=1 max_hops=1").to_string().contains("unknown: "));
    assert!(verdict("sources=s0 max_route=1").to_string().contains("infeasible: "));
}
