//! The packing cell of Mirmotahari, Berg and Høvin: a [`Line`] that lays fish in salted layers.

mod load;
mod messages;
mod product;
mod settings;
mod status;

pub(crate) use status::DESCRIPTION;

use jobs::internal::as_written;

use crate::kernel::channel::Channel;
use crate::kernel::record::{ContainerRecord, LayerRecord};
use crate::line::{self, Line};
use product::SaltedFish;
pub use settings::{FishSettings, Separation, SkinUp};

pub(crate) type FishCell = Line<SaltedFish>;

pub(crate) fn channels() -> Vec<Channel> {
    let mut channels = line::channels::<SaltedFish>();
    channels.extend([
        Channel::new(
            "event/layer",
            "A layer was salted.",
            as_written::<LayerRecord>(),
        ),
        Channel::new(
            "event/container",
            "A container was taken away.",
            as_written::<ContainerRecord>(),
        ),
    ]);
    channels
}
