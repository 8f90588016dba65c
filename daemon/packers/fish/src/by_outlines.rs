//! The best method for true outlines: puts a situation to the search in [`outlines`], which knows no heights.

use common::geometry::signed_area;
use common::search::Budget;

use super::outlines::{self, Layer, Question};
use super::{Before, Decision, Piece, Pose, Situation, Stack};

pub(super) fn search(situation: &Situation, budget: Budget) -> Option<Decision> {
    let Situation { rules, fish, .. } = situation;
    let is_usable = |stack: &Stack| stack.bears(rules, fish) && stack.is_open_to(rules, fish);
    let stacks = situation.stacks.iter().enumerate();
    let usable: Vec<_> = stacks.filter(|(_, stack)| is_usable(stack)).collect();
    let (found, effort) = place(situation, &usable, Before::Nothing, budget);
    if let Some(Some(decision)) = found {
        return Some(Decision { effort, ..decision });
    }
    let (index, before) = situation.next_layer();
    let next = before.applied(&situation.stacks[index], rules);
    let begin_layer = |budget| place(situation, &[(index, &next)], before, budget);
    // A pose that the rim refused must be found again on a replay, so then its effort is the one that counts.
    let (decision, effort) = match found {
        Some(_) => (begin_layer(Budget::new(0)).0, effort),
        None => begin_layer(budget),
    };
    decision?.map(|decision| Decision { effort, ..decision })
}

/// Nothing if the fish fits in none of the stacks, and no decision if the rim refuses its pose.
fn place(
    situation: &Situation,
    stacks: &[(usize, &Stack)],
    before: Before,
    budget: Budget,
) -> (Option<Option<Decision>>, u64) {
    let Situation { rules, fish, .. } = situation;
    if stacks.is_empty() {
        return (None, 0);
    }
    let layer = |(_, stack): &(usize, &Stack)| Layer {
        floor: stack.floor().inset(rules.wall_margin).ring(),
        placed: stack.outlines(rules.placing_tolerance),
        overlap_left: rules.max_overlap * stack.floor().area()
            - stack.overlaps(rules.placing_tolerance).iter().sum::<f64>(),
    };
    let grown =
        |piece: &Piece| piece.grown_at(Pose::rounded(0.0, 0.0, 0.0), rules.placing_tolerance);
    let admitted = situation
        .ahead
        .iter()
        .filter(|piece| rules.admit_piece(piece).is_ok());
    let outline = grown(fish);
    let question = Question {
        layers: &stacks.iter().map(layer).collect::<Vec<_>>(),
        fish: &outline,
        ahead: &admitted.map(grown).collect::<Vec<_>>(),
        recent: &situation.catch.outlines(),
        max_fish_overlap: rules.max_fish_overlap * fish.area() / signed_area(&outline),
        angle_range: rules.angle_range,
        fold: rules.fold(fish),
        seed: situation.seed,
    };
    let (found, effort) = outlines::search(&question, budget);
    let decide = |found: outlines::Found| {
        let &(index, stack) = stacks.get(found.layer)?;
        let pose = stack.rest(rules, fish, Pose::rounded(found.x, found.y, found.angle))?;
        Some(Decision::new(index, before, pose))
    };
    (found.map(decide), effort)
}
