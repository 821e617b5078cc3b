//! The runs as efficiencies, and the groups in which a report looks at them.

use std::collections::BTreeMap;

use gsp_experiment::stats::Summary;
use gsp_experiment::{Manifest, PublishedRow, Results, SizeUnit, StoredRun};
use gsp_markup::chart::{Look, Strip};
use gsp_markup::svg::MUTED;

use crate::table::{Cell, Matrix};

/// At most so many instances get figures and tests of their own.
const MOST_FEATURED: usize = 12;

/// Instances and algorithms go by their indices in the manifest.
pub(super) struct Scores<'a> {
    pub(super) results: &'a Results,
    pub(super) manifest: &'a Manifest,
    /// The algorithms that have any run, the highest mean efficiency first.
    pub(super) ranking: Vec<usize>,
    /// The instances on which all of those have a run.
    pub(super) common: Vec<usize>,
    /// The series with several sizes or with published figures.
    pub(super) families: Vec<Family<'a>>,
    /// The decimal places that tell this experiment's efficiencies apart.
    pub(super) places: usize,
    /// For each instance, its optimum or else its best known cost.
    references: Vec<f64>,
    /// For each instance and algorithm, the efficiencies of its runs.
    samples: Vec<Vec<Option<Summary>>>,
}

pub(super) struct Family<'a> {
    pub(super) name: &'a str,
    pub(super) unit: SizeUnit,
    /// The instances of each size.
    pub(super) sizes: BTreeMap<usize, Vec<usize>>,
}

impl<'a> Scores<'a> {
    pub(super) fn new(results: &'a Results) -> Self {
        let manifest = results.manifest();
        let (instances, algorithms) = (0..manifest.instances.len(), 0..manifest.algorithms.len());
        let reference = |instance| results.best_known(instance).unwrap_or_default().to_f64();
        let references: Vec<f64> = instances.clone().map(reference).collect();
        let sample = |instance: usize, algorithm: usize| {
            let costs = results.runs_of(instance, algorithm).iter().map(cost_of);
            Summary::of(costs.map(|cost| efficiency(references[instance], cost)))
        };
        let samples: Vec<Vec<Option<Summary>>> = (instances.clone())
            .map(|instance| {
                algorithms.clone().map(|algorithm| sample(instance, algorithm)).collect()
            })
            .collect();
        let ranking: Vec<usize> =
            algorithms.filter(|&at| samples.iter().any(|row| row[at].is_some())).collect();
        let is_common =
            |&at: &usize| ranking.iter().all(|&algorithm| samples[at][algorithm].is_some());
        let common = instances.filter(is_common).collect();
        let (families, places) = (families(manifest), places(&samples));
        Self { results, manifest, ranking, common, families, places, references, samples }.ranked()
    }

    fn ranked(mut self) -> Self {
        let basis = self.basis();
        let means: Vec<f64> =
            self.algorithms().map(|at| self.mean(&basis, at).unwrap_or(0.0)).collect();
        self.ranking.sort_by(|&a, &b| means[b].total_cmp(&means[a]));
        self
    }

    pub(super) fn instances(&self) -> std::ops::Range<usize> {
        0..self.manifest.instances.len()
    }

    pub(super) fn algorithms(&self) -> std::ops::Range<usize> {
        0..self.manifest.algorithms.len()
    }

    pub(super) fn name(&self, instance: usize) -> &'a str {
        &self.manifest.instances[instance].name
    }

    pub(super) fn label(&self, algorithm: usize) -> &'a str {
        &self.manifest.algorithms[algorithm].label
    }

    /// The instances to sum up: the common ones, so that like meets like, or else all.
    pub(super) fn basis(&self) -> Vec<usize> {
        if self.common.is_empty() { self.instances().collect() } else { self.common.clone() }
    }

    /// The instances with runs that belong to none of the [`families`](Self::families).
    pub(super) fn loose(&self) -> Vec<usize> {
        let mut is_loose = vec![true; self.instances().len()];
        self.families.iter().flat_map(Family::instances).for_each(|at| is_loose[at] = false);
        self.instances().filter(|&at| is_loose[at] && self.has_runs(at)).collect()
    }

    /// The largest instance with runs of each family, then the largest of the others.
    pub(super) fn featured(&self) -> Vec<usize> {
        let mut loose = self.loose();
        loose.sort_by_key(|&at| std::cmp::Reverse(self.manifest.instances[at].links));
        let largest =
            |family: &Family<'_>| family.instances().filter(|&at| self.has_runs(at)).last();
        let mut featured: Vec<usize> =
            self.families.iter().filter_map(largest).chain(loose).take(MOST_FEATURED).collect();
        featured.sort_unstable();
        featured
    }

    pub(super) fn has_runs(&self, instance: usize) -> bool {
        !self.results.runs_on(instance).is_empty()
    }

    pub(super) fn runs(
        &self,
        instances: &[usize],
        algorithm: usize,
    ) -> impl Iterator<Item = &'a StoredRun> {
        instances.iter().flat_map(move |&instance| self.results.runs_of(instance, algorithm))
    }

    /// The optimum of `instance`, or else its best known cost.
    pub(super) fn reference(&self, instance: usize) -> f64 {
        self.references[instance]
    }

    pub(super) fn efficiency(&self, instance: usize, cost: f64) -> f64 {
        efficiency(self.references[instance], cost)
    }

    /// The share that `run` attains of what can be saved against building every link.
    pub(super) fn saving(&self, run: &StoredRun) -> f64 {
        let total = self.manifest.instances[run.job.instance].baseline().to_f64();
        let possible = total - self.references[run.job.instance];
        if possible > 0.0 { (total - cost_of(run)) / possible } else { 1.0 }
    }

    /// The efficiencies of the runs of `algorithm` on `instance`.
    pub(super) fn sample(&self, instance: usize, algorithm: usize) -> Option<&Summary> {
        self.samples[instance][algorithm].as_ref()
    }

    /// One figure from each of `instances` on which `algorithm` has a run.
    pub(super) fn across(
        &self,
        instances: &[usize],
        algorithm: usize,
        figure: fn(&Summary) -> f64,
    ) -> Option<Summary> {
        Summary::of(instances.iter().filter_map(|&at| self.sample(at, algorithm)).map(figure))
    }

    /// The mean efficiency, with each instance counting once.
    pub(super) fn mean(&self, instances: &[usize], algorithm: usize) -> Option<f64> {
        Some(self.across(instances, algorithm, Summary::mean)?.mean())
    }

    /// The efficiency of the best run on an instance, averaged over `instances`.
    pub(super) fn best(&self, instances: &[usize], algorithm: usize) -> Option<f64> {
        Some(self.across(instances, algorithm, Summary::max)?.mean())
    }

    /// The 95% interval of the [`mean`](Self::mean): over the seeds of one instance, or else over
    /// the instances. It is cut to the values that an efficiency can have.
    pub(super) fn interval(&self, instances: &[usize], algorithm: usize) -> Option<(f64, f64)> {
        let (low, high) = match *instances {
            [instance] => self.sample(instance, algorithm)?.confidence_interval(0.95)?,
            _ => self.across(instances, algorithm, Summary::mean)?.confidence_interval(0.95)?,
        };
        Some((low.max(0.0), high.min(1.0)))
    }

    pub(super) fn seconds(&self, instances: &[usize], algorithm: usize) -> Option<f64> {
        Some(Summary::of(self.runs(instances, algorithm).map(|run| run.result.seconds))?.mean())
    }

    pub(super) fn published(
        &self,
        family: &str,
        size: usize,
        algorithm: usize,
    ) -> Option<&'a PublishedRow> {
        let key = (size, family, self.label(algorithm));
        let rows = &self.manifest.published.as_ref()?.rows;
        rows.iter().find(|row| (row.size, row.family.as_str(), row.algorithm.as_str()) == key)
    }

    /// The algorithms that line charts show, in the config's order: as many of the best as can be
    /// told apart.
    pub(super) fn charted(&self) -> Vec<(usize, Look)> {
        let mut best: Vec<usize> = self.ranking.iter().copied().take(Look::DISTINCT).collect();
        best.sort_unstable();
        best.into_iter().zip((0..).map(Look)).collect()
    }

    pub(super) fn strip<T>(&self, algorithm: usize, value: T) -> Strip<'a, T> {
        let look = self.charted().into_iter().find(|&(charted, _)| charted == algorithm);
        Strip {
            label: self.label(algorithm),
            colour: look.map_or(MUTED, |(_, look)| look.colour()),
            value,
        }
    }

    pub(super) fn cell(&self, efficiency: impl Into<Option<f64>>) -> Cell {
        Cell::fixed(efficiency, self.places)
    }

    /// A table with the `cells` of each of the labelled `cases` under each algorithm.
    pub(super) fn matrix<Case, const PARTS: usize>(
        &self,
        heading: &'a str,
        parts: &'static [&'static str],
        cases: impl IntoIterator<Item = (String, Case)>,
        cells: impl Fn(&Case, usize) -> [Cell; PARTS],
    ) -> Matrix<'a> {
        let row =
            |(label, case)| (label, self.algorithms().flat_map(|at| cells(&case, at)).collect());
        let algorithms = self.algorithms().map(|at| self.label(at)).collect();
        Matrix { heading, algorithms, parts, cases: cases.into_iter().map(row).collect() }
    }
}

impl Family<'_> {
    /// From the smallest to the largest.
    pub(super) fn instances(&self) -> impl Iterator<Item = usize> {
        self.sizes.values().flatten().copied()
    }
}

pub(super) fn cost_of(run: &StoredRun) -> f64 {
    run.result.objective().to_f64()
}

fn efficiency(reference: f64, cost: f64) -> f64 {
    if cost > 0.0 { reference / cost } else { 1.0 }
}

fn families(manifest: &Manifest) -> Vec<Family<'_>> {
    let mut families: Vec<Family<'_>> = Vec::new();
    for (instance, info) in manifest.instances.iter().enumerate() {
        let Some(own) = &info.family else { continue };
        let known =
            families.iter().position(|other| other.name == own.name && other.unit == own.unit);
        let at = known.unwrap_or_else(|| {
            families.push(Family { name: &own.name, unit: own.unit, sizes: BTreeMap::new() });
            families.len() - 1
        });
        families[at].sizes.entry(own.size).or_default().push(instance);
    }
    let published = || manifest.published.iter().flat_map(|published| &published.rows);
    families.retain(|family| {
        family.sizes.len() > 1 || published().any(|row| row.family == family.name)
    });
    families
}

/// Enough for two digits of the largest shortfall.
fn places(samples: &[Vec<Option<Summary>>]) -> usize {
    let means = samples.iter().flatten().flatten().map(Summary::mean);
    let shortfall = 1.0 - means.fold(1.0, f64::min);
    if shortfall > 0.0 { (2.0 - shortfall.log10().ceil()).clamp(3.0, 6.0) as usize } else { 3 }
}
