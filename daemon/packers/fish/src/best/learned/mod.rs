//! Two small networks: a quick score for poses, and the value of the free space a pose leaves.

mod features;
pub(super) mod networks;
pub(super) mod pose_features;
pub(super) mod space_features;

pub(super) use networks::{Networks, TRAINED};
