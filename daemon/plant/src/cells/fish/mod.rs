//! The packing cell of Mirmotahari, Berg and Høvin: a [`Line`] that lays fish in salted layers.

mod messages;
mod settings;
mod status;
mod tub;

use jobs::internal::as_written;
use jobs::read_fields;
use packers::Invalid;
use packers::fish::{self, Before, Catch, Fish, Pose, Situation, Stack};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::kernel::channel::Channel;
use crate::kernel::effects::{Delivery, Emitter, to_json};
use crate::kernel::record::{ContainerRecord, LayerRecord, Record};
use crate::kernel::refusal::{Code, Refusal};
use crate::kernel::search::Question;
use crate::line::{
    self, ContainerStatus, Decision, ItemStatus, Line, LineSettings, Product, Target,
};
use messages::{Dose, FishMovement, MeasuredFish, Measurement, Place, Salt, Skin};
pub use settings::{FishSettings, SkinUp};
use status::{FishStatus, FishTotals};
use tub::Tub;

pub(crate) type FishCell = Line<SaltedFish>;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct SaltedFish {
    #[serde(skip)]
    settings: FishSettings,
    catch: Catch,
}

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

impl SaltedFish {
    fn situation(&self, fish: Fish, ahead: &[Fish], stacks: Vec<Stack>) -> Situation {
        Situation {
            rules: self.settings.rules(),
            stacks,
            fish,
            ahead: ahead.into(),
            catch: self.catch.clone(),
            seed: self.settings.seed,
        }
    }
}

impl Product for SaltedFish {
    const KIND: &str = "fish";
    type Settings = FishSettings;
    type Measurement = Measurement;
    type Movement = FishMovement;
    type Item = MeasuredFish;
    type Size = Fish;
    type Pose = Pose;
    type Contents = Tub;
    type Cover = Dose;
    type Totals = FishTotals;
    type Place = Place;
    type CoverCommand = Salt;
    type Status = FishStatus;

    fn configure(&mut self, settings: &FishSettings) {
        self.settings = settings.clone();
    }

    fn settings(&self) -> LineSettings<'_> {
        let FishSettings {
            containers,
            belt_limit,
            lookahead,
            effort,
            seconds,
            ref timeouts,
            ..
        } = self.settings;
        LineSettings {
            timeouts,
            bays: containers,
            belt_limit,
            lookahead,
            effort,
            seconds,
        }
    }

    fn read(body: &Value) -> Result<MeasuredFish, Invalid> {
        read_fields::<Measurement>(body)?.try_into()
    }

    fn admit(&self, fish: &MeasuredFish) -> Result<(), Refusal> {
        if fish.skin == Some(Skin::Up) && self.settings.skin_up == SkinUp::Reject {
            return Err(Refusal::new(
                Code::SkinUp,
                "skin: the fish lies skin up, and is not packed",
            ));
        }
        let admitted = self.settings.rules().admit(&fish.size);
        admitted.map_err(|why| Refusal::new(Code::NoFit, why))
    }

    fn size(fish: &MeasuredFish) -> Fish {
        fish.size
    }

    fn empty_container(&self) -> Tub {
        Tub::new(self.settings.container)
    }

    fn is_as_new(&self, tub: &Tub) -> bool {
        tub.stack == Stack::new(self.settings.container)
    }

    fn open_layer(tub: &Tub) -> (u32, bool) {
        (tub.stack.layer(), !tub.stack.fish().is_empty())
    }

    fn add(tub: &mut Tub, fish: &MeasuredFish, pose: Pose) {
        tub.stack.add(fish.size, pose);
    }

    fn learn(&mut self, placed: &MeasuredFish) {
        self.catch.learn(placed.size);
    }

    fn question(&self, fish: &MeasuredFish, ahead: &[Fish], tubs: Vec<Tub>) -> Question {
        let stacks = tubs.into_iter().map(|tub| tub.stack).collect();
        Question::Placement(Box::new(self.situation(fish.size, ahead, stacks)))
    }

    fn decision(result: &Value) -> Option<Decision<Pose>> {
        let found = fish::Decision::deserialize(result).ok()?;
        Some(Decision {
            bay: found.stack,
            pose: found.pose,
            effort: found.effort,
            cover: found.before != Before::Nothing,
            change: found.before == Before::Change,
        })
    }

    fn allows(&self, tub: &Tub, fish: &MeasuredFish, pose: Pose) -> bool {
        let situation = self.situation(fish.size, &[], vec![tub.stack.clone()]);
        let decision = fish::Decision {
            stack: 0,
            before: Before::Nothing,
            pose,
            effort: 0,
        };
        self.admit(fish).is_ok() && fish::check(&situation, &decision).is_ok()
    }

    fn place(id: &str, fish: &MeasuredFish, target: Target, pose: Pose, effort: u64) -> Place {
        let Pose { x, y, z, angle } = pose;
        let (pick, skin) = (fish.pick, fish.skin);
        let flip = skin.map(|skin| skin == Skin::Up);
        Place {
            fish: id.into(),
            target,
            x,
            y,
            z,
            angle,
            pick,
            skin,
            flip,
            effort,
        }
    }

    fn cover(&self) -> Dose {
        Dose {
            grams: self.settings.salt_grams,
        }
    }

    fn cover_command(&Dose { grams }: &Dose, target: Target) -> Salt {
        Salt { target, grams }
    }

    fn covered(
        &self,
        container: &str,
        tub: &mut Tub,
        dose: &Dose,
        totals: &mut FishTotals,
        out: &mut Emitter,
    ) {
        let layer = tub.salt(container, &self.settings.rules(), dose.grams);
        totals.layers.add(&layer.figures);
        out.publish("event/layer", to_json(&layer), Delivery::Durable);
        out.record(Record::Layer(layer));
    }

    fn record_seen(
        number: u64,
        id: String,
        fish: Option<&MeasuredFish>,
        status: ItemStatus,
    ) -> Record {
        Record::Fish {
            number,
            id,
            size: fish.map(Self::size),
            status: status.name(),
        }
    }

    fn record_status(number: u64, status: ItemStatus) -> Record {
        Record::FishStatus {
            number,
            status: status.name(),
        }
    }

    fn record_placed(number: u64, target: Target, pose: Pose, command: String) -> Record {
        Record::FishPlaced {
            number,
            container: target.container,
            layer: target.layer,
            pose,
            command,
        }
    }

    fn record_container(container: &str, tub: &Tub, status: ContainerStatus, out: &mut Emitter) {
        let record = tub.record(container, status);
        if record.closed {
            out.publish("event/container", to_json(&record), Delivery::Durable);
        }
        out.record(Record::Container(record));
    }

    fn status(line: &FishCell) -> FishStatus {
        FishStatus::of(line)
    }
}
