//! What requests and results have in common, and the checks on their fields.

mod amounts;
mod container;
mod invalid;
mod max_pressure;
mod method;
mod names;
mod number;
mod scale;
mod status;

pub use amounts::{MAX_AMOUNT, check_interval, measures, within};
pub use container::{
    Axle, Container, ContainerExt, Door, SIDES, Side, is_this_way_up, this_way_up,
};
pub use invalid::{Invalid, require};
pub use max_pressure::{MaxPressure, by_side};
pub use method::Method;
pub use names::{check_length, check_name, check_names};
pub use number::{common_divisor, is_yes, one, plain, short, yes};
pub use scale::{NOISE, Scale};
pub use status::Status;
