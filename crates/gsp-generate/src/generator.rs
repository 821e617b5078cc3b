//! A graph and requirements, put together so that the one meets the other.

use gsp_core::{Design, Disjoint, Instance, Rng, verify};
use rand::SeedableRng;

use crate::topology::Graph;
use crate::{GenerateError, MAX_PAIRS, Profile, Topology, within};

/// The settings of a generated instance. The same settings always give the same instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Generator {
    topology: Topology,
    nodes: usize,
    profile: Profile,
    terminals: Option<usize>,
    degree: Option<usize>,
    seed: u64,
}

impl Generator {
    /// A graph of `nodes` nodes, with the profile [`Profile::Low`] and seed 1.
    pub fn new(topology: Topology, nodes: usize) -> Self {
        Self {
            topology,
            nodes,
            profile: Profile::default(),
            terminals: None,
            degree: None,
            seed: 1,
        }
    }

    /// Sets the kind of requirements.
    #[must_use]
    pub fn with_profile(self, profile: Profile) -> Self {
        Self { profile, ..self }
    }

    /// Sets how many nodes may have requirements. Each [`Profile`] has its own default.
    #[must_use]
    pub fn with_terminals(self, terminals: usize) -> Self {
        Self { terminals: Some(terminals), ..self }
    }

    /// Sets how dense the graph is. Each [`Topology`] says what that means for it.
    #[must_use]
    pub fn with_degree(self, degree: usize) -> Self {
        Self { degree: Some(degree), ..self }
    }

    /// Sets the seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Makes the instance, named like `geometric-low-200-s1`.
    pub fn generate(&self) -> Result<Instance, GenerateError> {
        let paths = self.profile.most_paths();
        let most_nodes = Instance::MAX_NODES.min(Instance::MAX_LINKS / (paths as usize + 4));
        within("nodes", self.nodes, paths as usize + 1, most_nodes)?;
        let (terminals, degree) = (self.terminals()?, self.degree()?);

        let mut rng = Rng::seed_from_u64(self.seed);
        let mut graph = Graph::draw(self.topology, self.nodes, degree, paths, &mut rng);
        let instance = self.assemble(&graph, terminals, rng.clone())?;
        if self.topology != Topology::Grid {
            return Ok(instance);
        }
        // A grid gets a backbone only if it must, since the backbone's links spoil the pattern.
        let strict = instance.with_disjoint(Disjoint::Node);
        if verify(&strict, &Design::full(strict.link_count())).is_ok() {
            return Ok(strict.with_disjoint(Disjoint::Edge));
        }
        graph.add_backbone(paths);
        self.assemble(&graph, terminals, rng)
    }

    fn assemble(
        &self,
        graph: &Graph,
        terminals: usize,
        mut rng: Rng,
    ) -> Result<Instance, GenerateError> {
        let mut builder = graph.to_builder(&mut rng);
        builder.name(format!("{}-{}-{}-s{}", self.topology, self.profile, self.nodes, self.seed));
        self.profile.require(&mut builder, terminals, &graph.degrees(), &mut rng);
        Ok(builder.build()?)
    }

    fn terminals(&self) -> Result<usize, GenerateError> {
        match (self.profile, self.terminals) {
            (_, None) => Ok(self.profile.default_terminals(self.nodes)),
            (Profile::All(_), Some(_)) => {
                Err(GenerateError::NotApplicable { setting: "terminals", subject: "all-K" })
            }
            (Profile::Matrix, Some(given)) => {
                within("terminals", given, 2, self.nodes.min((2 * MAX_PAIRS).isqrt()))
            }
            (_, Some(given)) => within("terminals", given, 2, self.nodes),
        }
    }

    fn degree(&self) -> Result<usize, GenerateError> {
        let most = (self.nodes - 1).min(Instance::MAX_LINKS / self.nodes);
        match (self.topology, self.degree) {
            (Topology::Grid, Some(_)) => {
                Err(GenerateError::NotApplicable { setting: "degree", subject: "a grid" })
            }
            (_, Some(given)) => within("degree", given, 1, most),
            (Topology::Geometric, None) => Ok(most.min(7)),
            (_, None) => Ok(most.min(8)),
        }
    }
}
