//! The registers of one cell's block, each with the field that it stands for.

use plant::ErrorCode;

use Kind::{Choice, Name, Own, Scaled, Word};

/// How many registers a cell has.
pub const BLOCK: usize = 200;
/// A PLC writes the registers below this, and packd the rest.
pub const FIRST_OUTPUT: usize = 100;

#[derive(Clone, Copy)]
pub(crate) enum Kind {
    /// One register.
    Word,
    /// Two registers, signed: the field's number times this.
    Scaled(f64),
    /// Two registers, for a name that is a number.
    Name,
    /// One register: 1 for the first of these words, and so on.
    Choice(&'static [&'static str]),
    /// One register that belongs to the handshake, and to no field.
    Own,
}

#[derive(Clone, Copy)]
pub(crate) struct Register {
    pub(crate) at: usize,
    /// A `/` leads into an inner object.
    pub(crate) field: &'static str,
    pub(crate) kind: Kind,
    pub(crate) meaning: &'static str,
}

const fn at(at: usize, field: &'static str, kind: Kind, meaning: &'static str) -> Register {
    Register {
        at,
        field,
        kind,
        meaning,
    }
}

impl Kind {
    pub(crate) fn words(self) -> usize {
        1 + usize::from(matches!(self, Scaled(_) | Name))
    }
}

/// The place of every word of these registers.
pub(crate) fn places<'a>(
    registers: impl IntoIterator<Item = &'a Register>,
) -> impl Iterator<Item = usize> {
    registers
        .into_iter()
        .flat_map(|it| it.at..it.at + it.kind.words())
}

const LENGTH: Kind = Scaled(100.0);
const ANGLE: Kind = Scaled(1000.0);
const MASS: Kind = Scaled(1000.0);
const COUNT: Kind = Scaled(1.0);
const SHARE: Kind = Scaled(10_000.0);

/// The registers by which a PLC sends one kind of message.
pub(crate) struct Event {
    pub(crate) source: &'static str,
    /// The event's number stands in both of these, before and after its fields.
    pub(crate) first: usize,
    pub(crate) last: usize,
    /// Where packd shows the number that it took. The result follows it.
    pub(crate) taken: usize,
    pub(crate) fields: &'static [Register],
}

/// The registers by which a PLC gets one device's commands.
pub(crate) struct Device {
    pub(crate) name: &'static str,
    pub(crate) answer: usize,
    /// The command's number stands in both of these. Its stage follows the first.
    pub(crate) first: usize,
    pub(crate) last: usize,
    pub(crate) fields: &'static [Register],
}

impl Device {
    pub(crate) fn stage(&self) -> usize {
        self.first + 1
    }
}

/// The stages of a command.
pub(crate) const NEW: u16 = 1;
pub(crate) const ACKNOWLEDGED: u16 = 2;

pub(crate) const PLC_HEARTBEAT: Register =
    at(0, "plc_heartbeat", Own, "Any value that keeps changing");
pub(crate) const SIGNALS: [Register; 3] = [
    at(1, "ready", Word, "1 while the machines may be commanded"),
    at(
        2,
        "tub_present",
        Word,
        "1 while every bay has its container",
    ),
    at(3, "salt_low", Word, "1 while there is too little salt"),
];

pub(crate) const POSE_FOR: Register = at(
    9,
    "pose_for",
    Own,
    "The robot command that the pose below is for, or 0",
);
pub(crate) const POSE: [Register; 3] = [
    at(
        10,
        "x",
        LENGTH,
        "Where the robot really put the item, in 0.01 mm",
    ),
    at(12, "y", LENGTH, "0.01 mm"),
    at(14, "angle", ANGLE, "0.001 degrees"),
];

/// Stands for the field that names an item, which is `fish` or `box`.
pub(crate) const ITEM: &str = "item";

#[rustfmt::skip]
const ORDERS: &[&str] = &[
    "pause", "resume", "done", "not_done", "close_layer", "close_container", "clear_belt", "abandon_container",
];

/// In the order in which they are taken.
#[rustfmt::skip]
pub(crate) const EVENTS: [Event; 5] = [
    Event { source: "tub", first: 70, last: 74, taken: 128, fields: &[
        at(71, "bay", Word, "0 if there is only one"),
        at(72, "tub", Name, "The container's own number"),
    ] },
    Event { source: "level", first: 64, last: 68, taken: 126, fields: &[
        at(65, "bay", Word, "0 if there is only one"),
        at(66, "height", LENGTH, "The mean height of fish, or the top of the highest box, in 0.01 mm"),
    ] },
    Event { source: "camera", first: 20, last: 39, taken: 120, fields: &[
        at(21, "skin", Choice(&["down", "up"]), "0 unknown"),
        at(22, "id", Name, "The item's number"),
        at(24, "length", LENGTH, "0.01 mm"),
        at(26, "width", LENGTH, "0.01 mm"),
        at(28, "height", LENGTH, "0.01 mm, or 0"),
        at(30, "mass", MASS, "Grams, or 0"),
        at(32, "lot", Name, "Or 0"),
        at(34, "grade", Name, "Or 0"),
        at(36, "encoder", COUNT, "The belt's count at the picture"),
    ] },
    Event { source: "conveyor", first: 44, last: 48, taken: 122, fields: &[
        at(45, "event", Choice(&["arrived", "lost"]), ""),
        at(46, ITEM, Name, "The item's number"),
    ] },
    Event { source: "operator", first: 52, last: 60, taken: 124, fields: &[
        at(53, "action", Choice(ORDERS), ""),
        at(54, "hold", COUNT, "A copy of the cell's hold, as the person saw it"),
        at(56, "retry", Word, "1 if the item still lies ready to pick"),
        at(57, "unchanged", Word, "1 if the containers are as recorded"),
        at(58, "bay", Word, "0 for all"),
        at(59, "as_read", Word, "1 if the level or the tub's number that was read is right"),
    ] },
];

/// The errors that an event's result can name. Any other is the number after these.
pub(crate) const RESULTS: &[ErrorCode] = {
    use ErrorCode::{Invalid, NoFit, Repeat, SkinUp, Stale, UnknownBox, UnknownFish, WrongState};
    &[
        Invalid,
        NoFit,
        SkinUp,
        UnknownFish,
        WrongState,
        Stale,
        Repeat,
        UnknownBox,
    ]
};

pub(crate) const HEARTBEAT: Register = at(
    100,
    "heartbeat",
    Own,
    "Counts seconds, and stands while packd is away",
);

#[rustfmt::skip]
pub(crate) const STATE: &[Register] = &[
    at(101, "status", Choice(&["running", "changing", "paused", "fault", "waiting"]), "0 packd is away"),
    at(102, "hold", COUNT, "Rises with each new cause to stand still"),
    at(104, "in_doubt", Word, "1 if a person must say whether a command was done"),
    at(105, "distrusts", Choice(&["belt", "records"]), "0 nothing"),
    at(106, "waits_for", Choice(&["ready", "tub", "salt"]), "0 nothing"),
    at(107, "conveyor", Choice(&["running", "stopping", "stopped", "starting"]), "0 unknown"),
    at(108, "queue", Word, "Items seen and not yet placed"),
    at(109, "layer", Word, "The open layer"),
    at(110, "packed", COUNT, "Items placed"),
    at(112, "missed", COUNT, "Items seen and never placed"),
    at(114, "containers_closed", COUNT, "Containers taken away"),
    at(116, "fill", SHARE, "Of the layers, or the pallets' utilisation, in 0.01%"),
    at(118, "overlap", SHARE, "0.01%"),
    at(190, "asks", Choice(&["records", "left", "which_left", "pose", "level", "tub"]), "What a person has to look at: 0 nothing"),
    at(191, "bay_in_doubt", Word, "The bay that it is about, or 0"),
];

#[rustfmt::skip]
pub(crate) const DEVICES: [Device; 4] = [
    Device { name: "robot", answer: 4, first: 130, last: 169, fields: &[
        at(132, ITEM, Name, "The item's number"),
        at(134, "container", Name, "The number in the container's name"),
        at(136, "bay", Word, "From 1"),
        at(137, "layer", Word, "From 1"),
        at(138, "x", LENGTH, "A fish's centroid or a box's low corner, in 0.01 mm"),
        at(140, "y", LENGTH, "0.01 mm"),
        at(142, "z", LENGTH, "0.01 mm"),
        at(144, "angle", ANGLE, "0.001 degrees"),
        at(146, "length", LENGTH, "0.01 mm"),
        at(148, "width", LENGTH, "0.01 mm"),
        at(150, "height", LENGTH, "0.01 mm"),
        at(152, "mass", MASS, "Grams, or 0"),
        at(154, "encoder", COUNT, "As the camera gave it"),
        at(156, "robot/x", LENGTH, "In the robot's coordinates if the bay has a frame, in 0.01 mm; of a box, its top's centre"),
        at(158, "robot/y", LENGTH, "0.01 mm"),
        at(160, "robot/z", LENGTH, "0.01 mm"),
        at(162, "robot/angle", ANGLE, "0.001 degrees"),
        at(164, "flip", Word, "1 if the fish must be turned over"),
        at(165, "turn", Word, "A box's turn: 0 or 90 degrees"),
        at(166, "approach", Choice(&["above", "x_low", "x_high", "y_low", "y_high"]), "The side from which a box can come in"),
        at(167, "up", Choice(&["length", "width", "height"]), "The box's side that stands vertical"),
    ] },
    Device { name: "salt", answer: 5, first: 170, last: 179, fields: &[
        at(172, "container", Name, "The number in the container's name"),
        at(174, "bay", Word, "From 1"),
        at(175, "layer", Word, "0 for the floor"),
        at(176, "grams", COUNT, "The dose"),
    ] },
    Device { name: "truck", answer: 6, first: 180, last: 185, fields: &[
        at(182, "container", Name, "The number in the container's name"),
        at(184, "bay", Word, "From 1"),
    ] },
    Device { name: "conveyor", answer: 7, first: 186, last: 189, fields: &[
        at(188, "action", Choice(&["stop", "run"]), ""),
    ] },
];

/// What the last digit of an answer says.
pub(crate) const ANSWERS: [&str; 4] = ["ack", "done", "failed", "missed"];
