//! What a process tells the others at a migration.

use gsp_core::Design;

#[derive(Debug)]
pub(crate) struct Bulletin {
    /// The most generations that one of its islands has finished since the last bulletin.
    pub(crate) generations: u64,
    /// The candidates that its islands have examined since.
    pub(crate) evaluations: u64,
    pub(crate) best: Option<Design>,
    /// The emigrants of its last island.
    pub(crate) emigrants: Vec<Design>,
}

impl Bulletin {
    pub(crate) fn encode(&self) -> Vec<u64> {
        let designs = self.best.iter().chain(&self.emigrants).flat_map(Design::words);
        let (has_best, emigrants) = (self.best.is_some().into(), self.emigrants.len() as u64);
        [self.generations, self.evaluations, has_best, emigrants]
            .iter()
            .chain(designs)
            .copied()
            .collect()
    }

    pub(crate) fn decode(message: &[u64], link_count: usize) -> Self {
        let (&[generations, evaluations, has_best, emigrants], mut rest) =
            message.split_first_chunk().expect("a bulletin starts with four numbers");
        let mut next_design = || {
            let mut design = Design::empty(link_count);
            let words = rest.split_off(..design.words().len()).expect("a bulletin is whole");
            design.edit_words(|own| own.copy_from_slice(words));
            design
        };
        let best = (has_best != 0).then(&mut next_design);
        let emigrants = (0..emigrants).map(|_| next_design()).collect();
        Self { generations, evaluations, best, emigrants }
    }
}
