//! The centre and spread of a sample.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// A sample of at least one value. Its figures do not depend on the order of the values.
#[derive(Clone, Debug, PartialEq)]
pub struct Summary {
    sorted: Vec<f64>,
}

impl Summary {
    /// `None` if there are no values.
    pub fn of(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        let mut sorted = Vec::from_iter(values);
        sorted.sort_by(f64::total_cmp);
        (!sorted.is_empty()).then_some(Self { sorted })
    }

    /// The values, in ascending order.
    pub fn values(&self) -> &[f64] {
        &self.sorted
    }

    /// The least value.
    pub fn min(&self) -> f64 {
        self.sorted[0]
    }

    /// The greatest value.
    pub fn max(&self) -> f64 {
        self.sorted[self.sorted.len() - 1]
    }

    /// The mean. That of equal values is exactly their value.
    pub fn mean(&self) -> f64 {
        self.min() + self.sorted.iter().map(|value| value - self.min()).sum::<f64>() / self.count()
    }

    /// The value below which `share` of the sample lies, interpolated linearly.
    pub fn quantile(&self, share: f64) -> f64 {
        let place = share.clamp(0.0, 1.0) * (self.count() - 1.0);
        let [below, above] = [place.floor(), place.ceil()].map(|at| self.sorted[at as usize]);
        below + (above - below) * place.fract()
    }

    /// The sample standard deviation; `None` for a single value.
    pub fn std_dev(&self) -> Option<f64> {
        let mean = self.mean();
        let squares: f64 = self.sorted.iter().map(|value| (value - mean).powi(2)).sum();
        (self.sorted.len() > 1).then(|| (squares / (self.count() - 1.0)).sqrt())
    }

    /// Student's interval for the mean; `None` for a single value, or unless `0 < level < 1`.
    pub fn confidence_interval(&self, level: f64) -> Option<(f64, f64)> {
        let error = self.std_dev().filter(|_| level > 0.0 && level < 1.0)? / self.count().sqrt();
        let student = StudentsT::new(0.0, 1.0, self.count() - 1.0).ok()?;
        let reach = student.inverse_cdf(0.5 + level / 2.0) * error;
        Some((self.mean() - reach, self.mean() + reach))
    }

    fn count(&self) -> f64 {
        self.sorted.len() as f64
    }
}
