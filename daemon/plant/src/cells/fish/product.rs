//! What fish in salted layers add to a line.

use jobs::{check_range, read_fields};
use packers::Invalid;
use packers::fish::{self, Before, Catch, Piece, Pose, Situation, Stack};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::load::Load;
use super::messages::{
    Dose, FishMovement, MeasuredFish, Measurement, Origin, Place, ReportedPose, Salt, Size, Skin,
};
use super::settings::{FishSettings, Separation, SkinUp};
use super::status::{FishStatus, FishTotals};
use crate::kernel::effects::{Delivery, Emitter, to_json};
use crate::kernel::record::Record;
use crate::kernel::refusal::{Code, Refusal};
use crate::kernel::revision::Revision;
use crate::kernel::search::Question;
use crate::line::{
    Bay, ContainerStatus, Decision, Fit, ItemStatus, Line, LineSettings, Product, Reported, Target,
};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct SaltedFish {
    #[serde(skip)]
    settings: FishSettings,
    #[serde(skip)]
    revision: Revision,
    catch: Catch,
}

impl SaltedFish {
    fn situation(&self, fish: &Piece, ahead: &[Piece], stacks: Vec<Stack>) -> Situation<Piece> {
        Situation {
            rules: self.settings.rules(),
            stacks,
            fish: fish.clone(),
            ahead: ahead.into(),
            catch: self.catch.clone(),
            seed: self.settings.seed,
        }
    }

    fn mix(&self, one: &Origin, other: &Origin) -> bool {
        self.settings
            .separate_by
            .iter()
            .all(|separation| match separation {
                Separation::Lot => one.lot == other.lot,
                Separation::Grade => one.grade == other.grade,
            })
    }
}

impl Product for SaltedFish {
    const KIND: &str = super::DESCRIPTION.kind;
    const ITEM: &str = super::DESCRIPTION.items.unwrap().name;
    const UNKNOWN_ITEM: Code = Code::UnknownFish;
    const HAS_LAYERS: bool = true;
    const HAS_TUB_NUMBERS: bool = true;
    type Settings = FishSettings;
    type Measurement = Measurement;
    type Movement = FishMovement;
    type Item = MeasuredFish;
    type Size = Piece;
    type Pose = Pose;
    type Contents = Load;
    type Cover = Dose;
    type Totals = FishTotals;
    type Place = Place;
    type CoverCommand = Salt;
    type Status = FishStatus;

    fn configure(&mut self, settings: &FishSettings, revision: Revision) {
        (self.settings, self.revision) = (settings.clone(), revision);
    }

    fn settings(&self) -> LineSettings<'_> {
        self.settings.of_line()
    }

    fn read(&self, body: &Value) -> Result<MeasuredFish, Invalid> {
        let sent: Measurement = match body
            .as_object()
            .filter(|_| !self.revision.knows_real_fish())
        {
            None => read_fields::<Measurement>(body)?.without_zeros(),
            Some(fields) => {
                let known = fields
                    .iter()
                    .filter(|(name, _)| !Measurement::LATER_FIELDS.contains(&name.as_str()));
                read_fields(&known.map(|(name, value)| (name, value.clone())).collect())?
            }
        };
        sent.into_fish(self.settings.outline_template.as_ref())
    }

    fn admit(&self, fish: &MeasuredFish) -> Result<(), Refusal> {
        if fish.skin == Some(Skin::Up) && self.settings.skin_up == SkinUp::Reject {
            return Err(Refusal::new(
                Code::SkinUp,
                "skin: the fish lies skin up, and is not packed",
            ));
        }
        let (grades, grade) = (
            &self.settings.bay_grades,
            fish.origin.grade.clone().unwrap_or_default(),
        );
        if !grades.is_empty() && !grades.contains(&grade) {
            return Err(Refusal::new(
                Code::NoFit,
                format!("grade: no bay takes `{grade}`"),
            ));
        }
        let admitted = self.settings.rules().admit_piece(&fish.piece);
        admitted.map_err(|why| Refusal::new(Code::NoFit, why))
    }

    fn go_together(&self, one: &MeasuredFish, other: &MeasuredFish) -> bool {
        self.mix(&one.origin, &other.origin)
            && (self.settings.bay_grades.is_empty() || one.origin.grade == other.origin.grade)
    }

    fn size(fish: &MeasuredFish) -> Piece {
        fish.piece.clone()
    }

    fn empty_container(&self) -> Load {
        Load::new(&self.settings.rules())
    }

    fn fit(&self, bay: usize, load: &Load, fish: &MeasuredFish) -> Fit {
        let grade = self.settings.bay_grades.get(bay);
        let is_graded = |origin: &Origin| {
            grade.is_none_or(|grade| origin.grade.as_deref().unwrap_or_default() == grade)
        };
        let held = load.origin.clone().unwrap_or_default();
        match load.is_empty() {
            _ if !is_graded(&fish.origin) => Fit::Never,
            true if self.settings.separate_by.is_empty() => Fit::Takes,
            true => Fit::Spare,
            false if is_graded(&held) && self.mix(&held, &fish.origin) => Fit::Takes,
            false => Fit::AfterChange,
        }
    }

    fn is_empty(load: &Load) -> bool {
        load.is_empty()
    }

    fn level(load: &Load) -> f64 {
        load.stack.level()
    }

    fn rim(load: &Load) -> f64 {
        load.stack.container().height
    }

    fn set_level(load: &mut Load, level: f64) {
        load.stack.set_level(level.min(Self::rim(load)));
    }

    fn is_as_new(&self, load: &Load) -> bool {
        load.stack == Stack::empty(&self.settings.rules())
    }

    fn open_layer(load: &Load) -> u32 {
        load.stack.layer()
    }

    fn add(load: &mut Load, fish: &MeasuredFish, pose: Pose) {
        if load.is_empty() {
            load.origin = Some(fish.origin.clone());
        }
        load.stack.add_piece(fish.piece.clone(), pose);
    }

    fn learn(&mut self, placed: &MeasuredFish) {
        self.catch.learn_piece(&placed.piece);
    }

    fn question(&self, fish: &MeasuredFish, ahead: &[Piece], loads: Vec<Load>) -> Question {
        let stacks = loads.into_iter().map(|load| load.stack).collect();
        Question::Placement(Box::new(self.situation(&fish.piece, ahead, stacks)))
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

    fn allows(&self, load: &Load, fish: &MeasuredFish, pose: Pose) -> bool {
        let situation = self.situation(&fish.piece, &[], vec![load.stack.clone()]);
        let decision = fish::Decision {
            stack: 0,
            before: Before::Nothing,
            pose,
            effort: 0,
        };
        self.admit(fish).is_ok() && fish::check(&situation, &decision).is_ok()
    }

    fn judge_pose(
        &self,
        load: &Load,
        _: &MeasuredFish,
        commanded: Pose,
        reported: &Value,
    ) -> Result<Reported<Pose>, Invalid> {
        let ReportedPose { x, y, angle } = read_fields(reported)?;
        if let Some(far) = Reported::if_far([x, y], [commanded.x, commanded.y]) {
            return Ok(far);
        }
        check_range("angle", angle, -720.0..=720.0)?;
        // A fish folds against a wall and drapes over others, so only its middle has to be inside.
        let walls = load.stack.walls();
        let is_inside = |axis: usize, at: f64| {
            walls.iter().any(|corner| corner[axis] < at)
                && walls.iter().any(|corner| corner[axis] > at)
        };
        Ok(match is_inside(0, x) && is_inside(1, y) {
            true => Reported::At(Pose {
                x,
                y,
                angle,
                ..commanded
            }),
            false => Reported::Astray("outside the walls".into()),
        })
    }

    fn place(
        &self,
        id: &str,
        fish: &MeasuredFish,
        (target, _): (Target, &Load),
        pose: Pose,
        effort: u64,
    ) -> Place {
        let (Pose { x, y, z, angle }, size) = (pose, fish.piece.size());
        let size = Size {
            length: size.length,
            width: size.width,
            height: size.height,
            mass: fish.piece.mass(),
        };
        Place {
            fish: id.into(),
            robot: self
                .settings
                .frames
                .get(target.bay - 1)
                .map(|frame| frame.of([x, y, z], angle)),
            target,
            x,
            y,
            z,
            angle,
            size: self.revision.knows_real_fish().then_some(size),
            encoder: fish.encoder,
            pick: fish.pick,
            skin: fish.skin,
            flip: fish.skin.map(|skin| skin == Skin::Up),
            effort,
        }
    }

    fn cover(&self) -> Option<Dose> {
        Some(Dose {
            on_floor: false,
            grams: self.settings.salt_grams,
        })
    }

    fn lining(&self, load: &Load) -> Option<Dose> {
        load.awaits_floor_salt.then_some(Dose {
            on_floor: true,
            grams: self.settings.floor_salt_grams,
        })
    }

    fn takes(load: &Load, dose: &Dose) -> bool {
        if dose.on_floor {
            load.awaits_floor_salt
        } else {
            !load.stack.fish().is_empty()
        }
    }

    fn cover_command(&self, dose: &mut Dose, load: &Load, mut target: Target) -> Option<Salt> {
        if dose.on_floor {
            target.layer = 0;
        } else if let Some(grams) = load.stack.salt_by_share(&self.settings.rules()) {
            dose.grams = grams.round() as u32;
        }
        (dose.grams > 0 || !self.revision.knows_real_fish()).then_some(Salt {
            target,
            grams: dose.grams,
        })
    }

    fn apply_cover(&self, load: &mut Load, dose: &Dose) {
        if !dose.on_floor {
            load.stack.salt(&self.settings.rules());
        }
    }

    fn covered(
        &self,
        container: &str,
        load: &mut Load,
        dose: &Dose,
        totals: &mut FishTotals,
        out: &mut Emitter,
    ) {
        if dose.on_floor {
            return load.salt_floor(dose.grams);
        }
        let layer = load.salt(container, &self.settings.rules(), dose.grams);
        totals.layers.add(&layer.figures);
        out.publish("event/layer", to_json(&layer), Delivery::Durable);
        out.record(Record::Layer(layer));
    }

    fn record_seen(
        number: u64,
        id: String,
        fish: Option<&MeasuredFish>,
        status: ItemStatus,
        out: &mut Emitter,
    ) {
        let size = fish.map(|fish| fish.piece.size());
        out.record(Record::Fish {
            number,
            id,
            size,
            status: status.name(),
        });
        let has_details = |fish: &&MeasuredFish| {
            fish.piece != fish.piece.size().into() || fish.origin != Origin::default()
        };
        if let Some(MeasuredFish { piece, origin, .. }) = fish.filter(has_details) {
            let Origin { lot, grade } = origin.clone();
            out.record(Record::FishDetails {
                number,
                outline: piece.outline().cloned(),
                mass: piece.mass(),
                lot,
                grade,
            });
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

    fn record_container(bay: &Bay<Load>, status: ContainerStatus, out: &mut Emitter) {
        let Some(container) = &bay.container else {
            return;
        };
        let record = bay
            .contents
            .record(container, bay.numbers.tub.clone(), status);
        if record.closed {
            out.publish("event/container", to_json(&record), Delivery::Durable);
        }
        out.record(Record::Container(record));
    }

    fn status(line: &Line<Self>) -> FishStatus {
        FishStatus::of(line)
    }
}
