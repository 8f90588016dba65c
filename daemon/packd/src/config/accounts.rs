//! `[access.accounts.NAME]`

use packers::Invalid;
use plant::{CellSettings, Settings, check_name};
use serde::Deserialize;

use crate::accounts::{Account, PasswordHash, Role, Secret};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct WrittenAccount {
    password_hash: String,
    roles: Vec<Role>,
    #[serde(default)]
    cells: Vec<String>,
    #[serde(default)]
    sources: Vec<String>,
    #[serde(default)]
    topics: Vec<String>,
}

impl WrittenAccount {
    pub(super) fn check(self, name: String, plant: &Settings) -> Result<Account, Invalid> {
        check_name("name", &name)?;
        if name.contains(':') {
            return Err(Invalid::new("name", "a browser cannot send one with a `:`"));
        }
        let hash = PasswordHash::parse(&self.password_hash).ok_or_else(|| {
            Invalid::new("password_hash", "must be a line from `packd hash-password`")
        })?;
        if self.roles.is_empty() {
            return Err(Invalid::new("roles", "must hold at least one"));
        }
        if self.roles.contains(&Role::Device) == self.sources.is_empty() {
            let cause =
                "goes together with the role `device`, and lists its inputs, as [\"camera\"]";
            return Err(Invalid::new("sources", cause));
        }
        if let Some(cell) = self.cells.iter().find(|it| !plant.cells.contains_key(*it)) {
            return Err(Invalid::new("cells", format!("there is no cell `{cell}`")));
        }
        if let Some(source) = self.sources.iter().find(|it| !is_source(it, plant)) {
            let cause = format!("no cell takes `in/{source}`");
            return Err(Invalid::new("sources", cause));
        }
        // Its first level could otherwise match packd's own topics.
        let first = |topic: &'_ str| topic.split('/').next().unwrap_or_default().to_owned();
        let is_foreign = |topic: &String| {
            mqtt5::is_valid_topic_filter(topic)
                && !["+", "#", &first(&plant.prefix)].contains(&&*first(topic))
        };
        if let Some(topic) = self.topics.iter().find(|topic| !is_foreign(topic)) {
            let cause = format!("`{topic}` must be a filter that does not begin like packd's own");
            return Err(Invalid::new("topics", cause));
        }
        Ok(Account {
            name,
            secret: Secret::Hashed(hash),
            roles: self.roles,
            cells: self.cells,
            sources: self.sources,
            topics: self.topics,
        })
    }
}

fn is_source(source: &str, plant: &Settings) -> bool {
    let mut kinds: Vec<_> = plant.cells.values().collect();
    kinds.sort_by_key(|cell| cell.kind());
    kinds.dedup_by_key(|cell| cell.kind());
    let takes = |cell: &CellSettings| {
        let channels = plant::channels(cell);
        channels.iter().any(|it| it.leaf == format!("in/{source}"))
    };
    kinds.into_iter().any(takes)
}
