//! A `fish` job's request: its fish, and the rules of a cell.

use std::collections::HashSet;

use packers::Invalid;
use packers::fish::{self, Outline, Piece, Rules, Tub};
use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::json::{read_fields, take_fields};
use crate::limits::{check_id, check_range};
use crate::schema::{add_properties, as_read};

const MAX_FISH: usize = 1_000_000;

/// The fields that are not [`Rules`].
#[derive(Deserialize, JsonSchema)]
struct Written {
    fish: Vec<WrittenFish>,
    containers: Option<usize>,
    #[serde(default)]
    lookahead: usize,
    /// The shape of each fish that has no outline of its own.
    outline_template: Option<Outline>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct WrittenFish {
    id: String,
    length: Option<f64>,
    width: Option<f64>,
    height: Option<f64>,
    outline: Option<Vec<[f64; 2]>>,
    mass: Option<f64>,
}

impl Written {
    const FIELDS: [&str; 4] = ["fish", "containers", "lookahead", "outline_template"];
}

/// A valid `fish` request.
pub struct FishJob {
    /// Each fish's id, in order.
    pub ids: Vec<String>,
    /// And its shape.
    pub pieces: Vec<Piece>,
    /// What they are packed under.
    pub rules: Rules,
    pub(super) containers: usize,
    pub(super) lookahead: usize,
}

/// Reads fields whose `container` also holds those of their `tub`, as people write them.
pub fn read_with_tub<T: DeserializeOwned>(mut fields: Value) -> Result<T, Invalid> {
    if let Some(container) = fields.get_mut("container").and_then(Value::as_object_mut) {
        let tub = take_fields(container, &["corner_radius", "taper", "max_mass"]);
        if tub != Value::Object(Map::new()) {
            fields["tub"] = tub;
        }
    }
    read_fields(&fields).map_err(|why| match why.field.strip_prefix("tub.") {
        Some(field) => Invalid::new(field, why.cause).within("container"),
        None => why,
    })
}

pub(super) fn of_fish(index: usize, why: Invalid) -> Invalid {
    why.within(&format!("fish[{index}]"))
}

impl FishJob {
    /// Reads the packer's own fields of a request.
    pub fn of(fields: &Value) -> Result<Self, Invalid> {
        let rules = fields.as_object().into_iter().flatten();
        let rules = rules.filter(|(name, _)| !Written::FIELDS.contains(&name.as_str()));
        let rules: Rules =
            read_with_tub(rules.map(|(name, value)| (name, value.clone())).collect())?;
        rules.validate()?;
        let written: Written = read_fields(fields)?;
        let containers = written.containers.unwrap_or(1);
        check_range("containers", containers, 1..=fish::MAX_STACKS)?;
        if written.fish.len() > MAX_FISH {
            return Err(Invalid::new(
                "fish",
                format!("has more than {MAX_FISH} fish"),
            ));
        }
        let mut seen = HashSet::new();
        let mut read = |fish: &'_ WrittenFish| {
            check_id("id", &fish.id)?;
            if !seen.insert(fish.id.clone()) {
                return Err(Invalid::new("id", format!("`{}` is used twice", fish.id)));
            }
            let (sizes, template) = (
                [fish.length, fish.width, fish.height],
                written.outline_template.as_ref(),
            );
            let piece = Piece::measured(sizes, fish.outline.as_deref(), fish.mass, template)?;
            rules.admit_piece(&piece).map(|()| piece)
        };
        let pieces = written.fish.iter().enumerate();
        let pieces = pieces.map(|(index, fish)| read(fish).map_err(|why| of_fish(index, why)));
        Ok(Self {
            pieces: pieces.collect::<Result<_, _>>()?,
            ids: written.fish.into_iter().map(|fish| fish.id).collect(),
            rules,
            containers,
            lookahead: written.lookahead.min(fish::MAX_LOOKAHEAD),
        })
    }

    pub(super) fn schema() -> Value {
        let (mut schema, mut rules) = (as_read::<Written>(), as_read::<Rules>());
        add_properties(&mut rules["properties"]["container"], &as_read::<Tub>());
        if let Some(fields) = rules["properties"].as_object_mut() {
            fields.retain(|name, _| name != "tub" && name != "method");
        }
        add_properties(&mut schema, &rules);
        schema["additionalProperties"] = false.into();
        schema
    }
}
