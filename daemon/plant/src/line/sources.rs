//! Who speaks to a line, and its topics. Both come from one list, so neither can be forgotten.

use jobs::internal::{as_read, as_written};
use serde_json::{Value, json};

use super::conveyor::Drive;
use super::order::Order;
use super::product::Product;
use super::sensors::{Level, TubNumber};
use super::signals::Signals;
use super::status::Status;
use super::work::Change;
use crate::kernel::channel::Channel;
use crate::kernel::command::{Command, Device, Payload, Reply};
use crate::kernel::refusal::{Code, Refusal};

pub(super) enum Source {
    Camera,
    /// It reports items, and answers commands.
    Conveyor,
    Device(Device),
    Operator,
    Signals,
    Level,
    Tub,
}

impl Source {
    fn all<P: Product>() -> impl Iterator<Item = Self> {
        let cover = P::HAS_LAYERS.then_some(P::CoverCommand::DEVICE);
        let devices = [Some(P::Place::DEVICE), cover, Some(Change::DEVICE)];
        [Self::Camera, Self::Conveyor]
            .into_iter()
            .chain(devices.into_iter().flatten().map(Self::Device))
            .chain([Self::Operator, Self::Signals, Self::Level])
            .chain(P::HAS_TUB_NUMBERS.then_some(Self::Tub))
    }

    fn name(&self) -> &'static str {
        match self {
            Self::Camera => "camera",
            Self::Conveyor => Drive::DEVICE.name(),
            Self::Device(device) => device.name(),
            Self::Operator => "operator",
            Self::Signals => "signals",
            Self::Level => "level",
            Self::Tub => "tub",
        }
    }

    /// The sender of a message on `in/NAME`. A conveyor that answers a command is a device like any other.
    pub(super) fn of<P: Product>(name: &str, body: &Value) -> Result<Self, Refusal> {
        match Self::all::<P>().find(|source| source.name() == name) {
            Some(Self::Conveyor) if body["event"].is_null() && body.get("command").is_some() => {
                Ok(Self::Device(Drive::DEVICE))
            }
            Some(source) => Ok(source),
            None => {
                let names = Self::all::<P>()
                    .map(|source| source.name())
                    .collect::<Vec<_>>()
                    .join(", ");
                let why = format!("topic: a {} cell takes {names}, not `{name}`", P::KIND);
                Err(Refusal::new(Code::UnknownTopic, why))
            }
        }
    }

    fn channel<P: Product>(self) -> Channel {
        let (summary, schema) = match self {
            Self::Camera => (
                format!("A {} was measured, in millimetres.", P::ITEM),
                as_read::<P::Measurement>(),
            ),
            Self::Conveyor => (
                format!(
                    "A {} arrived or was lost, or the conveyor answers a command.",
                    P::ITEM
                ),
                json!({ "anyOf": [as_read::<P::Movement>(), as_read::<Reply>()] }),
            ),
            Self::Device(_) => ("The device answers a command.".into(), as_read::<Reply>()),
            Self::Operator => ("A person's order.".into(), as_read::<Order>()),
            Self::Signals => ("Whether the line can work.".into(), as_read::<Signals>()),
            Self::Level => (
                "The measured height of a container's load.".into(),
                as_read::<Level>(),
            ),
            Self::Tub => ("A container's own number.".into(), as_read::<TubNumber>()),
        };
        Channel::new(format!("in/{}", self.name()), &summary, schema)
    }
}

fn command<C: Command + schemars::JsonSchema>(summary: &str) -> Channel {
    Channel::new(
        format!("out/{}", C::DEVICE.name()),
        summary,
        as_written::<Payload<C>>(),
    )
}

/// The topics that every line has.
pub(crate) fn channels<P: Product>() -> Vec<Channel> {
    let mut channels = Source::all::<P>()
        .map(Source::channel::<P>)
        .collect::<Vec<_>>();
    channels.extend([
        command::<P::Place>(&format!("Place a {}.", P::ITEM)),
        command::<Change>("Change a container."),
        command::<Drive>("Stop or run the conveyor."),
        Channel::new(
            "state",
            "The cell's state, retained.",
            as_written::<Status<P::Status>>(),
        ),
    ]);
    channels.extend(P::HAS_LAYERS.then(|| command::<P::CoverCommand>("Cover a finished layer.")));
    channels
}
