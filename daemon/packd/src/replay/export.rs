//! Replaying an export, which records every start, timer and search and so repeats exactly.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use anyhow::{anyhow, bail};
use packers::Invalid;
use plant::{Answer, Checkpoint, Input, Plant, Search};

use super::difference::{is_same_error, require_same, same_value};
use super::{Printer, play};
use crate::process::watch::guarded;
use crate::store::journal::{Entry, Kind};

pub(super) fn replay(
    log: impl Iterator<Item = Result<(u64, Entry), Invalid>>,
    check: bool,
    printer: &mut Printer,
) -> anyhow::Result<u64> {
    let mut plant = Plant::default();
    let mut packers = Packers {
        check,
        recorded: BTreeMap::new(),
        mentioned: BTreeSet::new(),
    };
    let mut owed: VecDeque<Entry> = VecDeque::new();
    let (mut matched, mut last_line) = (0, 0);
    for item in log {
        let (line, entry) = item?;
        let first = std::mem::replace(&mut last_line, line) == 0;
        let refuse = |why: anyhow::Error| Invalid::new(format!("line {line}"), format!("{why:#}"));
        if entry.kind == Kind::Checkpoint {
            if first {
                let checkpoint: Checkpoint = entry.parse().map_err(refuse)?;
                packers.recorded.clone_from(&checkpoint.start.packers);
                plant = Plant::resume(checkpoint)?;
            }
            continue;
        }
        let Some(mut input) = entry.input().map_err(refuse)? else {
            if check {
                let replayed = owed.pop_front();
                // An earlier release may have worded an error differently.
                if !(plant.follows_old_rules()
                    && replayed
                        .as_ref()
                        .is_some_and(|again| is_same_error(&entry, again)))
                {
                    require_same(line, Some(&entry), replayed.as_ref())?;
                }
                matched += 1;
            }
            continue;
        };
        if check && !owed.is_empty() {
            require_same(line, None, owed.front())?;
        }
        match &mut input {
            Input::Start(start) => packers.recorded.clone_from(&start.packers),
            Input::Answer(answer) => {
                if let Some(search) = plant.search(&answer.ticket) {
                    packers
                        .repeat(&search, answer)
                        .map_err(|why| anyhow!("line {line} differs\n  {why}"))?;
                }
            }
            _ => {}
        }
        owed = play(&mut plant, entry.at, input, printer)?.1.into();
    }
    if check && !owed.is_empty() {
        require_same(last_line + 1, None, owed.front())?;
    }
    Ok(matched)
}

struct Packers {
    check: bool,
    /// The versions that the log ran under.
    recorded: BTreeMap<String, u32>,
    mentioned: BTreeSet<(&'static str, u32)>,
}

impl Packers {
    /// Searches again with the recorded effort, or checks an answer that cannot be recomputed.
    fn repeat(&mut self, search: &Search, answer: &mut Answer) -> anyhow::Result<()> {
        if answer.error.is_some() {
            return Ok(());
        }
        let (packer, today) = search.packer();
        let recorded = self.recorded.get(packer).copied().unwrap_or_default();
        if recorded != today {
            if self.mentioned.insert((packer, recorded)) {
                eprintln!(
                    "packd: the log ran version {recorded} of the {packer} packer and this is version {today}, \
                     so its recorded results are checked instead of recomputed"
                );
            }
            return search
                .check(answer)
                .map_err(|why| anyhow!("the recorded result breaks a rule: {why}"));
        }
        let again = guarded(search, || search.repeat(answer.effort, &answer.result));
        if self.check && !same_value(&again.result, &answer.result) {
            bail!(
                "recorded: {:.2000}\n  replayed: {:.2000}",
                answer.result.to_string(),
                again.result.to_string()
            );
        }
        *answer = again;
        Ok(())
    }
}
