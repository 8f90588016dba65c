//! The figures at the head of a plan, in words.

use std::collections::BTreeMap;
use std::fmt::Display;

use jobs::internal::ContainerRow;
use packers::load_order::Placement;

use super::{Hold, Load, high, low};

/// A label and its value.
pub(super) type Fact = (&'static str, String);

/// At most two decimals.
fn rounded(number: f64) -> f64 {
    (number * 100.0).round() / 100.0
}

fn counted(boxes: usize) -> String {
    format!("{boxes} box{}", if boxes == 1 { "" } else { "es" })
}

impl Load {
    pub(super) fn title(&self) -> String {
        let name = self.job.id.as_ref();
        name.map_or("Loading plan".into(), |name| format!("Loading plan {name}"))
    }

    fn in_mass_unit(&self, figures: impl Display) -> String {
        format!("{figures} {}", self.job.units.mass)
            .trim_end()
            .into()
    }

    fn in_length_unit(&self, figures: impl Display) -> String {
        format!("{figures} {}", self.job.units.length)
            .trim_end()
            .into()
    }

    /// `None` unless every box has one: a mass that stands in for a missing one is no use to a crew.
    fn mass<'b>(&self, boxes: impl IntoIterator<Item = &'b Placement>) -> Option<f64> {
        boxes.into_iter().map(|placed| self.row(placed)?.mass).sum()
    }

    /// The sum of each box's mass times the place of its centre along `axis`.
    fn moment<'b>(&self, boxes: impl IntoIterator<Item = &'b Placement>, axis: usize) -> f64 {
        let moment = |placed: &Placement| {
            self.row(placed).and_then(|row| row.mass).unwrap_or(0.0)
                * low(placed)[axis].midpoint(high(placed)[axis])
        };
        boxes.into_iter().map(moment).sum()
    }

    /// In the request's unit of length.
    pub(super) fn centre_of_mass(&self, hold: &Hold) -> Option<[f64; 3]> {
        let mass = self.mass(&hold.boxes).filter(|&mass| mass > 0.0)?;
        Some([0, 1, 2].map(|axis| self.moment(&hold.boxes, axis) / mass))
    }

    pub(super) fn totals(&self, holds: &[Hold]) -> Vec<Fact> {
        let today = jiff::Timestamp::now().strftime("%Y-%m-%d %H:%M UTC");
        let left: u64 = self.left().iter().map(|row| row.count).sum();
        let mut units = vec![&*self.job.units.length, &self.job.units.mass];
        units.retain(|unit| !unit.is_empty());
        let split = &self.job.split_groups;
        let given = self.job.containers.loaded.len();
        let facts = [
            ("Printed", Some(today.to_string())),
            (
                "Units",
                Some(if units.is_empty() {
                    "those of the request".into()
                } else {
                    units.join(", ")
                }),
            ),
            (
                "Containers",
                Some(format!(
                    "{}, loaded {}",
                    holds.len(),
                    if self.job.by_door {
                        "through the door"
                    } else {
                        "from the top"
                    }
                )),
            ),
            ("Cost", self.job.cost.map(|cost| rounded(cost).to_string())),
            ("Boxes to load", Some(self.job.boxes.len().to_string())),
            (
                "Their mass",
                self.mass(&self.job.boxes)
                    .filter(|_| !self.job.boxes.is_empty())
                    .map(|mass| self.in_mass_unit(rounded(mass))),
            ),
            ("Loaded already", (given > 0).then(|| given.to_string())),
            (
                "Left behind",
                self.job.left.is_some().then(|| left.to_string()),
            ),
            (
                "Groups that are split",
                (!split.is_empty()).then(|| split.join(", ")),
            ),
        ];
        known(facts)
    }

    pub(super) fn heading(&self, hold: &Hold) -> String {
        let volume = |placed: &Placement| placed.length * placed.width * placed.height;
        let room = hold.size.length * hold.size.width * hold.size.height;
        let share = self.figures(hold).and_then(|row| row.utilisation);
        let share = share.unwrap_or_else(|| hold.boxes.iter().map(volume).sum::<f64>() / room);
        let kind = self
            .job
            .containers
            .vehicle(hold.number)
            .map_or(String::new(), |vehicle| format!(" ({})", vehicle.id));
        format!(
            "Container {}{kind}: {}, {:.1}% full",
            hold.number,
            counted(hold.boxes.len()),
            100.0 * share
        )
    }

    /// The container's row in the result. A loading order has none.
    fn figures(&self, hold: &Hold) -> Option<&ContainerRow> {
        self.job
            .figures
            .iter()
            .find(|row| row.container == hold.number)
    }

    pub(super) fn facts(&self, hold: &Hold) -> Vec<Fact> {
        let (size, figures) = (&hold.size, self.figures(hold));
        let length = |figure: f64| self.in_length_unit(rounded(figure));
        let out_of = |mass: f64, most: Option<f64>| match most {
            Some(most) => self.in_mass_unit(format!("{} of {}", rounded(mass), rounded(most))),
            None => self.in_mass_unit(rounded(mass)),
        };
        let centre = self.centre_of_mass(hold).map(|centre| {
            let sides =
                ["x", "y", "z"]
                    .into_iter()
                    .zip(centre)
                    .zip([size.length, size.width, size.height]);
            let each = sides.map(|((axis, at), side)| {
                format!("{axis} {} ({:.0}%)", length(at), 100.0 * at / side)
            });
            each.collect::<Vec<_>>().join(", ")
        });
        let loads = figures.iter().flat_map(|row| &row.axle_loads);
        let axles = size.axles.iter().zip(loads).map(|(axle, load)| {
            (
                "Axle",
                format!(
                    "{}, at x = {}",
                    out_of(load.round(), Some(axle.max_mass)),
                    length(axle.x)
                ),
            )
        });
        let slide = figures.map(|row| row.slide).filter(|&slide| slide > 0.0);
        let mut facts = known([
            (
                "Inside",
                Some(self.in_length_unit(format!(
                    "{} × {} × {}",
                    size.length, size.width, size.height
                ))),
            ),
            (
                "Mass",
                self.mass(&hold.boxes)
                    .map(|mass| out_of(mass, size.max_mass)),
            ),
            ("Centre of mass", centre),
        ]);
        facts.extend(
            axles.chain(self.stops(hold)).chain(known([
                (
                    "Longest reach",
                    figures
                        .and_then(|row| row.reach)
                        .map(|reach| format!("{} past an earlier box", length(reach))),
                ),
                (
                    "Brace or fill",
                    slide.map(|slide| format!("boxes can slide up to {} forwards", length(slide))),
                ),
            ])),
        );
        facts
    }

    /// In the order of unloading. Nothing if no box has a stop.
    fn stops(&self, hold: &Hold) -> Vec<Fact> {
        let mut stops: BTreeMap<u32, Vec<&Placement>> = BTreeMap::new();
        for placed in &hold.boxes {
            let stop = self.row(placed).and_then(|row| row.stop).unwrap_or(0);
            stops.entry(stop).or_default().push(placed);
        }
        let has_stops = stops.keys().any(|&stop| stop > 0);
        // From the last stop back, so that the mass and moment of what stays on board are summed once.
        let (mut facts, mut staying) = (Vec::new(), Some((0.0, 0.0)));
        for (stop, boxes) in stops.into_iter().rev().filter(|_| has_stops) {
            let warning = staying.and_then(|(mass, moment)| self.overload(mass, moment, hold));
            let (count, own) = (counted(boxes.len()), self.mass(boxes.iter().copied()));
            staying = (staying.zip(own))
                .map(|((mass, moment), own)| (mass + own, moment + self.moment(boxes, 0)));
            let mass = own.map_or(String::new(), |mass| {
                format!(", {}", self.in_mass_unit(rounded(mass)))
            });
            let warning = warning.unwrap_or_default();
            facts.push(("Stop", format!("{stop}: {count}{mass}{warning}")));
        }
        facts.reverse();
        facts
    }

    /// Boxes behind the rear axle relieve the front one, until they are taken off.
    fn overload(&self, mass: f64, moment: f64, hold: &Hold) -> Option<String> {
        let [first, second] = &hold.size.axles[..] else {
            return None;
        };
        let loads = [(first, second), (second, first)].map(|(axle, other)| {
            (
                axle,
                ((moment - mass * other.x) / (axle.x - other.x)).round(),
            )
        });
        let (axle, load) = (loads.into_iter()).find(|(axle, load)| *load > axle.max_mass.ceil())?;
        Some(format!(
            ". Move the rest before driving on: it puts {} on the axle at x = {}, over its limit",
            self.in_mass_unit(load),
            self.in_length_unit(rounded(axle.x))
        ))
    }
}

fn known(facts: impl IntoIterator<Item = (&'static str, Option<String>)>) -> Vec<Fact> {
    facts
        .into_iter()
        .filter_map(|(label, value)| Some((label, value?)))
        .collect()
}
