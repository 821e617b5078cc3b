//! How far routes go, and how far they may.

use std::ops::{Add, Sub};

use gsp_core::{Instance, Limit, LinkId, NodeId};

const KINDS: [Limit; 2] = [Limit::Length, Limit::Hops];

/// A length and a number of links, in [notches](Instance::notches).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Span(pub(crate) [f64; 2]);

impl Span {
    pub(crate) const UNLIMITED: Self = Self([f64::INFINITY; 2]);

    pub(crate) fn of_link(instance: &Instance, link: LinkId) -> Self {
        Self(KINDS.map(|kind| instance.notches(kind, link)))
    }

    /// The most that the route of `site` may span.
    pub(crate) fn limit(instance: &Instance, site: NodeId) -> Self {
        Self(KINDS.map(|kind| instance.limit_in_notches(kind, site)))
    }

    #[inline]
    pub(crate) fn min(self, other: Self) -> Self {
        self.zip(other, f64::min)
    }

    #[inline]
    pub(crate) fn max(self, other: Self) -> Self {
        self.zip(other, f64::max)
    }

    pub(crate) fn is_within(self, most: Self) -> bool {
        self.max(most) == most
    }

    /// What is above zero, with each kind at its weight.
    #[inline]
    pub(crate) fn weigh(self, weights: Self) -> f64 {
        self.zip(weights, |amount, weight| amount.max(0.0) * weight).0.iter().sum()
    }

    #[inline]
    fn zip(self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        Self([0, 1].map(|kind| combine(self.0[kind], other.0[kind])))
    }
}

impl Add for Span {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        self.zip(other, f64::add)
    }
}

impl Sub for Span {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self.zip(other, f64::sub)
    }
}
