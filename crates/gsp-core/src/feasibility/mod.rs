//! The check that searches run on every candidate. It shares no logic with the verifier.
//!
//! Adding links never hurts, so only the connected components in which a candidate lacks a link of
//! the last feasible one need a look. A component of up to 64 links is one machine word, and its
//! verdicts are remembered (`small`); a larger one is tested incrementally (`large`). Both keep the
//! cuts that refuted and the flows that witnessed earlier candidates, and search for paths only
//! when none of those applies. Where the processor allows, the latest cuts of all small components
//! are tried first, at once (`sieve`).

mod bits;
mod cuts;
mod instructions;
mod large;
mod layout;
mod pairs;
mod paths;
#[cfg(target_arch = "x86_64")]
mod sieve;
mod small;
mod subgraph;
mod sweep;
mod window;
mod word_flow;

use cuts::Cuts;
use instructions::Instructions;
use large::LargePart;
use layout::{Home, Layout, Part};
use paths::Paths;
#[cfg(target_arch = "x86_64")]
use sieve::{avx2, avx512};
use small::SmallParts;
use subgraph::Subgraph;
use sweep::Sweep;

use crate::{Design, Instance, LinkId};

/// Tells feasible designs from infeasible ones, the faster the more they resemble earlier ones.
///
/// What it remembers changes its speed, never its answer. Make one for each thread and keep it.
///
/// ```
/// use gsp_core::{Cost, Design, Feasibility, Instance};
///
/// let mut builder = Instance::builder();
/// let (a, b) = (builder.add_node("a"), builder.add_node("b"));
/// let links = [1, 2, 3].map(|cost| builder.add_link(a, b, Cost::from(cost)));
/// builder.require(a, b, 2);
/// let instance = builder.build()?;
///
/// let mut feasibility = Feasibility::new(&instance);
/// assert!(feasibility.check(&Design::from_links(3, [links[0], links[2]])));
/// assert!(!feasibility.check(&Design::from_links(3, [links[1]])));
/// # Ok::<(), gsp_core::InstanceError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Feasibility<'a> {
    instructions: Instructions,
    /// Whether even the whole graph is known to fall short.
    hopeless: bool,
    /// The number of large parts, until a design has proved feasible, and then 0. Proving them on
    /// the whole graph beforehand would take as long as the dearest check.
    unproven: u32,
    /// The words of the last feasible design; at first the whole graph.
    known: Vec<u64>,
    homes: Vec<Home>,
    #[cfg(target_arch = "x86_64")]
    avx2_sieve: avx2::Sieve,
    #[cfg(target_arch = "x86_64")]
    avx512_sieve: avx512::Sieve,
    small: SmallParts,
    large: Vec<LargePart>,
    /// The large parts in which the candidate lacks a known link. Some may come twice.
    suspects: Vec<u32>,
    cuts: Cuts,
    graph: Subgraph<'a>,
    sweep: Sweep,
    paths: Paths,
}

impl<'a> Feasibility<'a> {
    /// Prepares to judge designs of `instance`.
    ///
    /// # Panics
    ///
    /// If the instance has any [`features`](Instance::features).
    pub fn new(instance: &'a Instance) -> Self {
        assert!(instance.features().is_empty(), "the fast check knows only the plain model");
        let Layout { homes, small, large, hopeless } = Layout::new(instance);
        let graph = Subgraph::new(instance);
        let mut paths = Paths::new(instance);
        let hopeless = hopeless
            || small.iter().flat_map(|part| &part.pairs).any(|&it| !paths.route(&graph, it));
        Self {
            instructions: Instructions::best(small.len(), graph.words().len()),
            hopeless,
            unproven: large.len() as u32,
            known: graph.words().to_vec(),
            homes,
            #[cfg(target_arch = "x86_64")]
            avx2_sieve: avx2::Sieve::new(&small),
            #[cfg(target_arch = "x86_64")]
            avx512_sieve: avx512::Sieve::new(&small),
            small: SmallParts::new(instance, small),
            large: large.into_iter().map(|part| LargePart::new(instance, part)).collect(),
            suspects: Vec::new(),
            cuts: Cuts::new(instance.link_count()),
            graph,
            sweep: Sweep::new(instance),
            paths,
        }
    }

    /// For tests and benchmarks: a check for each set of instructions by name, unless this processor
    /// lacks it.
    pub fn variants(instance: &'a Instance) -> Vec<(String, Option<Self>)> {
        let check = Self::new(instance);
        let variant = |&set: &Instructions| {
            let instructions = set.suiting(check.small.len(), check.known.len());
            let usable = set.is_available().then(|| Self { instructions, ..check.clone() });
            (format!("{set:?}"), usable)
        };
        Instructions::ALL.iter().map(variant).collect()
    }

    /// Whether the links of `design` meet every requirement. Existing links count only if chosen.
    ///
    /// # Panics
    ///
    /// If `design` was made for another number of links.
    #[inline]
    #[allow(unsafe_code, reason = "a default x86-64 build may not use popcount or wide vectors")]
    pub fn check(&mut self, design: &Design) -> bool {
        assert_eq!(
            design.bit_len(),
            self.graph.instance().link_count(),
            "a design of another instance"
        );
        match self.instructions {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `is_available` found the features that the callee is compiled for.
            Instructions::Avx512Sieve => unsafe { self.sift_with_avx512(design.words()) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `is_available` found the features that the callee is compiled for.
            Instructions::Avx2Sieve => unsafe { self.sift_with_avx2(design.words()) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `is_available` found the features that the callee is compiled for.
            Instructions::Avx2 => unsafe { self.judge_with_avx2(design.words()) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `is_available` found the feature that the callee is compiled for.
            Instructions::Popcnt => unsafe { self.judge_with_popcnt(design.words()) },
            Instructions::Portable => self.judge_portably(design.words()),
        }
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx512f,avx512vbmi,avx512vpopcntdq,bmi1,bmi2,popcnt")]
    fn sift_with_avx512(&mut self, words: &[u64]) -> bool {
        !self.avx512_sieve.refutes(words) && self.learn_with_avx512(words)
    }

    /// Kept apart, so that a candidate that the sieve refutes saves no registers.
    #[inline(never)]
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx512f,avx512vbmi,avx512vpopcntdq,bmi1,bmi2,popcnt")]
    fn learn_with_avx512(&mut self, words: &[u64]) -> bool {
        let feasible = self.judge(words);
        if let Some(refutation) = self.small.take_refutation() {
            self.avx512_sieve.learn(refutation);
        }
        feasible
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn sift_with_avx2(&mut self, words: &[u64]) -> bool {
        !self.avx2_sieve.refutes(words) && self.learn_with_avx2(words)
    }

    #[inline(never)]
    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn learn_with_avx2(&mut self, words: &[u64]) -> bool {
        let feasible = self.judge(words);
        if let Some(refutation) = self.small.take_refutation() {
            self.avx2_sieve.learn(refutation);
        }
        feasible
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn judge_with_avx2(&mut self, words: &[u64]) -> bool {
        self.judge(words)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "popcnt")]
    fn judge_with_popcnt(&mut self, words: &[u64]) -> bool {
        self.judge(words)
    }

    #[inline(never)]
    fn judge_portably(&mut self, words: &[u64]) -> bool {
        self.judge(words)
    }

    /// This and the word loops below it are inlined, to be compiled once for each caller.
    #[inline(always)]
    fn judge(&mut self, words: &[u64]) -> bool {
        if self.hopeless || !self.survives_losses(words) {
            return false;
        }
        let feasible = self.small.rest_holds(words, &mut self.graph, &mut self.paths)
            && (self.suspects.is_empty() || self.suspects_hold(words));
        if feasible {
            self.known.copy_from_slice(words);
            self.unproven = 0;
        }
        feasible
    }

    /// The quick tests, at each known link that `words` lacks. Notes what they leave undecided.
    #[inline(always)]
    fn survives_losses(&mut self, words: &[u64]) -> bool {
        self.small.begin();
        self.suspects.clear();
        if self.unproven > 0 {
            self.suspects.extend(0..self.unproven);
        }
        for (word, (had, has)) in self.known.iter().zip(words).enumerate() {
            let mut lost = had & !has;
            while lost != 0 {
                let link = LinkId::new(64 * word + lost.trailing_zeros() as usize);
                let home = self.homes[link.index()];
                let plausible = match home.part {
                    Part::Idle => true,
                    Part::Small(part) => self.small.may_hold(part as usize, words),
                    Part::Large(part) => {
                        if self.suspects.last() != Some(&part) {
                            self.suspects.push(part);
                        }
                        !self.cuts.refute(link, words)
                    }
                };
                if !plausible {
                    return false;
                }
                lost &= !home.settles;
            }
        }
        true
    }

    /// Proves the pairs of the suspects, or learns a cut.
    fn suspects_hold(&mut self, words: &[u64]) -> bool {
        let Self { known, large, suspects, cuts, graph, sweep, paths, .. } = self;
        suspects.sort_unstable();
        suspects.dedup();
        graph.update(words);
        let unmet =
            suspects.iter().find_map(|&part| large[part as usize].unmet(graph, sweep, paths));
        let Some(pair) = unmet else { return true };
        cuts.learn(known, |links| paths.cut(graph.instance(), pair, |link| links.push(link)));
        false
    }
}
