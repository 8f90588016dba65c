//! What a `schedule` request says beyond its problem: its name, and a change to a stored version.

use std::collections::HashSet;

use packers::Invalid;
use packers::schedule::{Programme, Slot};
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::json::take_fields;
use crate::limits::check_id;
use crate::read_fields;

/// The fields of a `schedule` request that only a daemon uses.
#[derive(Debug, Deserialize, JsonSchema)]
pub struct Naming {
    /// A daemon stores the result as the next version of this schedule.
    #[serde(default = "default_name")]
    pub name: String,
    /// Re-plan from this stored version, or from `latest`. Fields that the request gives replace its own.
    #[schemars(extend("type" = ["integer", "string", "null"]))]
    base: Option<String>,
    /// Re-plan with this change, from the latest version unless `base` names another.
    change: Option<Change>,
}

#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct Change {
    /// The names of programmes to drop, fixed or movable.
    remove: Vec<String>,
    /// Movable programmes to add. Each replaces those of its name.
    programmes: Vec<Programme>,
    /// Fixed programmes to add.
    fixed: Vec<Slot>,
}

/// The name of a schedule that was given none.
pub fn default_name() -> String {
    "main".into()
}

impl Naming {
    /// The fields that it takes from a request.
    pub const FIELDS: [&str; 3] = ["name", "base", "change"];

    /// Takes its fields out of a request.
    pub fn take(request: &mut Map<String, Value>) -> Result<Self, Invalid> {
        let naming: Self = read_fields(&take_fields(request, &Self::FIELDS))?;
        check_id("name", &naming.name)?;
        naming.base_version().map(|_| naming)
    }

    /// Whether the request builds on a stored version.
    pub fn replans(&self) -> bool {
        self.base.is_some() || self.change.is_some()
    }

    /// The version to build on; none for the latest.
    pub fn base_version(&self) -> Result<Option<u32>, Invalid> {
        let numbered = self
            .base
            .as_deref()
            .map(str::trim)
            .filter(|&base| base != "latest");
        numbered
            .map(str::parse)
            .transpose()
            .map_err(|_| Invalid::new("base", "must be a version's number, or `latest`"))
    }

    /// Fills in a request from a stored version's problem, with the change made and its slots as `previous`.
    pub fn complete(
        self,
        request: &mut Map<String, Value>,
        problem: Map<String, Value>,
        slots: &[Slot],
    ) -> Result<(), Invalid> {
        for (field, value) in problem
            .into_iter()
            .chain([("previous".into(), json!(slots))])
        {
            if request.get(&field).is_none_or(Value::is_null) {
                request.insert(field, value);
            }
        }
        let Change {
            remove,
            programmes: added,
            fixed: pinned,
        } = self.change.unwrap_or_default();
        let Change {
            mut programmes,
            mut fixed,
            ..
        } = read_fields(&take_fields(request, &["programmes", "fixed"]))?;
        let known: HashSet<_> = programmes
            .iter()
            .map(|p| &p.name)
            .chain(fixed.iter().map(|slot| &slot.name))
            .collect();
        if let Some(unknown) = remove.iter().find(|name| !known.contains(name)) {
            return Err(Invalid::new(
                "change.remove",
                format!("`{}` has no programme `{unknown}`", self.name),
            ));
        }
        let mut gone: HashSet<_> = remove.iter().collect();
        fixed.retain(|slot| !gone.contains(&slot.name));
        gone.extend(added.iter().map(|new| &new.name));
        programmes.retain(|old| !gone.contains(&old.name));
        request.insert("programmes".into(), json!([programmes, added].concat()));
        request.insert("fixed".into(), json!([fixed, pinned].concat()));
        request.insert("name".into(), self.name.into());
        Ok(())
    }
}
