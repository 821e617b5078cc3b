//! The proximal method of multipliers, with its subproblems solved by coordinate ascent.
//!
//! Adding a penalty on the distance from the last point makes the dual smooth, so that one
//! multiplier at a time can take a Newton step, as in Hildreth's method. A cut has dozens of
//! columns, of which two or three are off their bounds. Only those limit its step, where a gradient
//! method must allow for all.

use gsp_graph::Meter;

use crate::tuning::Tuning;

/// A linear programme with columns from 0 to 1, and where the method stands in it.
#[derive(Default)]
pub(crate) struct ProximalLp {
    columns: Vec<ProximalColumn>,
    /// The last point, from which the distance is penalised.
    centre: Vec<f32>,
    terms: Vec<(u32, f32)>,
    rows: Vec<ProximalRow>,
}

struct ProximalColumn {
    /// The best value for the current multipliers, were there no bounds.
    unclamped: f32,
    /// How far a unit of reduced cost moves it.
    step: f32,
}

struct ProximalRow {
    /// Its terms start where those of the row before end.
    end: usize,
    rhs: f32,
    multiplier: f32,
}

impl ProximalLp {
    /// Returns the column's index. `reduced_cost` must allow for the multipliers of all rows.
    pub(crate) fn add_column(&mut self, value: f32, reduced_cost: f32, step: f32) -> u32 {
        self.columns.push(ProximalColumn { unclamped: value - step * reduced_cost, step });
        self.centre.push(value);
        self.centre.len() as u32 - 1
    }

    /// Adds `sum of factor * column >= rhs`.
    pub(crate) fn add_row(
        &mut self,
        terms: impl Iterator<Item = (u32, f32)>,
        rhs: f32,
        multiplier: f32,
    ) {
        self.terms.extend(terms);
        self.rows.push(ProximalRow { end: self.terms.len(), rhs, multiplier });
    }

    /// For a `round` of cuts: a column's step, from its cost in typical costs.
    pub(crate) fn step_lengths(round: usize, tuning: &Tuning) -> impl Fn(f32) -> f32 {
        let step = tuning.first_step * tuning.step_growth.powi(round.min(100) as i32);
        move |cost| step.min(tuning.longest_step) / cost.max(tuning.least_step_cost)
    }

    /// Moves the centre `steps` times. Each Newton step is `overrelaxation` times as long.
    pub(crate) fn improve(
        &mut self,
        steps: usize,
        overrelaxation: f32,
        tuning: &Tuning,
        meter: &Meter<'_>,
    ) {
        for _ in (0..steps).take_while(|_| !meter.expired()) {
            meter.charge(tuning.sweeps * (2 * self.terms.len() + 10 * self.rows.len()));
            (0..tuning.sweeps)
                .for_each(|sweep| self.sweep(overrelaxation, tuning.near_bound, sweep > 0));
            for (column, centre) in self.columns.iter_mut().zip(&mut self.centre) {
                let value = column.unclamped.clamp(0.0, 1.0);
                column.unclamped += value - std::mem::replace(centre, value);
            }
        }
    }

    pub(crate) fn value(&self, column: u32) -> f32 {
        self.centre[column as usize]
    }

    pub(crate) fn multipliers(&self) -> impl Iterator<Item = f32> {
        self.rows.iter().map(|row| row.multiplier)
    }

    /// A row without a multiplier seldom gets one between two moves of the centre.
    fn sweep(&mut self, overrelaxation: f32, near_bound: f32, skips_slack_rows: bool) {
        let mut start = 0;
        for row in &mut self.rows {
            let terms = &self.terms[std::mem::replace(&mut start, row.end)..row.end];
            if skips_slack_rows && row.multiplier == 0.0 {
                continue;
            }
            let (mut activity, mut curvature, mut longest_step) = (0.0, 0.0, f32::MIN_POSITIVE);
            for &(at, factor) in terms {
                let ProximalColumn { unclamped, step } = self.columns[at as usize];
                let is_free = (unclamped - 0.5).abs() < 0.5 + near_bound;
                activity += factor * unclamped.clamp(0.0, 1.0);
                curvature += f32::from(is_free) * (factor * factor * step);
                longest_step = if step > longest_step { step } else { longest_step };
            }
            // Columns that are at a bound now may leave it, so the step allows for two.
            let rise =
                overrelaxation * (row.rhs - activity) / f32::max(curvature, 2.0 * longest_step);
            let rise = rise.max(-row.multiplier);
            if rise != 0.0 && !terms.is_empty() {
                row.multiplier += rise;
                for &(at, factor) in terms {
                    let column = &mut self.columns[at as usize];
                    column.unclamped += rise * factor * column.step;
                }
            }
        }
    }
}
