//! Several containers: their types, their cost, and groups that stay together.

use std::collections::{BTreeMap, BTreeSet};

use packers::cargo::{Obstacle, Solution};
use serde_json::{Value, json};

use crate::dice::Dice;
use crate::properties::random_request;
use crate::{boxes, problem, request, sized, solve, with};

fn vehicle(id: &str, length: u32, cost: u32, more: Value) -> Value {
    with(
        with(sized([length, 2, 2]), json!({"id": id, "cost": cost})),
        more,
    )
}

fn types(solution: &Solution) -> Vec<&str> {
    let mut types: Vec<_> = solution
        .containers
        .iter()
        .filter_map(|c| c.vehicle.as_deref())
        .collect();
    types.sort_unstable();
    types
}

#[test]
fn a_fleet_costs_what_the_cheapest_mix_costs() {
    let sizes = [(20, 10), (12, 7), (6, 5)];
    let fleet = sizes.map(|(length, cost)| vehicle(&format!("v{length}"), length, cost, json!({})));
    let mut cheapest = vec![0; 60];
    for count in 1..cheapest.len() {
        let with_one =
            |(length, cost): (u32, u32)| cost + cheapest[count.saturating_sub(length as usize / 2)];
        cheapest[count] = sizes.map(with_one).into_iter().min().unwrap();
        let solution = solve(
            &json!({"fleet": fleet, "boxes": [boxes("b", [2; 3], json!({"count": count}))]}),
            3000,
        );
        assert_eq!(
            (solution.cost, solution.left.len()),
            (Some(cheapest[count].into()), 0),
            "{count}"
        );
    }
}

#[test]
fn a_type_is_used_no_more_often_than_it_exists_and_only_for_what_it_takes() {
    let fleet = [
        vehicle("van", 4, 1, json!({"count": 2})),
        vehicle("light", 12, 2, json!({"max_mass": 1})),
        vehicle("lorry", 12, 9, json!({})),
    ];
    let kinds = [
        boxes("pole", [10, 2, 2], json!({"mass": 5})),
        boxes("cube", [2; 3], json!({"count": 5, "mass": 5})),
    ];
    assert_eq!(
        types(&solve(&json!({"fleet": fleet, "boxes": kinds}), 3000)),
        ["lorry", "van", "van"]
    );
}

#[test]
fn a_fleet_stands_instead_of_a_container() {
    let (fleet, kinds) = (
        json!([vehicle("van", 4, 1, json!({}))]),
        [boxes("b", [1; 3], json!({}))],
    );
    for (request, field) in [
        (json!({"boxes": kinds}), "container"),
        (
            with(request([1; 3], &kinds), json!({"fleet": fleet})),
            "container",
        ),
        (
            json!({"boxes": kinds, "fleet": fleet, "containers": 2}),
            "containers",
        ),
        (json!({"boxes": kinds, "fleet": fleet, "reach": 2}), "reach"),
    ] {
        assert_eq!(problem(&request).validate().unwrap_err().field, field);
    }
}

/// The containers of each group's boxes, which are named after it.
fn places(solution: &Solution) -> BTreeMap<&str, BTreeSet<Option<u32>>> {
    let mut places: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for placed in &solution.placements {
        places
            .entry(&placed.name[..2])
            .or_default()
            .insert(placed.container);
    }
    places
}

#[test]
fn each_truck_takes_two_whole_orders() {
    let cartons = [(50, [60, 40, 40]), (20, [80, 60, 50]), (60, [45, 35, 30])];
    let order = |n: u32| {
        cartons.map(|(count, size)| {
            boxes(
                &format!("o{n}-{count}"),
                size,
                json!({"count": count, "stop": n, "group": format!("o{n}")}),
            )
        })
    };
    let kinds: Vec<Value> = (1..=4).flat_map(order).collect();
    let solution = solve(
        &with(
            request([600, 240, 240], &kinds),
            json!({"containers": 5, "access": "door"}),
        ),
        500,
    );
    assert!(solution.left.is_empty() && places(&solution).values().all(|places| places.len() == 1));
    assert_eq!(solution.containers.len(), 2);
}

#[test]
fn a_group_is_split_only_if_no_container_holds_it() {
    let group =
        |name: &str, count: u32| boxes(name, [2; 3], json!({"count": count, "group": name}));
    let request = |containers: u32, kinds: &[Value]| {
        with(
            request([11, 2, 2], kinds),
            json!({"containers": containers}),
        )
    };
    let solution = solve(
        &request(9, &[group("g1", 3), group("g2", 3), group("g3", 7)]),
        500,
    );
    assert_eq!(
        (solution.containers.len(), &solution.split_groups[..]),
        (3, &["g3".to_owned()][..])
    );

    let solution = solve(&request(1, &[group("g1", 3), group("g2", 4)]), 500);
    let left = &solution.left[0];
    assert_eq!(
        (&*left.name, left.count, left.code),
        ("g1", 3, Obstacle::Group)
    );
}

#[test]
fn random_groups_in_random_fleets_are_whole_or_said_to_be_split() {
    let mut whole = 0;
    for seed in 0..150 {
        let (dice, mut request) = (&mut Dice(seed + 2000), random_request(seed));
        for (row, kind) in request["boxes"]
            .as_array_mut()
            .unwrap()
            .iter_mut()
            .enumerate()
        {
            let group = format!("g{}", dice.roll(0, 4));
            (kind["id"], kind["count"], kind["group"]) = (
                json!(format!("{group}-{row}")),
                json!(dice.roll(1, 4)),
                json!(group),
            );
        }
        let small = with(
            request["container"].take(),
            json!({"id": "small", "count": 2}),
        );
        let large = with(
            small.clone(),
            json!({"id": "large", "length": 20, "cost": 1.5}),
        );
        let request = json!({"fleet": [small, large], "boxes": request["boxes"], "support": request["support"]});
        let solution = solve(&request, 200);
        for (group, places) in places(&solution) {
            let is_whole = places.len() == 1
                && solution
                    .left
                    .iter()
                    .all(|left| !left.name.starts_with(group));
            assert_ne!(
                is_whole,
                solution.split_groups.iter().any(|split| split == group),
                "seed {seed}"
            );
            whole += u32::from(is_whole);
        }
    }
    assert!(whole > 200, "{whole}");
}

#[test]
fn loads_of_different_rounds_are_combined() {
    // Three of the first fill a container best, and leave the others to fill theirs badly.
    let kinds = [(34, 12), (40, 12), (27, 12)].map(|(length, count)| {
        boxes(
            &format!("b{length}"),
            [length, 1, 1],
            json!({"count": count}),
        )
    });
    let solution = solve(
        &with(request([102, 1, 1], &kinds), json!({"containers": 30})),
        5000,
    );
    assert_eq!((solution.containers.len(), solution.left.len()), (12, 0));
}
