//! A `pallet` job's request: its boxes, and the rules of a cell.

use std::collections::HashSet;
use std::iter::repeat_n;

use packers::Invalid;
use packers::cargo::{Container, MaxPressure, Side};
use packers::pallet::{Carton, MAX_LOOKAHEAD, MAX_STACKS, Rules};
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;

use crate::limits::{check_id, check_range};
use crate::read_fields;

const MAX_BOXES: u64 = 1_000_000;

/// Boxes to stack in the order given, and the rules that each pallet must keep.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct Written {
    /// The pallet's deck, the height of its load, and its payload.
    container: Container,
    /// In order of arrival.
    boxes: Vec<WrittenBox>,
    /// The pallets open at once; 1 if absent.
    containers: Option<usize>,
    /// How many boxes behind each one are known.
    #[serde(default)]
    lookahead: usize,
    /// The least share of a base that rests on the pallet or on other boxes; 0.75 if absent.
    support: Option<f64>,
    /// A top up to this far below a base also holds it.
    #[serde(default)]
    level_tolerance: f64,
    /// Boxes side by side are at least this far apart along x or y.
    #[serde(default)]
    gap: f64,
}

/// The fields of a [`Carton`], which would let a misspelt one pass.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(description = "One box, or `count` equal boxes in a row.")]
struct WrittenBox {
    id: String,
    length: f64,
    width: f64,
    height: f64,
    count: Option<u32>,
    mass: Option<f64>,
    upright: Option<Vec<Side>>,
    turn: Option<bool>,
    floor: Option<bool>,
    stackable: Option<bool>,
    max_load: Option<f64>,
    max_pressure: Option<MaxPressure>,
}

/// A valid `pallet` request.
pub(crate) struct PalletJob {
    /// Each row's id and box.
    rows: Vec<(String, Carton)>,
    /// The row of each box, in order of arrival.
    order: Vec<usize>,
    pub(super) rules: Rules,
    pub(super) containers: usize,
    pub(super) lookahead: usize,
}

impl WrittenBox {
    fn carton(&self) -> Carton {
        let usual = Carton::new(self.length, self.width, self.height);
        Carton {
            mass: self.mass,
            upright: self.upright.clone().unwrap_or(usual.upright),
            turn: self.turn.unwrap_or(usual.turn),
            floor: self.floor.unwrap_or(usual.floor),
            stackable: self.stackable.unwrap_or(usual.stackable),
            max_load: self.max_load,
            max_pressure: self.max_pressure,
            ..usual
        }
    }
}

impl PalletJob {
    pub(super) fn of(fields: &Value) -> Result<Self, Invalid> {
        let (written, usual): (Written, _) = (read_fields(fields)?, Rules::default());
        let rules = Rules {
            container: written.container,
            support: written.support.unwrap_or(usual.support),
            level_tolerance: written.level_tolerance,
            gap: written.gap,
            ..usual
        };
        rules.validate()?;
        let containers = written.containers.unwrap_or(1);
        check_range("containers", containers, 1..=MAX_STACKS)?;
        let counts = || written.boxes.iter().map(|row| row.count.unwrap_or(1));
        check_range("boxes", counts().map(u64::from).sum(), 1..=MAX_BOXES)?;

        let (mut rows, mut names) = (Vec::new(), HashSet::new());
        for (index, row) in written.boxes.iter().enumerate() {
            let (id, carton) = (&row.id, row.carton());
            let named =
                |why: Invalid| Invalid::new(why.field, format!("{} (box `{id}`)", why.cause));
            let checked = check_id("id", id).and_then(|()| match names.insert(id) {
                true => rules.admit_exact(&carton).map_err(named),
                false => Err(Invalid::new("id", format!("`{id}` is used twice"))),
            });
            checked.map_err(|why| why.within(&format!("boxes[{index}]")))?;
            rows.push((id.clone(), carton));
        }
        let order = (counts().enumerate()).flat_map(|(row, count)| repeat_n(row, count as usize));
        Ok(Self {
            rows,
            order: order.collect(),
            rules,
            containers,
            lookahead: written.lookahead.min(MAX_LOOKAHEAD),
        })
    }

    /// Each box's id and sizes, from the one at `start` on.
    pub(super) fn boxes(&self, start: usize) -> impl ExactSizeIterator<Item = &(String, Carton)> {
        self.order[start..].iter().map(|&row| &self.rows[row])
    }
}
