//! What a kind of cell tells the protocols about its retained state.

/// One kind of cell.
pub struct Description {
    /// Its word in the settings.
    pub kind: &'static str,
    /// Set for a live cell.
    pub items: Option<Items>,
    /// The fields of its state that are worth watching.
    pub readings: &'static [Reading],
}

/// What a live cell packs, by the names of fields.
pub struct Items {
    /// The field that names an item in messages.
    pub name: &'static str,
    /// The state's count of those that were placed.
    pub packed: &'static str,
    /// And of those that were not.
    pub missed: &'static str,
    /// How full its containers get.
    pub fill: &'static str,
}

/// A field of the state.
pub struct Reading {
    /// Its name.
    pub field: &'static str,
    /// What kind of value it is.
    pub measure: Measure,
    /// Its label on a dashboard, if it has a place there.
    pub label: Option<&'static str>,
    /// The name of its metric, and what that is, if it has one.
    pub metric: Option<[&'static str; 2]>,
}

/// What kind of value a field is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    /// Words.
    Text,
    /// A count that only grows.
    Total,
    /// A number that goes up and down.
    Level,
    /// The same, in this unit.
    In(&'static str),
    /// From 0 to 1.
    Share,
    /// A date and time.
    Instant,
}

impl Measure {
    pub(crate) const fn of(self, field: &'static str) -> Reading {
        Reading {
            field,
            measure: self,
            label: None,
            metric: None,
        }
    }
}

impl Reading {
    pub(crate) const STATUS: Self = Measure::Text.of("status").shown("Status");
    pub(crate) const FAULT: Self = Measure::Text.of("fault").shown("Fault");
    pub(crate) const QUEUE: Self = (Measure::Level.of("queue").shown("Queue"))
        .exported("queue_length", "Items or jobs that wait.");
    pub(crate) const CONTAINERS_CLOSED: Self = (Measure::Total.of("containers_closed"))
        .exported("containers_closed_total", "Containers taken away.");
    pub(crate) const DECISION_TIME: Self =
        (Measure::In("ms").of("decision_ms").shown("Decision time")).exported(
            "decision_seconds",
            "How long the last placement's search took.",
        );
    pub(crate) const EFFORT: Self = (Measure::Level.of("effort")).exported(
        "decision_effort",
        "The work that the last placement's search finished.",
    );

    pub(crate) const fn shown(mut self, label: &'static str) -> Self {
        self.label = Some(label);
        self
    }

    pub(crate) const fn exported(mut self, metric: &'static str, help: &'static str) -> Self {
        self.metric = Some([metric, help]);
        self
    }
}
