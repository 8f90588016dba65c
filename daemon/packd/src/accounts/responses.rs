//! Where outside its prefix packd answers. It must not lend a sender its own rights on the broker.

use super::rights::Account;
use crate::topics::levels_below;

pub(crate) struct ResponseTopics {
    pub(crate) prefix: String,
    /// The roots of the other protocols that packd publishes in.
    pub(crate) reserved: [String; 2],
    pub(crate) accounts: Vec<Account>,
}

impl ResponseTopics {
    /// Why packd does not answer on this topic. `sender` is known only on the embedded broker.
    /// The plant has the rules for topics under the prefix.
    pub(crate) fn refusal(&self, topic: &str, sender: Option<&str>) -> Option<String> {
        let is_under = |root: &String| !levels_below(root, topic).is_empty();
        if is_under(&self.prefix) {
            return None;
        }
        if let Some(root) = self.reserved.iter().find(|root| is_under(root)) {
            return Some(format!("response topic: may not be under `{root}/`"));
        }
        let account = self.accounts.iter().find(|it| Some(&*it.name) == sender)?;
        (!account.may_use(topic)).then(|| {
            format!(
                "response topic: the account `{}` may not use it; add it to that account's `topics`",
                account.name
            )
        })
    }
}
