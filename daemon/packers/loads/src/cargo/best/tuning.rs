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
pub(super) struct BlockStyle {
    /// The most blocks of equal boxes.
    pub(super) grids: usize,
    /// The most blocks joined from two others.
    pub(super) pairs: usize,
    /// The most boxes, one behind the other, in such a block.
    pub(super) depth: i32,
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
    pub(super) recipe: BlockStyle,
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
    /// The weight of the room wasted on a block's own top.
    pub(super) platform: f32,
    /// The weight of the height that a weak block leaves unusable.
    pub(super) strength: f32,
    /// The weight of moving the centre of mass towards its envelope.
    pub(super) steer: f32,
}

// The weights come from a stochastic gradient search on generated problems, not on a benchmark.
// The `train_weights` example is such a search.

/// For many kinds with few boxes each. The load rises level by level from the four corners.
pub(super) const MIXED: Style = Style {
    footing: Footing::Flush,
    recipe: BlockStyle {
        grids: 10_000,
        pairs: 4000,
        depth: i32::MAX,
        fill: 0.98,
        flush: true,
        crowd: 0.26,
        air: 18.0,
        tall: 0.2,
        stop: 0.0,
        light: 0.0,
        at_hand: 12.0,
    },
    both_ends: [true, true, false],
    distance: [3.2, 1.0, 150.0],
    roomy: 0.33,
    contact: 0.8,
    reach: 0.067,
    lids: 1.0,
    waste: [4.2, 2.0],
    level: 0.25,
    platform: 0.55,
    strength: 6.0,
    steer: 0.0,
};

/// For few kinds with many boxes each.
pub(super) const UNIFORM: Style = Style {
    recipe: BlockStyle {
        pairs: 2000,
        crowd: 0.47,
        tall: 0.3,
        ..MIXED.recipe
    },
    distance: [2.6, 1.0, 31.0],
    roomy: 0.9,
    contact: 1.1,
    reach: 0.055,
    lids: 1.2,
    waste: [3.9, 1.8],
    level: 0.1,
    platform: 1.1,
    ..MIXED
};

/// For boxes that bear little.
pub(super) const FRAGILE: Style = Style {
    recipe: BlockStyle {
        crowd: 0.5,
        tall: -0.1,
        at_hand: 7.5,
        ..UNIFORM.recipe
    },
    distance: [26.0, 1.0, 770.0],
    roomy: 1.5,
    contact: 0.22,
    reach: 0.09,
    lids: 3.4,
    waste: [4.6, 2.9],
    level: 0.57,
    platform: 1.1,
    strength: 6.4,
    ..MIXED
};

/// The load grows wall by wall from the back.
pub(super) const WALLS: Style = Style {
    recipe: BlockStyle {
        crowd: 0.33,
        tall: 0.41,
        ..MIXED.recipe
    },
    both_ends: [false, true, false],
    distance: [4.1, 1.0, 0.12],
    roomy: 0.15,
    contact: 1.0,
    reach: 0.07,
    lids: 1.4,
    waste: [5.3, 2.5],
    level: 0.1,
    platform: 1.0,
    ..MIXED
};

/// The first answer: a compact load, which can slide into balance.
pub(super) const FIRST: Style = Style {
    both_ends: [false; 3],
    ..WALLS
};

/// For no support at all. The load grows from all eight corners.
pub(super) const FREE: Style = Style {
    footing: Footing::Free,
    recipe: BlockStyle {
        flush: false,
        crowd: 0.45,
        air: 22.0,
        tall: -0.2,
        ..MIXED.recipe
    },
    both_ends: [true; 3],
    distance: [1.6, 1.0, 2.3],
    roomy: 0.0,
    contact: 2.0,
    reach: 0.056,
    lids: 0.85,
    waste: [2.1, 1.3],
    level: 0.0,
    platform: 0.0,
    ..MIXED
};

/// How much the rules that compete with volume weigh in the choice of a block.
pub(super) struct Emphasis {
    pub(super) stop_from_top: f32,
    pub(super) stop_through_door: f32,
    pub(super) light: f32,
    pub(super) steer: f32,
}

/// No one emphasis suits every problem, so these race.
pub(super) const EMPHASES: [Emphasis; 3] = [
    Emphasis {
        stop_from_top: 0.4,
        stop_through_door: 2.0,
        light: 4.0,
        steer: 1.5,
    },
    Emphasis {
        stop_from_top: 0.1,
        stop_through_door: 1.0,
        light: 1.5,
        steer: 0.3,
    },
    Emphasis {
        stop_from_top: 1.2,
        stop_through_door: 6.0,
        light: 12.0,
        steer: 5.0,
    },
];

/// The most blocks that a greedy step compares.
pub(super) const BLOCKS_COMPARED: usize = 64;

/// Added to a block's share of contact, so that touching nothing is not infinitely bad.
pub(super) const LEAST_CONTACT: f32 = 0.01;

/// Comparisons in one unit of the first answer's work: a few milliseconds.
pub(super) const SLICE: usize = 600_000;

/// The most trial loads between two reports of progress.
pub(super) const BATCH: usize = 4096;

/// The beam's width over the moves tried on each of its loads.
pub(super) const WIDTH_PER_BRANCH: usize = 2;

/// The width from which each round drops the worse half of the styles.
pub(super) const RACING_WIDTH: usize = 8;

/// The width from which a round that leaves no distinct choice untried ends the search.
pub(super) const EXHAUSTING_WIDTH: usize = 40;

/// In that race, how many saved containers one more container's worth of cargo is worth.
pub(super) const VOLUME_OVER_THRIFT: f64 = 100.0;

/// With several containers, how many more such rounds the prices get to settle.
pub(super) const PRICING_ROUNDS: usize = 20;

/// The share of its correction that a price takes on in one round.
pub(super) const PRICE_RATE: f64 = 0.5;

/// The greatest factor by which one round corrects a price.
pub(super) const MAX_MARKUP: f64 = 1.5;

/// The widest beam, which bounds memory.
pub(super) const MAX_WIDTH: usize = 1024;

/// How far the seed moves the weights of each round, as a share.
pub(super) const JITTER: f32 = 0.3;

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

/// The share of a box's side, either way from its centre, under which boxes must reach down to the floor.
pub(super) const PLUMB_MARGIN: f64 = 0.06;

/// With a fleet, the containers' worth of cargo from which on types other than the thriftiest are tried.
pub(super) const LAST_CONTAINERS: f64 = 3.0;

/// How often they are.
pub(super) const TRYING_ANOTHER_TYPE: f64 = 0.3;

/// The most mixes of a fleet's types that a bound on the cost looks at.
pub(super) const MAX_FLEETS_TRIED: usize = 20_000;

/// The least and the greatest share of a container that is first offered to whole groups.
pub(super) const GROUP_FILL: [f64; 2] = [0.8, 0.98];

/// How far chance moves a group's size, as a share, when the largest are taken first.
pub(super) const GROUP_JITTER: f64 = 1.0;

/// After this many further groups have not gone into a container, no more are tried.
pub(super) const MAX_GROUP_MISSES: usize = 8;

/// The most kinds for which loads are pooled, and the most loads kept.
pub(super) const MAX_POOL_KINDS: usize = 12;
pub(super) const MAX_POOL: usize = 400;

/// The pooled loads compared after a round, for each unit of its width.
pub(super) const POOL_STEPS: usize = 50_000;

/// How many of the shortest boxes, past `reach`, a block may be deep before the room over it counts as lost.
pub(super) const REACHABLE_BOXES: f32 = 2.0;

/// The weight of that room.
pub(super) const LOST_TO_REACH: f32 = 4.0;
