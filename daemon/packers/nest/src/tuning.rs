//! The numbers that steer the searches. None of them decides whether a layout is valid.
//! Work is counted in steps of about a nanosecond.

// Sharing out the work

/// The searches whose shares make one unit of effort, whatever the number of threads.
pub(super) const WORKERS: usize = 2;
/// The most searches that run side by side.
pub(super) const MAX_WORKERS: usize = 32;
/// A worker's part of one unit of effort.
pub(super) const SHARE: usize = 5_000_000;
/// The work between two looks at the budget.
pub(super) const WORK_A_POLL: usize = 250_000;
/// On a grid, one in this many units goes to the search that is behind.
pub(super) const TURNS_A_CYCLE: usize = 6;

// Rasters

/// The cells along the side of an average part, raster by raster. The paper's method uses the first.
pub(super) const CELLS_A_PART: [f64; 3] = [24.0, 56.0, 128.0];
/// No finer raster follows one that took more probes to fill than this,
pub(super) const MAX_PROBES: usize = 2_000_000;
/// and this for each copy. The more copies, the less the later search can make up for.
pub(super) const PROBES_A_COPY: usize = 1500;

// Outlines

/// The share of a part's area that may be added to save corners.
pub(super) const ADDED_AREA: f64 = 0.004;
/// The same for the outline that the field is painted with.
pub(super) const ROUGH_AREA: f64 = 0.02;
/// The side of a cell of the field, in thicknesses of the part that moves.
pub(super) const CELL: f64 = 0.75;
/// The most cells along a side of the field.
pub(super) const WINDOW: usize = 64;
/// The field's proposals that one move settles.
pub(super) const TRIES: usize = 2;
/// How many cells a part may slide from a proposal.
pub(super) const REACH: f64 = 0.8;
/// How many cells a part may slide from where it is.
pub(super) const LOCAL_REACH: f64 = 1.0;
/// The most line searches that settle a part.
pub(super) const LINES: usize = 6;
/// A place that still costs this many times the best after two line searches is dropped.
pub(super) const GIVE_UP: f32 = 2.0;
/// The slight turns that one move tries, for a part that turns freely.
pub(super) const TURNS: usize = 3;
/// The most degrees of the first of those.
pub(super) const SLIGHT_TURN: f64 = 4.0;
/// The area, in cells, that is added to every overlap, so that few are better than many.
pub(super) const TOUCH: f32 = 0.01;
/// An overlap counts by this power of each part's size.
pub(super) const SIZE_POWER: f64 = 0.8;

// Guided local search

/// The factor on the weight of the slightest overlap after a sweep.
pub(super) const GROW_LEAST: f32 = 1.15;
/// The factor on the weight of the worst overlap.
pub(super) const GROW_MOST: f32 = 1.6;
/// The factor on the weight of a pair that is apart.
pub(super) const DECAY: f32 = 0.975;
/// Progress is an overlap below this share of the least so far.
pub(super) const PROGRESS: f32 = 0.98;
/// The sweeps without progress that make a strike.
pub(super) const PATIENCE: usize = 80;
/// The same for the worker that takes the easy gains.
pub(super) const QUICK_PATIENCE: usize = 20;
/// The strikes in a row that end an attempt.
pub(super) const STRIKES: usize = 3;
/// The thickest slice that is taken out of a layout in one place, in sizes of the mean part.
pub(super) const SLICE: f64 = 0.3;
/// The share of the length that the first attempts take off.
pub(super) const FIRST_STEP: f64 = 0.02;
/// The share that most attempts take off.
pub(super) const USUAL_STEP: f64 = 0.007;
/// The factor from one step to the next in closing the last gaps.
pub(super) const POLISH: f64 = 0.25;
/// No smaller step is tried.
pub(super) const LAST_STEP: f64 = 0.0002;
/// A gain of this share of the usual step is more than polishing.
pub(super) const LOOSENED: f64 = 0.5;
/// With more copies than this, steps shrink in proportion.
pub(super) const FEW_COPIES: f64 = 150.0;
/// How often a stuck attempt is disrupted and taken up again.
pub(super) const RETRIES: usize = 30;
/// The same for a worker that can begin again instead.
pub(super) const FEW_RETRIES: usize = 15;

// Large orders

/// The units of effort that each search has in the first phase,
pub(super) const FIRST_PHASE: usize = 12;
/// and the factor from phase to phase.
pub(super) const PHASE_GROWTH: f64 = 1.4;
/// A search that did not gain in the last phase has this share of the next.
pub(super) const IDLE_SHARE: f64 = 0.35;
/// A kind of part with this many copies is tried as a lattice,
pub(super) const LATTICE_COPIES: usize = 16;
/// up to this many kinds.
pub(super) const LATTICE_KINDS: usize = 12;
/// The fewest copies in the block that a strip repeats,
pub(super) const BLOCK_COPIES: usize = 40;
/// and its least length, in sizes of the mean part.
pub(super) const BLOCK_LENGTH: f64 = 5.0;
/// On a grid, an order of up to this many copies is searched as one layout.
pub(super) const BEAM_COPIES: usize = 1000;
/// Sheets are filled one by one for up to this many kinds.
pub(super) const PATTERN_KINDS: usize = 120;
/// The most sheets at the end of a plan that are shrunk together,
pub(super) const TAIL_SHEETS: usize = 12;
/// and the most copies on them, unless two sheets hold more.
pub(super) const TAIL_COPIES: usize = 160;
/// The sweeps without progress that make a strike when a sheet is filled.
pub(super) const FILL_PATIENCE: usize = 4;
/// The random changes of a sheet from which the likeliest is tried.
pub(super) const CHANGES: usize = 12;
/// A new sheet may be worth up to this share less than the one that it comes from,
pub(super) const SETBACK: f64 = 0.03;
/// and each round changes the prices by up to this share. Both lead out of dead ends.
pub(super) const PRICE_JITTER: f64 = 0.1;
/// How steeply a change's odds are taken to fall with the share of the free area that it takes,
pub(super) const CROWDING: f64 = 12.0;
/// and with each part that it adds.
pub(super) const ADDING: f64 = 0.3;

// Beams

/// Each beam is this much wider than the last.
pub(super) const WIDEN: f32 = 1.2;
/// The price that a figure gains by being left over, as a share of its cells.
pub(super) const LEARN: f32 = 0.1;
/// The share of that which the last figure on a bitboard gains. Those before it gain ever less,
pub(super) const LATE_FIGURE: f32 = 0.7;
/// down to nothing this share of the figures earlier.
pub(super) const LATE_SHARE: f32 = 0.25;
/// The share of its gains that a figure keeps from beam to beam.
pub(super) const REMEMBER: f32 = 0.97;
/// The most that chance adds to a price, as a share of the figure's cells.
pub(super) const PRICE_NOISE: f32 = 0.02;
/// The price of each cell of a figure's box before any learning, in cells of waste.
pub(super) const PRICE_OF_BOX: f32 = 0.05;

// Bitboards

/// The cells of waste to expect for each side of a cell between filled and open.
pub(super) const COST_OF_EDGE: f32 = 0.4;
/// And for each corner of that border.
pub(super) const COST_OF_CORNER: f32 = 0.8;
/// The share of what its own border would cost that is added to a figure's price.
pub(super) const PRICE_OF_BORDER: f32 = 0.7;
/// The open cells tried, from the first that takes a figure.
pub(super) const GAPS_TRIED: usize = 2;

// Skylines

/// The waste to expect for each step, in areas of the mean rectangle.
pub(super) const COST_OF_STEP: f32 = 0.05;
/// And for a rise between two steps as high as the mean rectangle.
pub(super) const COST_OF_RISE: f32 = 0.03;

/// The steps that each part of the polygon search counts, so that a unit of effort takes about as
/// long on any parts.
pub(super) mod work {
    /// Finding the parts near an area, and each box that is looked at for it.
    pub(crate) const LOOK_UP: usize = 20;
    pub(crate) const SCANNED_BOX: usize = 2;
    /// Each neighbour of a moving part, and each obstacle that a pair of their pieces makes.
    pub(crate) const NEIGHBOUR: usize = 15;
    pub(crate) const OBSTACLE: usize = 15;
    /// Measuring the overlaps at one place, and each obstacle there.
    pub(crate) const MEASURE: usize = 20;
    pub(crate) const MEASURED_OBSTACLE: usize = 5;
    /// Turning a part, and each of its pieces.
    pub(crate) const TURN: usize = 100;
    pub(crate) const TURNED_PIECE: usize = 30;
    /// The cells of the field that are summed in one step.
    pub(crate) const CELLS_A_STEP: usize = 4;
    /// Drawing an edge on the field, and each column that it crosses.
    pub(crate) const EDGE: usize = 5;
    pub(crate) const EDGE_COLUMN: usize = 3;
    /// Scanning the field: each column, each vector of places, and each crossing of the part at those.
    pub(crate) const COLUMN: usize = 5;
    pub(crate) const PLACES: usize = 20;
    pub(crate) const CROSSING: usize = 5;
}
