//! Typed indices, so that a node is never mistaken for a link.

use serde::{Deserialize, Serialize};

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $name(u32);

        impl $name {
            /// The id at `index`. An index past 32 bits gives an id that no instance has.
            #[inline]
            pub const fn new(index: usize) -> Self {
                Self(if index > u32::MAX as usize { u32::MAX } else { index as u32 })
            }

            /// The position in the instance, counted from 0.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id! {
    /// A node of an [`Instance`](crate::Instance), in the order of adding.
    NodeId
}

id! {
    /// A link of an [`Instance`](crate::Instance), in the order of adding.
    LinkId
}
