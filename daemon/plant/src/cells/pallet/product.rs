//! What boxes on pallets add to a line.

use jobs::read_fields;
use packers::Invalid;
use packers::pallet::{self, Carton, Mix, Place, Situation, Stack};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::messages::{BoxMovement, MeasuredBox, Measurement, PlaceBox, ReportedPose};
use super::settings::PalletSettings;
use super::status::{PalletStatus, PalletTotals, mass_of};
use super::units::check_units;
use super::weighing::estimate_missing_masses;
use crate::kernel::effects::{Delivery, Emitter, to_json};
use crate::kernel::record::{PalletRecord, Record};
use crate::kernel::refusal::{Code, Refusal};
use crate::kernel::revision::Revision;
use crate::kernel::search::Question;
use crate::line::{
    Absent, Bay, ContainerStatus, Decision, Fit, ItemStatus, Line, LineSettings, Product, Reported,
    Target,
};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct StackedBoxes {
    #[serde(skip)]
    settings: PalletSettings,
    #[serde(skip)]
    revision: Revision,
    mix: Mix,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Pallet {
    stack: Stack,
}

impl StackedBoxes {
    fn situation(&self, item: &MeasuredBox, ahead: &[Carton], stacks: Vec<Stack>) -> Situation {
        let mut situation = Situation {
            rules: self.settings.rules(),
            stacks,
            carton: item.carton.clone(),
            ahead: ahead.into(),
            mix: self.mix.clone(),
            seed: self.settings.seed,
        };
        estimate_missing_masses(&mut situation);
        situation
    }
}

fn check_place(situation: &Situation, place: Place) -> Result<(), Invalid> {
    let decision = pallet::Decision {
        stack: 0,
        change: false,
        place,
        effort: 0,
    };
    pallet::check(situation, &decision)
}

impl Product for StackedBoxes {
    const KIND: &str = super::DESCRIPTION.kind;
    const ITEM: &str = super::DESCRIPTION.items.unwrap().name;
    const UNKNOWN_ITEM: Code = Code::UnknownBox;
    const HAS_LAYERS: bool = false;
    const HAS_TUB_NUMBERS: bool = false;
    type Settings = PalletSettings;
    type Measurement = Measurement;
    type Movement = BoxMovement;
    type Item = MeasuredBox;
    type Size = Carton;
    type Pose = Place;
    type Contents = Pallet;
    type Cover = Absent;
    type Totals = PalletTotals;
    type Place = PlaceBox;
    type CoverCommand = Absent;
    type Status = PalletStatus;

    fn configure(&mut self, settings: &PalletSettings, revision: Revision) {
        (self.settings, self.revision) = (settings.clone(), revision);
    }

    fn settings(&self) -> LineSettings<'_> {
        self.settings.of_line()
    }

    fn read(&self, body: &Value) -> Result<MeasuredBox, Invalid> {
        let mut carton: Carton = read_fields(body)?;
        carton.mass.take_if(|mass| *mass == 0.0);
        carton.validate()?;
        check_units(&carton, &self.settings.container)?;
        let on_belt = read_fields(body)?;
        Ok(MeasuredBox { carton, on_belt })
    }

    fn admit(&self, item: &MeasuredBox) -> Result<(), Refusal> {
        let admitted = self.settings.rules().admit(&item.carton);
        admitted.map_err(|why| Refusal::new(Code::NoFit, why))
    }

    fn go_together(&self, _: &MeasuredBox, _: &MeasuredBox) -> bool {
        true
    }

    fn size(item: &MeasuredBox) -> Carton {
        item.carton.clone()
    }

    fn empty_container(&self) -> Pallet {
        let stack = Stack::new(self.settings.container.clone());
        Pallet { stack }
    }

    fn fit(&self, _: usize, _: &Pallet, _: &MeasuredBox) -> Fit {
        Fit::Takes
    }

    fn is_empty(pallet: &Pallet) -> bool {
        pallet.stack.boxes().is_empty()
    }

    fn level(pallet: &Pallet) -> f64 {
        pallet.stack.height()
    }

    fn rim(pallet: &Pallet) -> f64 {
        pallet.stack.container().height
    }

    fn is_as_new(&self, pallet: &Pallet) -> bool {
        pallet.stack == self.empty_container().stack
    }

    fn add(pallet: &mut Pallet, item: &MeasuredBox, place: Place) {
        pallet.stack.add(item.carton.clone(), place);
    }

    fn learn(&mut self, placed: &MeasuredBox) {
        self.mix.learn(&placed.carton);
    }

    fn question(&self, item: &MeasuredBox, ahead: &[Carton], pallets: Vec<Pallet>) -> Question {
        let stacks = pallets.into_iter().map(|pallet| pallet.stack).collect();
        Question::Stacking(Box::new(self.situation(item, ahead, stacks)))
    }

    fn decision(result: &Value) -> Option<Decision<Place>> {
        let found = pallet::Decision::deserialize(result).ok()?;
        Some(Decision {
            bay: found.stack,
            pose: found.place,
            effort: found.effort,
            cover: false,
            change: found.change,
        })
    }

    fn allows(&self, pallet: &Pallet, item: &MeasuredBox, place: Place) -> bool {
        let situation = self.situation(item, &[], vec![pallet.stack.clone()]);
        check_place(&situation, place).is_ok()
    }

    fn judge_pose(
        &self,
        pallet: &Pallet,
        item: &MeasuredBox,
        commanded: Place,
        reported: &Value,
    ) -> Result<Reported<Place>, Invalid> {
        let ReportedPose { x, y } = read_fields(reported)?;
        if let Some(far) = Reported::if_far([x, y], [commanded.x, commanded.y]) {
            return Ok(far);
        }
        if !self.revision.weighs_evidence() {
            return Ok(Reported::At(Place { x, y, ..commanded }));
        }
        // A box that counted as a hair's breadth off would keep the next from every flush place beside it.
        let counted =
            |real: f64, meant: f64| match (real - meant).abs() <= self.settings.pose_tolerance {
                true => meant,
                false => (real * 10.0).round() / 10.0,
            };
        let place = Place {
            x: counted(x, commanded.x),
            y: counted(y, commanded.y),
            ..commanded
        };
        if place == commanded {
            return Ok(Reported::AsCommanded(Place { x, y, ..commanded }));
        }
        // The gap and part of the support are there to allow for just such a miss.
        let mut situation = self.situation(item, &[], vec![pallet.stack.clone()]);
        situation.rules.gap = 0.0;
        situation.rules.support /= 2.0;
        Ok(match check_place(&situation, place) {
            Ok(()) => Reported::At(place),
            Err(why) => {
                Reported::Astray(format!("at {}, {}, where {}", place.x, place.y, why.cause))
            }
        })
    }

    fn place(
        &self,
        id: &str,
        item: &MeasuredBox,
        (target, pallet): (Target, &Pallet),
        place: Place,
        effort: u64,
    ) -> PlaceBox {
        let handling = pallet.stack.handling(&item.carton, place);
        let frame = self.settings.frames.get(target.bay - 1);
        PlaceBox {
            name: id.into(),
            container: target.container,
            bay: target.bay,
            place,
            handling,
            mass: item.carton.mass,
            robot: frame.map(|frame| frame.of(handling.top, handling.turn.into())),
            on_belt: item.on_belt,
            effort,
        }
    }

    fn record_seen(
        number: u64,
        id: String,
        item: Option<&MeasuredBox>,
        status: ItemStatus,
        out: &mut Emitter,
    ) {
        let carton = item.map(|item| &item.carton);
        out.record(Record::Box {
            number,
            id,
            size: carton.map(|it| [it.length, it.width, it.height]),
            mass: carton.and_then(|it| it.mass),
            status: status.name(),
        });
    }

    fn record_status(number: u64, status: ItemStatus) -> Record {
        let status = status.name();
        Record::BoxStatus { number, status }
    }

    fn record_placed(number: u64, target: Target, place: Place, command: String) -> Record {
        Record::BoxPlaced {
            number,
            container: target.container,
            place,
            command,
        }
    }

    fn record_container(bay: &Bay<Pallet>, status: ContainerStatus, out: &mut Emitter) {
        let (Some(container), Pallet { stack }) = (&bay.container, &bay.contents) else {
            return;
        };
        let size = stack.container();
        let record = PalletRecord {
            container: container.into(),
            size: [size.length, size.width, size.height],
            closed: status != ContainerStatus::Open,
            abandoned: status == ContainerStatus::Abandoned,
            count: stack.boxes().len(),
            utilisation: stack.utilisation(),
            height: stack.height(),
            mass: mass_of(stack),
        };
        if record.closed {
            out.publish("event/container", to_json(&record), Delivery::Durable);
        }
        out.record(Record::Pallet(record));
    }

    fn count_closed(totals: &mut PalletTotals, pallet: &Pallet) {
        totals.pallets += 1;
        totals.summed_utilisation += pallet.stack.utilisation();
    }

    fn status(line: &Line<Self>) -> PalletStatus {
        let bay = line.bays.iter().find(|bay| bay.container.is_some());
        let (stack, closed) = (bay.map(|bay| &bay.contents.stack), &line.totals.product);
        let of_open = |figure: fn(&Stack) -> f64| stack.map_or(0.0, figure);
        PalletStatus {
            boxes_packed: line.totals.packed,
            boxes_missed: line.totals.missed,
            box_in_doubt: line.item_in_doubt().into(),
            utilisation: match closed.pallets {
                0 => of_open(Stack::utilisation),
                pallets => closed.summed_utilisation / pallets as f64,
            },
            container: bay
                .and_then(|bay| bay.container.clone())
                .unwrap_or_default(),
            container_count: stack.map_or(0, |stack| stack.boxes().len()),
            container_utilisation: of_open(Stack::utilisation),
            container_height: of_open(Stack::height),
            container_mass: of_open(mass_of),
        }
    }
}
