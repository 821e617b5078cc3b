//! Which strings count as near one another.

use std::fmt::Debug;

use dyn_clone::DynClone;
use gsp_core::{Design, LinkId};
use rand::RngExt;

use crate::Evaluator;

/// The moves from a string, each given by the bits that it flips.
pub trait Neighbourhood: DynClone + Debug + Send + Sync {
    /// Puts the distinct bits of a random move of this `size` into `flips`, which is empty.
    fn draw(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        design: &Design,
        size: usize,
        flips: &mut Vec<LinkId>,
    );

    /// Whether an exhaustive search, which comes to every set of `size` bits, should try these.
    fn admits(&self, _design: &Design, _flips: &[LinkId]) -> bool {
        true
    }
}

dyn_clone::clone_trait_object!(Neighbourhood);

/// Flips any bits: the neighbours of a size are the strings at that Hamming distance.
#[derive(Clone, Copy, Debug)]
pub struct BitFlip;

impl Neighbourhood for BitFlip {
    fn draw(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        _: &Design,
        size: usize,
        flips: &mut Vec<LinkId>,
    ) {
        evaluator.sample(size, |link| {
            flips.push(link);
            true
        });
    }
}

/// Drops as many links as it adds. An odd flip does either.
///
/// On a lean design most random flips add a link, and few such moves can be a gain.
#[derive(Clone, Copy, Debug)]
pub struct Exchange;

impl Exchange {
    pub(crate) fn choose<'e>(
        evaluator: &'e mut Evaluator<'_>,
        design: &Design,
        size: usize,
    ) -> &'e [LinkId] {
        let drops = (size + usize::from(evaluator.rng().random::<bool>())) / 2;
        let mut due = [size - drops, drops];
        evaluator.sample(size, |link| {
            let due = &mut due[usize::from(design.contains(link))];
            std::mem::replace(due, due.saturating_sub(1)) > 0
        })
    }
}

impl Neighbourhood for Exchange {
    fn draw(
        &mut self,
        evaluator: &mut Evaluator<'_>,
        design: &Design,
        size: usize,
        flips: &mut Vec<LinkId>,
    ) {
        flips.extend(Self::choose(evaluator, design, size));
    }

    fn admits(&self, design: &Design, flips: &[LinkId]) -> bool {
        let drops = flips.iter().filter(|&&link| design.contains(link)).count();
        (2 * drops).abs_diff(flips.len()) <= 1
    }
}
