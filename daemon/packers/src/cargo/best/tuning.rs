//! Every tuning constant of the search.

/// How blocks are held up, which decides what counts as free space.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Footing {
    /// Wholly on the floor or on level tops.
    Flush,
    /// On as much as `support` asks for.
    Overhang,
    /// On nothing.
    Free,
}

/// Which blocks are built, and their merit before a place is known. Merits are in bits.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Recipe {
    /// The most blocks of equal boxes.
    pub(super) grids: usize,
    /// The most blocks joined from two others.
    pub(super) pairs: usize,
    /// The least share of a joined block that is boxes.
    pub(super) fill: f64,
    /// Whether every box within a block must be wholly supported.
    pub(super) flush: bool,
    /// The cost of doubling the boxes in a block: small ones are better kept for the end.
    pub(super) crowd: f32,
    /// The cost of the air within a block.
    pub(super) air: f32,
    /// The merit of doubling a block's height at the same volume.
    pub(super) tall: f32,
    /// The merit of each later stop.
    pub(super) stop: f32,
    /// The merit of being light, where the payload is what limits the load.
    pub(super) light: f32,
    /// How many of the boxes are taken to be at hand when the waste of a gap is estimated.
    pub(super) at_hand: f32,
}

/// One way of building a load.
#[derive(Debug, Clone, Copy)]
pub(super) struct Style {
    pub(super) footing: Footing,
    pub(super) recipe: Recipe,
    /// Whether the load also grows from the far end of each axis.
    pub(super) both_ends: [bool; 3],
    /// The weight of each axis in a space's distance from its corner; the nearest is filled first.
    pub(super) distance: [f32; 3],
    /// How much sooner a space with a larger floor is filled.
    pub(super) roomy: f32,
    /// The weight of the share of a block's surface that touches something.
    pub(super) contact: f32,
    /// The gap, as a share of the block's side, at which touching has faded to nothing.
    pub(super) reach: f32,
    /// The weight of top and base in that surface.
    pub(super) lids: f32,
    /// The weights of the room wasted beside and above a block.
    pub(super) waste: [f32; 2],
    /// The weight of a top that is level with its neighbours'.
    pub(super) level: f32,
    /// The weight of the height that a weak block leaves unusable.
    pub(super) strength: f32,
    /// The weight of moving the centre of mass towards its envelope.
    pub(super) steer: f32,
    /// The most blocks that a greedy step compares.
    pub(super) glance: usize,
    pub(super) branch: f32,
}

const GRIDS: Recipe = Recipe {
    grids: 10_000,
    pairs: 0,
    fill: 0.98,
    flush: true,
    crowd: 0.2,
    air: 4.0,
    tall: 0.0,
    stop: 3.0,
    light: 4.0,
    at_hand: 8.0,
};

/// The first answer: a compact load that grows from the back wall.
pub(super) const FIRST: Style = Style {
    footing: Footing::Flush,
    recipe: GRIDS,
    both_ends: [false; 3],
    distance: [1.0, 0.1, 0.1],
    roomy: 0.0,
    contact: 4.0,
    reach: 0.08,
    lids: 1.0,
    waste: [2.0, 2.0],
    level: 0.5,
    strength: 4.0,
    steer: 0.0,
    glance: 64,
    branch: 1.0,
};

pub(super) const FLUSH: Style = Style {
    recipe: Recipe {
        pairs: 10_000,
        ..GRIDS
    },
    both_ends: [true, true, false],
    distance: [1.0; 3],
    ..FIRST
};

pub(super) const OVERHANG: Style = Style {
    footing: Footing::Overhang,
    ..FLUSH
};

pub(super) const FREE: Style = Style {
    footing: Footing::Free,
    recipe: Recipe {
        flush: false,
        ..FLUSH.recipe
    },
    both_ends: [true; 3],
    level: 0.0,
    ..FLUSH
};

/// Comparisons in one unit of the first answer's work: a few milliseconds.
pub(super) const SLICE: usize = 1_000_000;

/// The most trial loads between two reports of progress.
pub(super) const BATCH: usize = 4096;

/// The widest beam, which bounds memory.
pub(super) const MAX_WIDTH: usize = 1024;

/// How far the seed moves the weights of each round, as a share.
pub(super) const JITTER: f32 = 0.1;

/// The share of its volume that a trial load loses per share of the side that it is off balance.
pub(super) const IMBALANCE_COST: f64 = 2.0;

/// The most pairs of blocks compared while joining.
pub(super) const MAX_JOINS_TRIED: usize = 20_000_000;

/// The least ratio of the cross-sections' sides of two blocks that may be joined.
pub(super) const JOIN_WINDOW: f64 = 0.9;

/// The most neighbours whose contact is measured.
pub(super) const MAX_NEIGHBOURS: usize = 64;

/// The most platforms that one new top may form with its neighbours.
pub(super) const MAX_PLATFORMS: usize = 16;
