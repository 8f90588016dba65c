//! What a `schedule` request says beyond its problem: its name, and a change to a stored version.

use std::collections::HashSet;

use packers::Invalid;
use packers::schedule::{Programme, Slot};
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Map, Value, json};

use super::{Library, default_name};
use crate::cell::Attachments;
use crate::message::check_id;
use crate::payload::take_fields;
use crate::read_fields;

#[derive(Debug, Deserialize, JsonSchema)]
pub(in crate::job) struct Naming {
    /// A daemon stores the result as the next version of this schedule.
    #[serde(default = "default_name")]
    pub(in crate::job) name: String,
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

impl Naming {
    pub(in crate::job) const FIELDS: [&str; 3] = ["name", "base", "change"];

    /// Takes its fields out of a request.
    pub(in crate::job) fn take(request: &mut Map<String, Value>) -> Result<Self, Invalid> {
        let naming: Self = read_fields(&take_fields(request, &Self::FIELDS))?;
        check_id("name", &naming.name)?;
        naming.base_version().map(|_| naming)
    }

    pub(in crate::job) fn replans(&self) -> bool {
        self.base.is_some() || self.change.is_some()
    }

    fn base_version(&self) -> Result<Option<u32>, Invalid> {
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

    /// Fills in a request from the stored version, with the change made and its slots as `previous`.
    pub(in crate::job) fn complete(
        self,
        request: &mut Map<String, Value>,
        library: &Library,
        attachments: &Attachments,
    ) -> Result<(), Invalid> {
        let (_, stored) = library.find(&self.name, ("base", self.base_version()?), attachments)?;
        for (field, value) in stored
            .problem
            .into_iter()
            .chain([("previous".into(), json!(stored.slots))])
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
