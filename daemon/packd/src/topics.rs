//! Taking packd's own topics apart.

/// The levels of a topic below the prefix. A topic outside the prefix has none.
pub(crate) fn levels_below<'t>(prefix: &str, topic: &'t str) -> Vec<&'t str> {
    let below = topic.strip_prefix(prefix);
    let below = below.and_then(|rest| rest.strip_prefix('/'));
    below.into_iter().flat_map(|rest| rest.split('/')).collect()
}
