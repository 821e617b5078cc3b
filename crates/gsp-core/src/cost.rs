//! Exact decimal costs.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul};
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A non-negative decimal with 18 places, so that totals are exact as typed.
///
/// Parsing rounds further places to the nearest and accepts values up to 10^20.
///
/// ```
/// use gsp_core::Cost;
///
/// let total = "0.1".parse::<Cost>()? + "2e-1".parse()?;
/// assert_eq!(total.to_string(), "0.3");
/// # Ok::<(), gsp_core::CostError>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cost(u128);

/// What a site draws or a link carries, in any unit. It is as exact as a cost.
pub type Load = Cost;

/// Why a text or a float is not a [`Cost`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CostError {
    /// Not a finite decimal number.
    #[error("a cost must be a number such as 12 or 3.5")]
    NotANumber,
    /// Below zero.
    #[error("a cost cannot be negative; use 0 for a free link")]
    Negative,
    /// Above [`Cost::MAX`].
    #[error("a cost is over the limit of 10^20; use a larger unit")]
    TooLarge,
}

const PLACES: u32 = 18;
const ONE: u128 = 10u128.pow(PLACES);

impl Cost {
    /// Nothing.
    pub const ZERO: Self = Self(0);
    /// One whole unit.
    pub const ONE: Self = Self(ONE);
    /// The limit on a cost and on the total of an instance: 10^20.
    pub const MAX: Self = Self(10u128.pow(20) * ONE);

    /// The cost of `attos` units of 10^-18.
    pub const fn from_attos(attos: u128) -> Self {
        Self(attos)
    }

    /// The exact value in units of 10^-18.
    pub const fn attos(self) -> u128 {
        self.0
    }

    /// The largest cost that divides both; zero if both are.
    pub fn gcd(self, other: Self) -> Self {
        let (mut a, mut b) = (self.0, other.0);
        while a != 0 {
            (a, b) = (b % a, a);
        }
        Self(b)
    }

    /// What is left once `other` is taken away; zero if that is more.
    #[must_use]
    pub fn saturating_sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }

    /// The value as a float, within rounding.
    pub fn to_f64(self) -> f64 {
        (self.0 / ONE) as f64 + (self.0 % ONE) as f64 / ONE as f64
    }
}

impl From<u32> for Cost {
    fn from(whole: u32) -> Self {
        Self(u128::from(whole) * ONE)
    }
}

/// Takes the shortest decimal that names the float, so `0.1` is exactly one tenth.
impl TryFrom<f64> for Cost {
    type Error = CostError;

    fn try_from(value: f64) -> Result<Self, CostError> {
        format!("{value:e}").parse()
    }
}

impl FromStr for Cost {
    type Err = CostError;

    fn from_str(text: &str) -> Result<Self, CostError> {
        let (mantissa, exponent) = match text.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => {
                (mantissa, exponent.parse::<i32>().map_err(|_| CostError::NotANumber)?)
            }
            None => (text, 0),
        };
        let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = || whole.bytes().chain(fraction.bytes());
        if digits().next().is_none() || !digits().all(|digit| digit.is_ascii_digit()) {
            return Err(CostError::NotANumber);
        }
        if digits().all(|digit| digit == b'0') {
            return Ok(Self::ZERO);
        }
        if mantissa.starts_with('-') {
            return Err(CostError::Negative);
        }
        let kept = whole.len() as i64 + i64::from(exponent) + i64::from(PLACES);
        let Ok(kept) = usize::try_from(kept) else { return Ok(Self::ZERO) };
        round_to_leading(digits(), kept)
            .map(Self)
            .filter(|&cost| cost <= Self::MAX)
            .ok_or(CostError::TooLarge)
    }
}

/// The number that the first `count` digits spell, padded with zeros and rounded by the next one.
fn round_to_leading(mut digits: impl Iterator<Item = u8>, count: usize) -> Option<u128> {
    let (mut value, mut missing) = (0u128, count);
    for digit in digits.by_ref().take(count) {
        value = value.checked_mul(10)?.checked_add(u128::from(digit - b'0'))?;
        missing -= 1;
    }
    let padding = 10u128.checked_pow(u32::try_from(missing).ok()?)?;
    let rounds_up = digits.next().is_some_and(|digit| digit >= b'5');
    value.checked_mul(padding)?.checked_add(u128::from(rounds_up))
}

/// Prints every significant place and no trailing zero; the text is also a JSON number.
impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = format!("{}.{:018}", self.0 / ONE, self.0 % ONE);
        f.pad_integral(true, "", text.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl fmt::Debug for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// As its text, which no format rounds.
impl Serialize for Cost {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Cost {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

/// Rounds up to 18 places, and saturates as a sum does.
impl Mul for Cost {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let (whole, fraction) = (self.0 / ONE, self.0 % ONE);
        let of_fraction = fraction * (other.0 / ONE) + (fraction * (other.0 % ONE)).div_ceil(ONE);
        Self(whole.saturating_mul(other.0).saturating_add(of_fraction))
    }
}

/// Saturates far above [`Cost::MAX`], which no total within one instance passes.
impl Add for Cost {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl AddAssign for Cost {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::ZERO, Add::add)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prints_what_was_typed() {
        for (typed, printed) in [
            ("0", "0"),
            ("-0.0", "0"),
            ("100", "100"),
            ("+.50", "0.5"),
            ("7.", "7"),
            ("1.5E3", "1500"),
            ("1e-6", "0.000001"),
            ("4726.6531499571656", "4726.6531499571656"),
            ("0.0000000000000000015", "0.000000000000000002"),
            ("1e-400", "0"),
            ("1e20", "100000000000000000000"),
        ] {
            assert_eq!(typed.parse::<Cost>().unwrap().to_string(), printed);
        }
    }

    #[test]
    fn refuses_what_is_no_cost() {
        for text in ["", ".", "NaN", "inf", "1,5", "1e", "--1", "1.2.3", " 1"] {
            assert_eq!(text.parse::<Cost>(), Err(CostError::NotANumber), "{text}");
        }
        assert_eq!("-1e-30".parse::<Cost>(), Err(CostError::Negative));
        assert_eq!("1.1e20".parse::<Cost>(), Err(CostError::TooLarge));
        assert_eq!("1e2000000000".parse::<Cost>(), Err(CostError::TooLarge));
        assert_eq!(Cost::try_from(f64::NAN), Err(CostError::NotANumber));
    }

    #[test]
    fn products_are_exact_to_18_places() {
        let product = |a: &str, b: &str| a.parse::<Cost>().unwrap() * b.parse().unwrap();
        assert_eq!(product("120.5", "0.03").to_string(), "3.615");
        assert_eq!(product("0.5", "1e20").to_string(), "50000000000000000000");
        assert_eq!(product("1e-10", "1e-10"), Cost::from_attos(1));
        assert!(product("1e20", "1e20") > Cost::MAX);
    }

    #[test]
    fn floats_keep_their_shortest_decimal() {
        assert_eq!(Cost::try_from(0.1), "0.1".parse());
        assert_eq!(Cost::try_from(1403.5).unwrap().to_f64(), 1403.5);
    }
}
