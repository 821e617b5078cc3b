//! The check that searches run on every candidate. It shares no logic with the verifier.
//!
//! Adding links never hurts, so only the connected components in which a candidate lacks a link of
//! the last feasible one need a look. A component of up to 64 links is one machine word, and its
//! verdicts are remembered (`small`); a larger one is tested incrementally (`large`). Both keep the
//! cuts that refuted and the flows that witnessed earlier candidates, and search for paths only
//! when none of those applies.

mod cuts;
mod demands;
mod large;
mod layout;
mod paths;
mod small;
mod sweep;

use large::LargeParts;
use layout::{Home, Layout, Part};
use paths::Paths;
use small::SmallParts;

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
    /// The last feasible design; at first the whole graph.
    known: Design,
    /// Whether even the whole graph falls short.
    hopeless: bool,
    homes: Vec<Home>,
    small: SmallParts,
    large: LargeParts<'a>,
    paths: Paths<'a>,
}

impl<'a> Feasibility<'a> {
    /// Prepares to judge designs of `instance`.
    pub fn new(instance: &'a Instance) -> Self {
        let layout = Layout::new(instance);
        let mut this = Self {
            known: Design::full(instance.link_count()),
            hopeless: layout.hopeless,
            homes: layout.homes,
            small: SmallParts::new(instance, layout.small),
            large: LargeParts::new(instance, layout.large),
            paths: Paths::new(instance),
        };
        let whole = this.known.words();
        this.hopeless = this.hopeless
            || !this.small.all_hold(whole, &mut this.paths)
            || !this.large.all_hold(whole, &mut this.paths);
        this
    }

    /// Whether the links of `design` meet every requirement. Existing links count only if chosen.
    ///
    /// # Panics
    ///
    /// If `design` was made for another number of links.
    #[inline]
    #[allow(unsafe_code, reason = "x86-64 has no popcount instruction unless asked at run time")]
    pub fn check(&mut self, design: &Design) -> bool {
        assert_eq!(design.bit_len(), self.known.bit_len(), "a design of another instance");
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("popcnt") {
            // SAFETY: the processor has the one feature that the callee is compiled for.
            return unsafe { self.judge_with_popcnt(design) };
        }
        self.judge_portably(design)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "popcnt")]
    fn judge_with_popcnt(&mut self, design: &Design) -> bool {
        self.judge(design)
    }

    #[inline(never)]
    fn judge_portably(&mut self, design: &Design) -> bool {
        self.judge(design)
    }

    /// This and all below it that counts bits is inlined, to be compiled once for each caller.
    #[inline(always)]
    fn judge(&mut self, design: &Design) -> bool {
        if self.hopeless {
            return false;
        }
        let (known, words) = (self.known.words(), design.words());
        for (word, (had, has)) in known.iter().zip(words).enumerate() {
            let mut lost = had & !has;
            while lost != 0 {
                let link = LinkId::new(64 * word + lost.trailing_zeros() as usize);
                let home = self.homes[link.index()];
                let plausible = match home.part {
                    Part::Idle => true,
                    Part::Small(part) => self.small.holds(part, words, &mut self.paths),
                    Part::Large(part) => self.large.may_lose(part, link, words),
                };
                if !plausible {
                    return false;
                }
                lost &= !home.settles;
            }
        }
        let feasible = self.large.suspects_hold(known, words, &mut self.paths);
        if feasible {
            self.known.clone_from(design);
        }
        feasible
    }
}

/// Whether `link` is among `words`.
#[inline(always)]
fn has(words: &[u64], link: LinkId) -> bool {
    words[link.index() / 64] & bit(link) != 0
}

/// The mask of `link` within its word.
#[inline(always)]
fn bit(link: LinkId) -> u64 {
    1 << (link.index() % 64)
}
