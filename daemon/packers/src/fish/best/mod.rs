//! The best method.

mod greedy;
mod lanes;
mod learned;
mod poses;
mod setting;
mod shape;
mod space;
#[cfg(feature = "train")]
pub(super) mod train;
mod tuning;
mod vector;

use super::{Before, Decision, Situation, Stack};
use crate::Budget;
use greedy::Greedy;
use setting::Setting;
use space::Layer;

pub(super) fn search(situation: &Situation, _budget: Budget) -> Option<Decision> {
    let Situation {
        rules,
        stacks,
        fish,
        ..
    } = situation;
    let seen: Vec<_> = situation.catch.recent().chain([*fish]).collect();
    let setting = Setting::new(rules, &seen, stacks.len());
    let greedy = Greedy {
        setting: &setting,
        networks: &learned::TRAINED,
    };
    let shape = setting.shape(fish);
    let best_in = |index: usize, before: Before| {
        let stack = before.applied(&stacks[index], rules);
        if stack.fish().is_empty() && !stack.has_headroom(rules, fish) {
            return None;
        }
        let now = greedy.valued(open_layer(&setting, &stack));
        let places = greedy.ranked(&now.layer, &shape).into_iter();
        let resting = places.filter_map(|place| {
            Some((
                place,
                stack.rest(rules, fish, setting.pose(&shape, &place)?)?,
            ))
        });
        let gains = resting.take(tuning::GREEDY_POSES).map(|(place, pose)| {
            (
                greedy.after(&now.layer, &shape, &place).value - now.value,
                Decision {
                    stack: index,
                    before,
                    pose,
                    effort: 0,
                },
            )
        });
        gains.max_by(|a, b| a.0.total_cmp(&b.0))
    };
    let joined = (0..stacks.len())
        .filter_map(|index| best_in(index, Before::Nothing))
        .max_by(|a, b| a.0.total_cmp(&b.0));
    let (_, decision) = joined.or_else(|| {
        let (index, before) = situation.next_layer();
        best_in(index, before)
    })?;
    Some(decision)
}

fn open_layer(setting: &Setting, stack: &Stack) -> Layer {
    stack.fish().iter().fold(
        setting.empty_layer(stack.container()),
        |layer, (fish, pose)| {
            let shape = setting.shape(fish);
            let place = setting.place(&shape, *pose);
            let mut measured = [place];
            poses::settle(setting, &layer, &shape, &mut measured, 0);
            layer.with(
                setting,
                &shape,
                &shape::Place {
                    overlap: measured[0].overlap,
                    ..place
                },
            )
        },
    )
}
