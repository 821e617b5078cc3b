//! A graph and requirements, put together so that the one meets the other.

use gsp_core::{Cost, Design, Disjoint, Instance, Rng, best_effort, verify};
use rand::{RngExt, SeedableRng};

use crate::topology::Graph;
use crate::{GenerateError, MAX_PAIRS, Profile, Topology, loads, risks, within};

/// The settings of a generated instance. The same settings always give the same instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Generator {
    topology: Topology,
    nodes: usize,
    profile: Profile,
    terminals: Option<usize>,
    degree: Option<usize>,
    prizes: Option<usize>,
    risk_groups: Option<usize>,
    sources: Option<usize>,
    cables: Option<usize>,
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
            prizes: None,
            risk_groups: None,
            sources: None,
            cables: None,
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

    /// Makes every terminal optional, with a whole prize from 1 to `most`.
    #[must_use]
    pub fn with_prizes(self, most: usize) -> Self {
        Self { prizes: Some(most), ..self }
    }

    /// Adds `count` risk groups, each of two or three links at one node.
    #[must_use]
    pub fn with_risk_groups(self, count: usize) -> Self {
        Self { risk_groups: Some(count), ..self }
    }

    /// Adds `count` sources at random nodes. If there are several, each costs something to open.
    #[must_use]
    pub fn with_sources(self, count: usize) -> Self {
        Self { sources: Some(count), ..self }
    }

    /// Adds a catalogue of `count` cables, of which the largest holds all, and a source if there is none.
    #[must_use]
    pub fn with_cables(self, count: usize) -> Self {
        Self { cables: Some(count), ..self }
    }

    /// Sets the seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Makes the instance, named like `geometric-low-200-s1`.
    pub fn generate(&self) -> Result<Instance, GenerateError> {
        let mut instance = self.generate_plain()?;
        // A stream of their own leaves the graph and the requirements as they are without these.
        let mut rng = Rng::seed_from_u64(!self.seed);
        if let Some(count) = self.risk_groups {
            instance = risks::add_ducts(&instance, count, &mut rng)?;
        }
        if let Some(sources) = self.sources.or(self.cables.map(|_| 1)) {
            instance = loads::add_loads(&instance, sources, self.cables, &mut rng)?;
            // A source may have fewer links than the sites need paths.
            instance = best_effort(&instance);
        }
        match self.prizes {
            Some(most) => self.add_prizes(&instance, most, &mut rng),
            None => Ok(instance),
        }
    }

    /// What the instances of all sizes and seeds share, such as `geometric-low-prizes100`.
    pub fn family(&self) -> String {
        let suffix = |name, number: Option<usize>| number.map(|it| format!("-{name}{it}"));
        let suffixes = [
            suffix("prizes", self.prizes),
            suffix("risks", self.risk_groups),
            suffix("sources", self.sources),
            suffix("cables", self.cables),
        ];
        let suffixes = String::from_iter(suffixes.into_iter().flatten());
        format!("{}-{}{suffixes}", self.topology, self.profile)
    }

    fn add_prizes(
        &self,
        instance: &Instance,
        most: usize,
        rng: &mut Rng,
    ) -> Result<Instance, GenerateError> {
        if matches!(self.profile, Profile::Pairs | Profile::Matrix) {
            return Err(GenerateError::NotApplicable { setting: "prizes", subject: "pairs" });
        }
        let most = within("prizes", most, 1, u32::MAX as usize)? as u32;
        let mut builder = instance.to_builder();
        for &terminal in instance.requirements().terminals() {
            builder.prize(terminal, Cost::from(rng.random_range(1..=most)));
        }
        Ok(builder.build()?)
    }

    fn generate_plain(&self) -> Result<Instance, GenerateError> {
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
        builder.name = format!("{}-{}-s{}", self.family(), self.nodes, self.seed);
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
