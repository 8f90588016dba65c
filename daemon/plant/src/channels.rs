//! What each topic carries, as JSON Schemas made from the types that read and write it.

use jobs::internal::as_written;

use crate::kernel::channel::Channel;
use crate::kernel::effects::ErrorPayload;
use crate::kernel::intake::Receipt;
use crate::settings::CellSettings;

/// Every topic of a cell of this kind.
pub fn channels(cell: &CellSettings) -> Vec<Channel> {
    let mut channels = match cell {
        CellSettings::Fish(_) => crate::cells::fish::channels(),
        CellSettings::Pallet(_) => crate::cells::pallet::channels(),
        CellSettings::Jobs(_) => crate::cells::jobs::channels(),
    };
    channels.extend([
        Channel::new(
            "out/error",
            "An input was refused, or a device has faulted.",
            as_written::<ErrorPayload>(),
        ),
        Channel::new(
            "receipt",
            "An input with an id is on disk.",
            as_written::<Receipt>(),
        ),
    ]);
    channels
}
