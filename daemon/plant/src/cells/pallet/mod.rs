//! A palletising cell: a [`Line`] that stacks each box as it comes.

mod messages;
mod product;
mod settings;
mod status;
mod units;
mod weighing;

pub(crate) use status::DESCRIPTION;

use jobs::internal::as_written;

use crate::kernel::channel::Channel;
use crate::kernel::record::PalletRecord;
use crate::line::{self, Line};
use product::StackedBoxes;
pub use settings::PalletSettings;

pub(crate) type PalletCell = Line<StackedBoxes>;

pub(crate) fn channels() -> Vec<Channel> {
    let mut channels = line::channels::<StackedBoxes>();
    let closed = as_written::<PalletRecord>();
    channels.push(Channel::new(
        "event/container",
        "A pallet was taken away.",
        closed,
    ));
    channels
}
