//! The airings, and one block's order of them.

/// One airing. They are numbered.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub(super) kind: usize,
    pub(super) minutes: i32,
    /// Its first and last start, which in a series are the series' time.
    pub(super) starts: [i32; 2],
    pub(super) align: i32,
    pub(super) is_series: bool,
    pub(super) block: usize,
}

#[derive(Clone, Default)]
pub(super) struct Order {
    pub(super) items: Vec<usize>,
    pub(super) load: i32,
    /// The minutes by which its airings start too late or end after it.
    pub(super) overrun: i32,
    /// Of the overrun, before the weight.
    pub(super) price: f64,
}
