//! Blocks by name. Some pattern programs give several blocks one name, and insert that name once for each.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::Hasher;

use super::document::{Block, Document, Entity};
use super::shapes::{Content, Insert};

fn insert_of(entity: &mut Entity) -> Option<&mut Insert> {
    match &mut entity.content {
        Ok(Content::Insert(insert)) => Some(insert),
        _ => None,
    }
}

/// The key of a later block of a name. No name holds a line break.
fn key(name: &str, earlier: usize) -> String {
    match earlier {
        0 => name.into(),
        _ => format!("{name}\n{earlier}"),
    }
}

/// Files the blocks in `document`. Those that share a name go to that name's inserts, in order.
pub(super) fn file(mut blocks: Vec<Block>, document: &mut Document) -> Result<(), String> {
    let inner = blocks.iter_mut().flat_map(|block| &mut block.entities);
    let elsewhere = inner.chain(&mut document.on_paper).filter_map(insert_of);
    let elsewhere: HashSet<_> = elsewhere
        .map(|insert| insert.block.to_uppercase())
        .collect();
    let mut inserts: HashMap<String, Vec<&mut Insert>> = HashMap::new();
    for insert in document.entities.iter_mut().filter_map(insert_of) {
        (inserts.entry(insert.block.to_uppercase()).or_default()).push(insert);
    }
    let mut named: BTreeMap<String, Vec<Block>> = BTreeMap::new();
    for block in blocks {
        (named.entry(block.name.to_uppercase()).or_default()).push(block);
    }
    for (name, mut blocks) in named {
        let inserts = inserts.remove(&name).unwrap_or_default();
        let is_elsewhere = elsewhere.contains(&name);
        let digest = |block: &Block| block.digest.finish();
        if inserts.len() == blocks.len() && !is_elsewhere {
            for (earlier, insert) in inserts.into_iter().enumerate() {
                insert.block = key(&insert.block, earlier);
            }
        } else if blocks
            .windows(2)
            .all(|two| digest(&two[0]) == digest(&two[1]))
        {
            blocks.truncate(1);
        } else if is_elsewhere || !inserts.is_empty() {
            return Err(format!(
                "{} different blocks are named `{:.80}`, so it is not clear which one is inserted; give each its own name",
                blocks.len(),
                blocks[0].name
            ));
        }
        let keyed = |(earlier, block)| (key(&name, earlier), block);
        (document.blocks).extend(blocks.into_iter().enumerate().map(keyed));
    }
    Ok(())
}
