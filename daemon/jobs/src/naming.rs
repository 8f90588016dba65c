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
    /// The names of programmes to drop, of any kind.
    remove: Vec<String>,
    /// Movable programmes to add. Each replaces those of its name.
    programmes: Vec<Programme>,
    /// Fixed programmes to add. In a schedule of weekdays, one with a date is a special.
    fixed: Vec<Slot>,
    /// Bulletins to add.
    bulletins: Vec<Slot>,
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
            bulletins: inserted,
        } = self.change.unwrap_or_default();
        let Change {
            mut programmes,
            mut fixed,
            mut bulletins,
            ..
        } = read_fields(&take_fields(request, &["programmes", "fixed", "bulletins"]))?;
        let known: HashSet<_> = programmes
            .iter()
            .map(|p| &p.name)
            .chain(fixed.iter().chain(&bulletins).map(|slot| &slot.name))
            .collect();
        if let Some(unknown) = remove.iter().find(|name| !known.contains(name)) {
            return Err(Invalid::new(
                "change.remove",
                format!("`{}` has no programme `{unknown}`", self.name),
            ));
        }
        let mut gone: HashSet<_> = remove.iter().collect();
        fixed.retain(|slot| !gone.contains(&slot.name));
        bulletins.retain(|slot| !gone.contains(&slot.name));
        forget_presented(request, &gone, &pinned);
        gone.extend(added.iter().map(|new| &new.name));
        programmes.retain(|old| !gone.contains(&old.name));
        request.insert("programmes".into(), json!([programmes, added].concat()));
        request.insert("fixed".into(), json!([fixed, pinned].concat()));
        bulletins.extend(inserted);
        if !bulletins.is_empty() {
            request.insert("bulletins".into(), json!(bulletins));
        }
        request.insert("name".into(), self.name.into());
        Ok(())
    }
}

/// Takes the fixed programmes that are gone, and not added again, from their presenters.
fn forget_presented(request: &mut Map<String, Value>, gone: &HashSet<&String>, added: &[Slot]) {
    let added: HashSet<_> = added.iter().map(|slot| &slot.name).collect();
    let presenters = request.get_mut("presenters").and_then(Value::as_array_mut);
    for presenter in presenters.into_iter().flatten() {
        if let Some(Value::Array(fixed)) = presenter.get_mut("fixed") {
            fixed.retain(|own| match read_fields::<String>(&own["name"]) {
                Ok(name) => !gone.contains(&name) || added.contains(&name),
                Err(_) => true,
            });
        }
    }
}
