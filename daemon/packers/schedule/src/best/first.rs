//! The first answer: what can stay where it was does, and the rest goes first fit.

use std::cmp::Reverse;

use crate::model::Model;
use crate::timetable::{Airing, Timetable};

pub(super) fn answer(model: &Model) -> Timetable<'_> {
    let mut timetable = Timetable::new(model);
    let urgency = |kind: usize| (model.depth(kind), model.rules(kind).tier);
    for tier in hardest_first(model).chunk_by(|&a, &b| urgency(a) == urgency(b)) {
        for &kind in tier {
            for &(day, start) in &model.rules(kind).anchors {
                let block = model.block_at(day, start);
                timetable.place(Airing { kind, block, start });
            }
        }
        fill(&mut timetable, tier);
    }
    timetable
}

/// Leaves nothing out that a free stretch would hold.
pub(super) fn fill(timetable: &mut Timetable, kinds: &[usize]) {
    for &kind in kinds {
        while timetable.left[kind] > 0 && timetable.first_fit(kind) {}
    }
}

/// The kinds by `after` and priority, then by how little choice they have, then by length.
pub(super) fn hardest_first(model: &Model) -> Vec<usize> {
    let mut kinds: Vec<usize> = (0..model.kinds.len()).collect();
    kinds.sort_by_cached_key(|&kind| {
        let rules = model.rules(kind);
        let days = rules.days.iter().filter(|&&allowed| allowed).count() as i32;
        let choice = days * (rules.latest - rules.earliest);
        (
            model.depth(kind),
            rules.tier,
            choice,
            Reverse(rules.minutes),
        )
    });
    kinds
}
