//! Refusing a bad setting of an algorithm.

use std::fmt::Display;
use std::ops::RangeInclusive;

/// A parameter of an algorithm has a value that the algorithm cannot work with.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{key}` must be {expected}")]
#[non_exhaustive]
pub struct ParameterError {
    /// The parameter's name.
    pub key: String,
    /// What would do, such as "from 0 to 1".
    pub expected: String,
}

impl ParameterError {
    /// Says that `key` must be `expected`.
    pub fn new(key: impl Into<String>, expected: impl Into<String>) -> Self {
        Self { key: key.into(), expected: expected.into() }
    }

    /// Refuses a `value` of `key` that is outside `range` or not a number.
    pub fn check<T>(key: &str, value: T, range: RangeInclusive<T>) -> Result<(), Self>
    where
        T: PartialOrd + Display,
    {
        if range.contains(&value) {
            return Ok(());
        }
        Err(Self::new(key, format!("from {} to {}", range.start(), range.end())))
    }
}
