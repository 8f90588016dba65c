//! Who speaks to a job cell.

use jobs::JobKind;

use crate::kernel::refusal::{Code, Refusal};

#[derive(Clone, Copy)]
pub(super) enum Source {
    Request(JobKind),
    Cancel,
    Load,
    Truck,
    Operator,
    Activate,
    Deactivate,
    Playout,
}

impl Source {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        let others = [
            Self::Cancel,
            Self::Load,
            Self::Truck,
            Self::Operator,
            Self::Activate,
            Self::Deactivate,
            Self::Playout,
        ];
        JobKind::ALL
            .iter()
            .copied()
            .map(Self::Request)
            .chain(others)
    }

    /// The last level of its topic.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Request(kind) => kind.name(),
            Self::Cancel => "cancel",
            Self::Load => "load",
            Self::Truck => "truck",
            Self::Operator => "operator",
            Self::Activate => "activate",
            Self::Deactivate => "deactivate",
            Self::Playout => "playout",
        }
    }

    pub(super) fn named(name: &str) -> Result<Self, Refusal> {
        Self::all()
            .find(|source| source.name() == name)
            .ok_or_else(|| {
                let names = Self::all().map(Self::name).collect::<Vec<_>>().join(", ");
                Refusal::new(
                    Code::UnknownTopic,
                    format!("topic: a job cell takes {names} and result, not `{name}`"),
                )
            })
    }
}
