//! The size of a container or bin as a flag gives it: bare, with a unit, or by a preset's name.

use jobs::read_fields;
use packers::Invalid;
use packers::cargo::Access;
use serde_json::{Value, json};

use super::request_file::RequestFile;
use super::table::number::{DecimalMark, Readings};
use super::table::units::{TIMES, Unit};

pub(super) const CONTAINER_FIELDS: [&str; 3] =
    ["container.length", "container.width", "container.height"];

/// In millimetres and kilograms, at the low end of what carriers list.
pub(super) struct Preset {
    names: &'static [&'static str],
    sides: [f64; 3],
    payload: f64,
    /// Its width and height.
    door: Option<[f64; 2]>,
}

const PRESETS: [Preset; 5] = [
    Preset {
        names: &["20ft", "20gp", "20dv"],
        sides: [5890.0, 2350.0, 2390.0],
        payload: 21_700.0,
        door: Some([2340.0, 2280.0]),
    },
    Preset {
        names: &["40ft", "40gp", "40dv"],
        sides: [12_030.0, 2350.0, 2390.0],
        payload: 26_500.0,
        door: Some([2340.0, 2280.0]),
    },
    Preset {
        names: &["40hc", "40hq", "40fthc"],
        sides: [12_030.0, 2350.0, 2690.0],
        payload: 26_300.0,
        door: Some([2340.0, 2580.0]),
    },
    Preset {
        names: &["trailer"],
        sides: [13_600.0, 2450.0, 2650.0],
        payload: 24_000.0,
        door: None,
    },
    Preset {
        names: &["eur", "eurpallet", "europallet", "epal"],
        sides: [1200.0, 800.0, 1600.0],
        payload: 1500.0,
        door: None,
    },
];
/// Millimetres. Nothing that goes by road is longer than the first on two sides, and a slip of a unit mostly passes the second.
const SECOND_SIDES: [f64; 2] = [4500.0, 10_000.0];
/// A container this many times as long as the longest box is likely in another unit.
const MOST_BOXES_A_SIDE: f64 = 100.0;

pub(super) enum Size<'a> {
    Bare(Vec<&'a str>),
    Measured(Vec<(f64, Unit)>),
    Preset(&'static Preset),
}

impl<'a> Size<'a> {
    pub(super) fn read(given: &'a str) -> Self {
        let name = given
            .to_lowercase()
            .replace(|c: char| !c.is_alphanumeric(), "");
        if let Some(preset) = PRESETS.iter().find(|preset| preset.names.contains(&&*name)) {
            return Self::Preset(preset);
        }
        let last = Unit::split_off(given.trim()).1;
        let measured = |side: &str| {
            let (digits, unit) = Unit::split_off(side.trim());
            let number = Readings::of(digits)
                .resolve(Some(DecimalMark::Point))
                .ok()?;
            Some((number, unit.or(last).filter(|unit| unit.is_length())?))
        };
        let sides = given.split(TIMES);
        (sides.clone().map(measured).collect::<Option<_>>())
            .map_or_else(|| Self::Bare(sides.collect()), Self::Measured)
    }

    /// The unit in which it was typed.
    pub(super) fn unit(&self) -> Option<Unit> {
        match self {
            Self::Measured(sides) => sides.last().map(|&(_, unit)| unit),
            _ => None,
        }
    }

    /// Sets `fields`, in the unit of the file's items.
    pub(super) fn set(self, fields: &[&str], file: &mut RequestFile) -> Result<(), String> {
        let unit = file.units.length.or(self.unit());
        let convert = |(side, own): (f64, Unit)| {
            Value::from(own.convert_length(side, unit.unwrap_or(own), f64::floor))
        };
        let sides: Vec<Value> = match self {
            Self::Bare(sides) => sides.into_iter().map(Value::from).collect(),
            Self::Measured(sides) => sides.into_iter().map(convert).collect(),
            Self::Preset(Preset { sides, payload, .. }) => {
                let unit = unit.ok_or(
                    "needs the unit of the items, which have none; give it as in --unit cm",
                )?;
                let sides: Vec<_> = sides[..fields.len()]
                    .iter()
                    .map(|&side| convert((side, Unit::MILLIMETRE)))
                    .collect();
                let typed: Vec<String> = sides
                    .iter()
                    .filter_map(Value::as_f64)
                    .map(|side| side.to_string())
                    .collect();
                file.notes
                    .push(format!("the size is {} {}", typed.join(" x "), unit.name));
                set_payload(*payload, file);
                sides
            }
        };
        if sides.len() != fields.len() {
            let names: Vec<_> = fields
                .iter()
                .filter_map(|field| field.rsplit('.').next())
                .collect();
            return Err(format!(
                "must be {}, or one of 20ft, 40ft, 40HC, trailer and EUR",
                names.join(" x ")
            ));
        }
        (fields.iter().zip(sides)).for_each(|(field, side)| file.set(field, side));
        Ok(())
    }

    /// Gives a preset its door, if the boxes go in by it.
    pub(super) fn set_door(&self, file: &mut RequestFile) {
        let by_door = read_fields(&file.fields["access"]) == Ok(Some(Access::Door));
        if let (
            Self::Preset(Preset {
                door: Some(door), ..
            }),
            Some(unit),
        ) = (self, file.units.length)
            && by_door
            && file.fields["boxes"].is_array()
            && file.fields["container"]["door"].is_null()
        {
            let [width, height] =
                door.map(|side| Unit::MILLIMETRE.convert_length(side, unit, f64::floor));
            file.set(
                "container.door",
                json!({ "width": width, "height": height }),
            );
            file.notes
                .push(format!("the door is {width} x {height} {}", unit.name));
        }
    }
}

/// Sets `fleet` from sizes with their costs, such as `20ft=1400` or `589x235x239cm=1400`.
pub(super) fn set_fleet(types: &[String], file: &mut RequestFile) -> Result<(), Invalid> {
    let (mut fleet, own) = (Vec::new(), file.fields["container"].take());
    for given in types {
        let (name, cost) = given.split_once('=').unwrap_or((given, "1"));
        let refuse = |cause| Invalid::new("--fleet", format!("`{given}` {cause}"));
        Size::read(name)
            .set(&CONTAINER_FIELDS, file)
            .map_err(refuse)?;
        Size::read(name).set_door(file);
        compare_with_boxes(&Size::read(name), file).map_err(|why| refuse(why.cause))?;
        let mut vehicle = file.fields["container"].take();
        (vehicle["id"], vehicle["cost"]) = (name.trim().into(), cost.into());
        fleet.push(vehicle);
    }
    file.set("container", own);
    file.set("fleet", fleet.into());
    Ok(())
}

fn set_payload(kilograms: f64, file: &mut RequestFile) {
    if file.fields["boxes"].is_null() || !file.fields["container"]["max_mass"].is_null() {
        return;
    }
    match file
        .units
        .mass
        .filter(|_| !file.fields["boxes"][0]["mass"].is_null())
    {
        Some(unit) => {
            let payload = Unit::KILOGRAM.convert(kilograms, unit);
            file.set("container.max_mass", payload.into());
            file.notes.push(format!(
                "the payload is {payload} {}, unless --set container.max_mass gives another",
                unit.name
            ));
        }
        None => file
            .notes
            .push("no payload is set, since the boxes have no mass with a unit".into()),
    }
}

/// Refuses or remarks on a container that seems to be in another unit than its boxes.
pub(super) fn compare_with_boxes(size: &Size, file: &mut RequestFile) -> Result<(), Invalid> {
    let sides = |object: &Value| {
        let number = |side: &Value| side.as_f64().or_else(|| side.as_str()?.trim().parse().ok());
        let [length, width, height] =
            ["length", "width", "height"].map(|side| number(&object[side]));
        let mut sides = [length?, width?, height?];
        sides.sort_by(f64::total_cmp);
        Some(sides)
    };
    let (Some(walls), Some(boxes)) = (
        sides(&file.fields["container"]),
        file.fields["boxes"].as_array(),
    ) else {
        return Ok(());
    };
    let advice = "give its unit, as in 589x235x239cm";
    if let (Size::Bare(_), Some(unit)) = (size, file.units.length)
        && walls[1] * unit.size > SECOND_SIDES[0]
    {
        let cause = format!(
            "has no unit, and in that of the list ({}) it is {} m long; {advice}",
            unit.name,
            unit.convert(walls[2], Unit::METRE)
        );
        if walls[1] * unit.size > SECOND_SIDES[1] {
            return Err(Invalid::new("--container", cause));
        }
        file.notes.push(format!("--container {cause}"));
    }
    let boxes: Vec<[f64; 3]> = boxes.iter().filter_map(sides).collect();
    let all = |holds: &dyn Fn(&[f64; 3]) -> bool| !boxes.is_empty() && boxes.iter().all(holds);
    let remark = if all(&|own| own.iter().zip(walls).any(|(&side, wall)| side > wall)) {
        "the container is too small for every box"
    } else if all(&|own| own[2] * MOST_BOXES_A_SIDE < walls[2]) {
        "the container is over a hundred times as long as any box"
    } else {
        return Ok(());
    };
    file.notes.push(format!(
        "{remark}; are they in the same unit? --unit gives the list's"
    ));
    Ok(())
}
