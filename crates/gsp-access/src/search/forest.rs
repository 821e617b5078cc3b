//! A design in the making, whose changes can be priced and taken back.

use std::ops::{Add, Sub};

use crate::network::{Arc, NONE, Need, Network, Node, ROOT, Span, Units};

/// Where a node is in the forest. One with no arc is *free*, or is the top of a loose *fragment*.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) arc: u32,
    pub(super) parent: u32,
    /// What it and all below it draw.
    pub(super) load: Units,
    /// Its children with load, if it has a limit on those.
    pub(super) feeders: u32,
    /// The most that its route may span, for the sake of all below it.
    slack: Span,
    first_child: u32,
    siblings: [u32; 2],
}

/// What a forest costs, forgoes and breaks.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tally {
    pub(super) cost: f64,
    pub(super) forgone: f64,
    /// The limits that are broken.
    pub(super) overloads: i32,
    /// By how many sites of average demand, or arcs of average span.
    pub(super) strain: f64,
}

impl Add for Tally {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            cost: self.cost + other.cost,
            forgone: self.forgone + other.forgone,
            overloads: self.overloads + other.overloads,
            strain: self.strain + other.strain,
        }
    }
}

impl Sub for Tally {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            cost: self.cost - other.cost,
            forgone: self.forgone - other.forgone,
            overloads: self.overloads - other.overloads,
            strain: self.strain - other.strain,
        }
    }
}

#[derive(Clone)]
pub(super) struct Forest<'a> {
    pub(super) network: &'a Network,
    places: Vec<Place>,
    /// The nodes that have changed since the last commit, as they were.
    journal: Vec<(u32, Place)>,
    is_journaled: Vec<bool>,
    /// As of the last commit.
    pub(super) tally: Tally,
    /// The sites for each unit of load, on average.
    sites_per_unit: f64,
}

impl<'a> Forest<'a> {
    /// The forest in which each node that leads to a site enters by its arc of `feeds`. The required
    /// sites that have none stay loose.
    pub(super) fn new(network: &'a Network, feeds: &[u32]) -> Self {
        let nodes = &network.nodes;
        let alone = |node: &Node| Place {
            arc: NONE,
            parent: NONE,
            load: node.demand,
            slack: node.slack,
            feeders: 0,
            first_child: NONE,
            siblings: [NONE; 2],
        };
        let demands = nodes.iter().map(|node| node.demand).filter(|&demand| demand > 0);
        let mut this = Self {
            network,
            places: nodes.iter().map(alone).collect(),
            journal: Vec::new(),
            is_journaled: vec![false; nodes.len()],
            tally: Tally::default(),
            sites_per_unit: demands.clone().count() as f64 / demands.sum::<Units>().max(1) as f64,
        };
        let order = network.top_down(feeds);
        for &node in order[1..].iter().rev() {
            if !this.is_free(node) {
                this.settle_slack(node);
                this.link(feeds[node] as usize);
                let Place { parent, load, .. } = this.places[node];
                this.places[parent as usize].load += if parent as usize == ROOT { 0 } else { load };
            }
        }
        this.commit(|_| ());
        this.tally = this.count();
        this
    }

    #[inline]
    pub(super) fn place(&self, node: usize) -> &Place {
        &self.places[node]
    }

    #[inline]
    pub(super) fn slack(&self, node: usize) -> Span {
        self.places[node].slack
    }

    /// Whether a new route may run through `node`.
    #[inline]
    pub(super) fn is_free(&self, node: usize) -> bool {
        let place = &self.places[node];
        place.arc == NONE
            && place.first_child == NONE
            && node != ROOT
            && self.network.nodes[node].need == Need::None
    }

    /// `node` and those above it, without the root.
    pub(super) fn route(&self, node: usize) -> impl Iterator<Item = usize> {
        let parent = |&node: &usize| {
            Some(self.places[node].parent).filter(|&it| it != NONE && it as usize != ROOT)
        };
        std::iter::successors(Some(node), move |node| parent(node).map(|it| it as usize))
    }

    pub(super) fn first_child(&self, node: usize) -> Option<usize> {
        self.children(node).next()
    }

    #[inline]
    pub(super) fn children(&self, node: usize) -> impl Iterator<Item = usize> {
        let some = |node: u32| (node != NONE).then_some(node as usize);
        std::iter::successors(some(self.places[node].first_child), move |&child| {
            some(self.places[child].siblings[1])
        })
    }

    /// Cuts `node` from its parent, and frees the junctions above that then lead nowhere.
    pub(super) fn cut(&mut self, node: usize) {
        let (parent, load) = (self.places[node].parent as usize, self.places[node].load);
        self.unlink(node);
        self.add_load(parent, -load);
        self.free_dead_end(parent);
    }

    /// The top of the fragment of `top`, once the junctions that have one child only are freed.
    pub(super) fn strip(&mut self, mut top: usize) -> usize {
        while self.network.nodes[top].need == Need::None
            && let Some(child) =
                self.first_child(top).filter(|&child| self.places[child].siblings[1] == NONE)
        {
            self.unlink(child);
            self.edit(top).load = 0;
            self.settle_slack(top);
            top = child;
        }
        top
    }

    /// Hangs the fragment of the head of `arc` from its tail, turning it over so that the head is its top.
    pub(super) fn hang(&mut self, arc: usize) {
        let head = self.network.arcs[arc].head as usize;
        self.turn_over(head);
        self.link(arc);
        self.add_load(self.places[head].parent as usize, self.places[head].load);
    }

    /// Frees every node of a fragment that has no required one.
    pub(super) fn dissolve(&mut self, top: usize) {
        let mut pending = vec![top];
        while let Some(node) = pending.pop() {
            while let Some(child) = self.first_child(node) {
                self.unlink(child);
                pending.push(child);
            }
            self.edit(node).load = self.network.nodes[node].demand;
            self.settle_slack(node);
        }
    }

    /// The tally with the changes since the last commit.
    pub(super) fn pending_tally(&self) -> Tally {
        let change = |(node, old): &(u32, Place)| {
            self.share(*node as usize, &self.places[*node as usize])
                - self.share(*node as usize, old)
        };
        self.tally + self.journal.iter().map(change).fold(Tally::default(), Add::add)
    }

    /// Keeps the changes, and tells `on_move` of each node that has another arc. The caller sets the tally.
    pub(super) fn commit(&mut self, mut on_move: impl FnMut(usize)) {
        for (node, old) in self.journal.drain(..) {
            self.is_journaled[node as usize] = false;
            if old.arc != self.places[node as usize].arc {
                on_move(node as usize);
            }
        }
    }

    pub(super) fn undo(&mut self) {
        for (node, old) in self.journal.drain(..) {
            (self.is_journaled[node as usize], self.places[node as usize]) = (false, old);
        }
    }

    /// The nodes that have changed since the last commit.
    pub(super) fn changes(&self) -> usize {
        self.journal.len()
    }

    /// The tally from scratch.
    pub(super) fn count(&self) -> Tally {
        debug_assert!((1..self.places.len()).all(|node| {
            let below: Units = self.children(node).map(|child| self.places[child].load).sum();
            self.places[node].load == self.network.nodes[node].demand + below
                && self.fresh_slack(node).is_none_or(|slack| slack == self.slack(node))
        }));
        let fixed = Tally {
            cost: self.network.constant,
            forgone: self.network.lost_prizes,
            ..Tally::default()
        };
        self.places
            .iter()
            .enumerate()
            .map(|(node, place)| self.share(node, place))
            .fold(fixed, Add::add)
    }

    /// The load of `node` in sites of average demand.
    pub(super) fn sites_below(&self, node: usize) -> f64 {
        self.places[node].load as f64 * self.sites_per_unit
    }

    #[inline]
    pub(super) fn strain(&self, arc: &Arc, load: Units) -> f64 {
        (load - arc.capacity).max(0) as f64 * self.sites_per_unit
    }

    /// The strain of so many `feeders` on `source`, if it is open: that of a site for each too many.
    #[inline]
    pub(super) fn excess_feeders(&self, source: usize, feeders: u32) -> f64 {
        let limit = self.network.nodes[source].feeders;
        limit.map_or(0.0, |limit| feeders.saturating_sub(limit).into())
    }

    /// What `node` adds to the tally in this `place`.
    #[inline]
    pub(super) fn share(&self, node: usize, place: &Place) -> Tally {
        match (self.network.arcs.get(place.arc as usize), self.network.nodes[node].need) {
            (Some(arc), _) => {
                let feeders = if place.parent as usize == ROOT {
                    self.excess_feeders(node, place.feeders)
                } else {
                    0.0
                };
                let limits = self.network.limits.as_ref();
                let lateness = limits.map_or(0.0, |limits| limits.cross(arc, place.slack).0);
                let strain = self.strain(arc, place.load) + feeders + lateness;
                Tally {
                    cost: self.network.cost(arc, place.load),
                    forgone: 0.0,
                    overloads: (strain > 0.0).into(),
                    strain,
                }
            }
            (None, Need::Optional(forgone)) => Tally { forgone, ..Tally::default() },
            (None, _) => Tally::default(),
        }
    }

    /// Makes `node` the top of its fragment.
    fn turn_over(&mut self, node: usize) {
        let mut path = Vec::new();
        let mut top = node;
        while self.places[top].arc != NONE {
            path.push(top);
            top = self.places[top].parent as usize;
        }
        for &child in path.iter().rev() {
            let Place { arc, parent, load, .. } = self.places[child];
            self.unlink(child);
            let rest = self.places[parent as usize].load - load;
            self.edit(parent as usize).load = rest;
            self.settle_slack(parent as usize);
            self.link(self.network.arcs[arc as usize].reverse as usize);
            self.edit(child).load += rest;
            self.settle_slack(child);
        }
        self.free_dead_end(top);
    }

    fn free_dead_end(&mut self, mut node: usize) {
        while let Place { first_child: NONE, parent, .. } = self.places[node]
            && parent != NONE
            && self.network.nodes[node].need == Need::None
        {
            self.unlink(node);
            node = parent as usize;
        }
    }

    /// What the children of `node` leave it, if there are limits.
    fn fresh_slack(&self, node: usize) -> Option<Span> {
        let (network, limits) = (self.network, self.network.limits.as_ref()?);
        let children = self.children(node).map(|child| &self.places[child]);
        let left =
            children.map(|child| limits.cross(&network.arcs[child.arc as usize], child.slack).1);
        Some(left.fold(network.nodes[node].slack, Span::min))
    }

    /// Returns whether the slack of `node` has changed with its children.
    #[inline]
    fn settle_slack(&mut self, node: usize) -> bool {
        let changed = self.fresh_slack(node).filter(|&slack| slack != self.slack(node));
        changed.inspect(|&slack| self.edit(node).slack = slack).is_some()
    }

    /// Adds `load` to `node`, which has gained or lost a child, and to all above it.
    fn add_load(&mut self, mut node: usize, load: Units) {
        let mut is_unsettled = true;
        while node != ROOT && node != NONE as usize {
            is_unsettled = is_unsettled && self.settle_slack(node);
            let place = self.edit(node);
            let (parent, before) = (place.parent as usize, place.load);
            place.load += load;
            if (before > 0) != (before + load > 0) && parent != NONE as usize {
                self.count_feeder(parent, before == 0);
            }
            node = parent;
        }
    }

    fn count_feeder(&mut self, node: usize, is_added: bool) {
        if self.network.nodes[node].feeders.is_some() {
            let feeders = &mut self.edit(node).feeders;
            *feeders = if is_added { *feeders + 1 } else { *feeders - 1 };
        }
    }

    fn link(&mut self, arc: usize) {
        let (parent, node) = (self.network.arcs[arc].tail, self.network.arcs[arc].head);
        let next = std::mem::replace(&mut self.edit(parent as usize).first_child, node);
        if next != NONE {
            self.edit(next as usize).siblings[0] = node;
        }
        let place = self.edit(node as usize);
        (place.arc, place.parent, place.siblings) = (arc as u32, parent, [NONE, next]);
        if place.load > 0 {
            self.count_feeder(parent as usize, true);
        }
    }

    fn unlink(&mut self, node: usize) {
        let Place { parent, siblings: [previous, next], load, .. } = self.places[node];
        match previous {
            NONE => self.edit(parent as usize).first_child = next,
            _ => self.edit(previous as usize).siblings[1] = next,
        }
        if next != NONE {
            self.edit(next as usize).siblings[0] = previous;
        }
        let place = self.edit(node);
        (place.arc, place.parent) = (NONE, NONE);
        if load > 0 {
            self.count_feeder(parent as usize, false);
        }
    }

    #[inline]
    fn edit(&mut self, node: usize) -> &mut Place {
        if !std::mem::replace(&mut self.is_journaled[node], true) {
            self.journal.push((node as u32, self.places[node]));
        }
        &mut self.places[node]
    }
}
