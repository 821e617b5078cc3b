//! Units of length, prices for a length, and how their products become costs.

use std::fmt;
use std::str::FromStr;

use gsp_core::Cost;

use crate::error::{Error, Result, bail, quoted};

pub(crate) const NAME_THE_UNIT: &str = "name it, as with @[length_unit m] or @[length_unit km]";

/// A unit of length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    pub(crate) symbol: &'static str,
    /// How many of it, as in `cost per 100 m`.
    count: u32,
    size: f64,
}

impl Unit {
    /// The unit of an option that names none.
    pub const METRE: Self = Self { symbol: "m", count: 1, size: 1.0 };

    /// How long it is.
    pub fn metres(self) -> f64 {
        self.size * f64::from(self.count)
    }

    /// How many of this one `unit` holds. An unknown one passes for a metre, but for nothing else.
    pub(crate) fn share_in(self, unit: Option<Self>) -> Result<f64> {
        match unit {
            None if self != Self::METRE => bail!(
                "the rate is for a {self}, but the lengths have no known unit; \
                 {NAME_THE_UNIT}"
            ),
            unit => Ok(unit.unwrap_or(Self::METRE).metres() / self.metres()),
        }
    }

    /// The unit in a word such as `km`, `feet` or `100m`.
    pub(crate) fn named(word: &str) -> Option<Self> {
        let name = word.trim_start_matches(|c: char| c.is_ascii_digit());
        let count = word[..word.len() - name.len()].parse().unwrap_or(1).max(1);
        let (symbol, size) = match &*name.trim().to_lowercase() {
            "m" | "metre" | "metres" | "meter" | "meters" | "metro" | "metros" => ("m", 1.0),
            "km" | "kms" | "kilometre" | "kilometres" | "kilometer" | "kilometers"
            | "kilometro" | "kilometros" => ("km", 1000.0),
            "ft" | "foot" | "feet" => ("ft", 0.3048),
            "yd" | "yard" | "yards" => ("yd", 0.9144),
            "mi" | "mile" | "miles" => ("mile", 1609.344),
            _ => return None,
        };
        Some(Self { symbol, count, size })
    }
}

/// `m`, `km`, `ft` or `mile`, also in full.
impl FromStr for Unit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::named(text.trim()).ok_or_else(|| {
            Error::new(format_args!("{} is no unit; use m, km, ft or mile", quoted(text)))
        })
    }
}

/// The metres in a length such as `250` or `20km`.
pub fn parse_metres(text: &str) -> Result<f64, Error> {
    Ok(text.parse::<Length>()?.in_unit(Some(Unit::METRE))?.to_f64())
}

/// A length. One that names no unit is in metres or, where the input's lengths have no known unit,
/// in that one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Length {
    pub(crate) amount: Cost,
    pub(crate) unit: Option<Unit>,
}

impl Length {
    /// How many it is of `unit`, which is `None` if it is not known.
    pub(crate) fn in_unit(self, unit: Option<Unit>) -> Result<Cost> {
        match (self.unit.unwrap_or(Unit::METRE), unit) {
            (own, Some(unit)) if own != unit => {
                // With fifteen digits, a length comes back from another unit as it was.
                let amount = self.amount.to_f64() * own.metres() / unit.metres();
                format!("{amount:.14e}").parse().map_err(Error::new)
            }
            (own, None) if own != Unit::METRE => bail!(
                "the length is in {own}, but the links' lengths have no known unit; {NAME_THE_UNIT}"
            ),
            _ => Ok(self.amount),
        }
    }
}

/// `250` or `20km`.
impl FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let amount = text.trim_end_matches(|c: char| c.is_alphabetic() || c.is_whitespace());
        let unit = Some(text[amount.len()..].trim()).filter(|unit| !unit.is_empty());
        Ok(Self {
            amount: amount.trim().parse().map_err(Error::new)?,
            unit: unit.map(str::parse).transpose()?,
        })
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.count > 1 {
            write!(f, "{} ", self.count)?;
        }
        f.write_str(self.symbol)
    }
}

/// A price for a length. One that names no unit is for a metre or, where the input's lengths have
/// no known unit, for one of those.
///
/// ```
/// let rate: gsp_io::Rate = "12000/km".parse()?;
/// assert_eq!(rate.per(Some(gsp_io::Unit::METRE))?.to_string(), "12");
/// # Ok::<(), gsp_io::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rate {
    pub(crate) amount: Cost,
    pub(crate) unit: Option<Unit>,
}

impl Rate {
    /// The price of one `unit`, which is `None` if it is not known.
    pub fn per(self, unit: Option<Unit>) -> Result<Cost, Error> {
        product(self.amount.to_f64() * self.unit.unwrap_or(Unit::METRE).share_in(unit)?)
    }
}

impl From<Cost> for Rate {
    fn from(amount: Cost) -> Self {
        Self { amount, unit: None }
    }
}

/// `12` or `12000/km`.
impl FromStr for Rate {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (amount, unit) = text.split_once('/').map_or((text, None), |it| (it.0, Some(it.1)));
        let amount = amount.trim().parse().map_err(Error::new)?;
        Ok(Self { amount, unit: unit.map(str::parse).transpose()? })
    }
}

impl fmt::Display for Rate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.amount)?;
        self.unit.map_or(Ok(()), |unit| write!(f, "/{unit}"))
    }
}

/// A product as a cost. Fourteen digits drop the error of binary arithmetic, so 0.1 times 3 is 0.3.
pub(crate) fn product(value: f64) -> Result<Cost> {
    Rounding { places: (13.0 - value.log10().floor()).clamp(-9.0, 18.0) as i32 }.cost(value)
}

/// Turns measures into costs of a few decimal places, so that totals stay short and proofs exact.
#[derive(Clone, Copy)]
pub(crate) struct Rounding {
    places: i32,
}

impl Rounding {
    /// Six places, or more for amounts of about `size` if that is less than 1.
    pub(crate) fn for_size(size: f64) -> Self {
        let extra = if size > 0.0 { -size.log10().floor() - 1.0 } else { 0.0 };
        Self { places: 6 + extra.clamp(0.0, 12.0) as i32 }
    }

    pub(crate) fn step(self) -> f64 {
        10f64.powi(-self.places)
    }

    pub(crate) fn cost(self, value: f64) -> Result<Cost> {
        let steps = (value * 10f64.powi(self.places)).round();
        let attos = (steps as u128).checked_mul(10u128.pow((18 - self.places) as u32));
        let cost = attos.map(Cost::from_attos).filter(|&cost| steps >= 0.0 && cost <= Cost::MAX);
        cost.ok_or_else(|| Error::new("a cost is over the limit of 10^20; use a larger unit"))
    }
}
