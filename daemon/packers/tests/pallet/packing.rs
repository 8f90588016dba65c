//! How well it packs, and what it prefers.

use packers::pallet::{Carton, MAX_BOXES, Rules, Step, decide};
use packers::{Budget, Method};
use serde_json::json;

use crate::{at, carton, grocery_rules, pack, plain, rules, situation, stream};

fn utilisation(steps: &[Step]) -> f64 {
    let full: Vec<_> = steps
        .iter()
        .filter_map(|step| step.changed.as_ref())
        .collect();
    full.iter().map(|stack| stack.utilisation()).sum::<f64>() / full.len() as f64
}

#[test]
fn the_greedy_beats_the_lowest_place_and_gains_from_boxes_ahead_and_a_second_pallet() {
    let (best, boxes) = (grocery_rules(), stream(400, 4));
    let lowest = Rules {
        method: Method::Paper,
        ..grocery_rules()
    };
    let [lowest, greedy, ahead, two] = [
        (&lowest, 1, 0, 0),
        (&best, 1, 0, 0),
        (&best, 1, 4, 65),
        (&best, 2, 0, 0),
    ]
    .map(|(rules, open, ahead, effort)| utilisation(&pack(rules, open, &boxes, ahead, effort)));
    assert!(
        greedy > lowest + 0.15 && ahead > greedy && two > greedy,
        "{lowest} {greedy} {ahead} {two}"
    );
}

#[test]
fn equal_boxes_that_divide_the_pallet_fill_it_in_any_unit() {
    for unit in [1.0, 10.0, 1000.0] {
        let rules = rules([1200.0, 800.0, 900.0].map(|mm| mm / unit), json!({}));
        let boxes = vec![plain([600.0, 400.0, 300.0].map(|mm| mm / unit)); 13];
        let fill = utilisation(&pack(&rules, 1, &boxes, 0, 273));
        assert!((fill - 1.0).abs() < 1e-9, "{fill}");
    }
}

#[test]
fn room_is_kept_for_a_box_that_is_known_to_come() {
    let (rules, half) = (rules([4.0, 2.0, 2.0], json!({})), plain([2.0, 2.0, 1.0]));
    let mut situation = situation(&rules, &[at(half.clone(), [0.0; 3])], &half);
    for (next, z) in [([4.0, 2.0, 1.0], 0.0), ([2.0; 3], 1.0)] {
        situation.ahead = vec![plain(next)];
        assert_eq!(decide(&situation, Budget::new(273)).unwrap().place.z, z);
    }
}

#[test]
fn of_two_equal_places_it_takes_the_one_that_ties_boxes_together() {
    // The walls leave the box two pockets to choose from, and one has a seam in its floor.
    let (rules, lid) = (rules([5.0, 2.0, 2.0], json!({})), plain([2.0, 2.0, 1.0]));
    for (whole, seamed) in [(0.0, 3.0), (3.0, 0.0)] {
        let placed = [
            at(plain([1.0, 2.0, 2.0]), [2.0, 0.0, 0.0]),
            at(lid.clone(), [whole, 0.0, 0.0]),
            at(plain([1.0, 2.0, 1.0]), [seamed, 0.0, 0.0]),
            at(plain([1.0, 2.0, 1.0]), [seamed + 1.0, 0.0, 0.0]),
        ];
        let decision = decide(&situation(&rules, &placed, &lid), Budget::new(0)).unwrap();
        assert_eq!(decision.place.x, seamed);
    }
}

#[test]
fn heavy_boxes_end_up_lower_than_light_ones_of_their_size() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut mass = || if random.u8(..6) == 0 { 30 } else { 1 };
    let boxes: Vec<_> = (0..1200)
        .map(|_| carton([400.0, 400.0, 300.0], json!({ "mass": mass() })))
        .collect();
    let steps = pack(&Rules::default(), 1, &boxes, 0, 0);
    let [light, heavy] = [1.0, 30.0].map(|mass| {
        let alike = steps
            .iter()
            .zip(&boxes)
            .filter(|(_, carton)| carton.mass == Some(mass));
        let levels: Vec<f64> = alike.map(|(step, _)| step.place.z).collect();
        levels.iter().sum::<f64>() / levels.len() as f64
    });
    assert!(heavy < light - 60.0, "{heavy} {light}");
}

#[test]
fn a_box_that_will_stand_only_as_a_counterweight_allows_gets_its_place() {
    let rules = rules([30.0, 10.0, 22.0], json!({ "support": 0.6 }));
    let cube = |mass: f64| carton([10.0; 3], json!({ "mass": mass }));
    let changes = |counterweight| {
        let placed = [
            at(plain([20.0, 10.0, 10.0]), [0.0; 3]),
            at(
                carton([30.0, 10.0, 2.0], json!({ "mass": 1 })),
                [0.0, 0.0, 10.0],
            ),
            at(
                carton([20.0, 10.0, 10.0], json!({ "mass": counterweight })),
                [0.0, 0.0, 12.0],
            ),
        ];
        decide(&situation(&rules, &placed, &cube(10.0)), Budget::new(0))
            .unwrap()
            .change
    };
    assert!(changes(2) && !changes(10));
}

#[test]
fn a_pallet_of_an_earlier_size_is_finished_and_then_replaced_by_the_new() {
    let (small, large) = (
        rules([2.0, 1.0, 1.0], json!({})),
        rules([3.0; 3], json!({})),
    );
    let decided = |size| {
        let mut situation = situation(&small, &[at(plain([1.0; 3]), [0.0; 3])], &plain(size));
        situation.rules = large.clone();
        decide(&situation, Budget::new(13)).unwrap()
    };
    assert!(!decided([1.0; 3]).change && decided([1.0; 3]).place.x == 1.0);
    assert!(decided([3.0; 3]).change);
}

#[test]
fn a_pallet_is_full_at_the_limit_of_boxes() {
    let tile = Carton::new(40.0, 40.0, 40.0);
    let place = |n: usize| [n % 10, n / 10 % 10, n / 100].map(|at| 40.0 * at as f64);
    let placed: Vec<_> = (0..MAX_BOXES).map(|n| at(tile.clone(), place(n))).collect();
    let changes = |count: usize| {
        let situation = situation(&Rules::default(), &placed[..count], &tile);
        decide(&situation, Budget::new(13)).unwrap().change
    };
    assert!(!changes(MAX_BOXES - 1) && changes(MAX_BOXES));
}
