//! Who forms the next generation.

use std::fmt::Debug;

use dyn_clone::DynClone;
use gsp_core::Rng;

use crate::{Candidate, Population};

/// The children of one generation.
#[derive(Clone, Debug)]
pub struct Brood {
    /// One for each member of the population. A child that was discarded leaves a copy of its parent.
    pub children: Box<[Candidate]>,
    /// The indices of the other children.
    pub born: Vec<usize>,
}

/// A way to replace members by children.
pub trait Survival: DynClone + Debug + Send + Sync {
    /// Turns `population` into the next generation. Members and children may trade places.
    fn replace(&mut self, rng: &mut Rng, population: &mut Population, brood: &mut Brood);
}

dyn_clone::clone_trait_object!(Survival);

/// The lightest of parents and children.
#[derive(Clone, Copy, Debug)]
pub struct Elitist;

impl Survival for Elitist {
    fn replace(&mut self, _: &mut Rng, population: &mut Population, brood: &mut Brood) {
        for &child in &brood.born {
            population.admit(&mut brood.children[child]);
        }
    }
}

/// The lightest of parents and children, but for children that equal a member.
#[derive(Clone, Copy, Debug)]
pub struct Distinct;

impl Survival for Distinct {
    fn replace(&mut self, _: &mut Rng, population: &mut Population, brood: &mut Brood) {
        for &child in &brood.born {
            if !population.contains(&brood.children[child]) {
                population.admit(&mut brood.children[child]);
            }
        }
    }
}

/// The children, with the best parent in place of one.
#[derive(Clone, Copy, Debug)]
pub struct Generational;

impl Survival for Generational {
    fn replace(&mut self, _: &mut Rng, population: &mut Population, brood: &mut Brood) {
        population.edit(|members| members[1..].swap_with_slice(&mut brood.children[1..]));
        population.admit(&mut brood.children[0]);
    }
}
