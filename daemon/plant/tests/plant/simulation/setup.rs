//! What kind of plant a seed has.

use fastrand::Rng;

#[derive(Debug)]
pub(super) struct Setup {
    /// The cells have `require_hold`, and the panel sends `hold`.
    pub(super) requires_hold: bool,
    pub(super) bays: usize,
    /// A level sensor, a tub reader and a robot that reports its poses. Tubs are then swapped by hand, too.
    pub(super) has_sensors: bool,
    /// Whether `tub_present` names its bay, if it is sent.
    pub(super) presence_names_bay: Option<bool>,
    /// After how many items the ids begin again.
    pub(super) ids_wrap_at: Option<u32>,
    /// The camera is at the pick point, so an item arrives just before it is measured.
    pub(super) arrives_first: bool,
    /// The camera, the conveyor and the machines are on single Modbus registers.
    pub(super) is_on_modbus: bool,
    pub(super) writes_only_changes: bool,
}

impl Setup {
    pub(super) fn new(seed: u64, random: &mut Rng) -> Self {
        let (has_sensors, ids_wrap_at) = (random.bool(), (random.u8(..3) == 0).then_some(8));
        Self {
            requires_hold: seed % 2 == 1,
            bays: if random.u8(..3) == 0 { 2 } else { 1 },
            has_sensors,
            presence_names_bay: (has_sensors && random.u8(..3) > 0).then(|| random.bool()),
            ids_wrap_at,
            arrives_first: ids_wrap_at.is_some() && random.bool(),
            is_on_modbus: random.u8(..4) == 0,
            writes_only_changes: random.bool(),
        }
    }
}
