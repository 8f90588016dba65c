//! Margins, mirroring and several sizes of sheet.

use fastrand::Rng;
use packers::nest::Status;
use packers::nest::order::{self, Problem, Solution};
use packers::{Budget, Invalid, Method};
use serde_json::{Value, json};

use crate::{circle, darts, letters, part, rectangle, scaled};

pub(crate) fn order(request: Value) -> Problem {
    serde_json::from_value(request).expect("the request is well-formed")
}

pub(crate) fn solve(request: Value, effort: u64) -> Result<Solution, Invalid> {
    order::solve(&order(request), Method::Best, 1, Budget::new(effort))
}

fn squares(count: u32) -> Value {
    json!([part("square", rectangle(10.0, 10.0), count)])
}

#[test]
fn a_margin_is_kept_on_every_side_and_counts_in_the_length() {
    let strip = solve(json!({"width": 26, "margin": 3, "parts": squares(4)}), 5).unwrap();
    assert_eq!(
        (strip.length, strip.bound, strip.status),
        (26.0, 26.0, Status::Optimal)
    );
    let request = json!({"width": 26, "sheet_length": 30, "margin": 3, "parts": squares(5)});
    let mut sheets = solve(request.clone(), 5).unwrap();
    assert_eq!((sheets.length, sheets.sheets), (46.0, Some(2)));
    sheets.placements[4].x -= 0.1;
    assert_eq!(
        order::check(&order(request), &sheets).unwrap_err().cause,
        "leaves the material"
    );
}

#[test]
fn a_part_is_mirrored_only_if_it_may_be() {
    // Turned half round and mirrored, one wedge completes the other to a rectangle.
    let wedges = [[[0, 0], [9, 0], [0, 4]], [[0, 0], [9, 0], [9, 4]]];
    let request = |mirror: bool| {
        let parts = [("a", 0, false), ("b", 1, mirror)].map(|(id, wedge, mirror): (_, usize, _)| {
            json!({"id": id, "outline": scaled(&wedges[wedge], 1.0), "rotations": [0, 180], "mirror": mirror})
        });
        json!({"width": 4, "parts": parts})
    };
    let [plain, mirrored] = [false, true].map(|mirror| solve(request(mirror), 30).unwrap());
    assert!(
        plain.length > 13.0 && mirrored.length < 9.05,
        "{} {}",
        plain.length,
        mirrored.length
    );
    assert!(
        order::check(&order(request(false)), &mirrored)
            .unwrap_err()
            .cause
            .contains("is mirrored")
    );
}

#[test]
fn the_cheapest_sheets_in_stock_are_used() {
    let sizes = |stock: Value, count| {
        let mut sizes = solve(json!({"stock": stock, "parts": squares(count)}), 40)
            .unwrap()
            .sheet_stock;
        sizes.sort_unstable();
        sizes
    };
    let [large, small] = [
        json!({"length": 40, "width": 30}),
        json!({"length": 21, "width": 21, "count": 1}),
    ];
    assert_eq!(sizes(json!([large, small]), 28), [0, 0, 1]);
    assert_eq!(sizes(json!([large, small]), 32), [0, 0, 0]);
    let priced = json!([{"length": 40, "width": 30, "cost": 10}, {"length": 21, "width": 21, "count": 2, "cost": 0}]);
    assert_eq!(sizes(priced, 20), [0, 1, 1]);
}

#[test]
fn stock_that_cannot_do_is_refused() {
    let sheet = json!({"length": 19, "width": 19, "count": 2});
    for (mut request, expected) in [
        (
            json!({"stock": [sheet]}),
            "stock: is too little: the best layout found needs 1 more of 19 by 19",
        ),
        (
            json!({"stock": [{"length": 10, "width": 15, "count": 1}]}),
            "stock: is too little: its sheets have 50.0%",
        ),
        (
            json!({"stock": [{"length": 9, "width": 99}]}),
            "fits the sheets in `stock` at no allowed rotation",
        ),
        (
            json!({"stock": [sheet], "width": 5}),
            "stock: takes the place of",
        ),
        (
            json!({"stock": [sheet, {"length": 50, "width": 50, "cost": 1}]}),
            "stock[1].cost: must be given for every size",
        ),
        (json!({"stock": vec![&sheet; 33]}), "32 sizes"),
        (json!({"width": 20, "margin": -1}), "margin"),
        (json!({}), "width: is missing"),
    ] {
        request["parts"] = squares(3);
        let refusal = solve(request, 5).unwrap_err().to_string();
        assert!(refusal.contains(expected), "{refusal}");
    }
}

#[test]
fn random_orders_pass_the_checker_and_never_lose_by_more_effort() {
    for seed in 0..std::env::var("SEEDS").map_or(20, |seeds| seeds.parse().unwrap()) {
        let mut dice = Rng::with_seed(seed);
        let mut parts = [
            darts(1),
            letters(1.5, 1),
            vec![part("wedge", circle(3.0, 3), 1)],
        ]
        .concat();
        dice.shuffle(&mut parts);
        parts.truncate(dice.usize(1..4));
        for part in &mut parts {
            part["count"] = [2, 17, 90][dice.usize(..3)].into();
            part["mirror"] = dice.bool().into();
            part["rotations"] = [json!("any"), json!([0]), json!([0, 180]), json!([20, 90])]
                [dice.usize(..4)]
            .clone();
        }
        let size = |dice: &mut Rng| json!({"length": dice.u32(14..40), "width": dice.u32(14..30)});
        let offcut = json!({"length": dice.u32(4..20), "width": dice.u32(4..20), "count": 2});
        let mut request = match dice.u8(..3) {
            0 => json!({"width": dice.u32(14..30)}),
            1 => json!({"stock": [size(&mut dice)]}),
            _ => json!({"stock": [offcut, size(&mut dice), size(&mut dice)]}),
        };
        request["parts"] = parts.into();
        request["spacing"] = [0.0, 0.0, 0.3][dice.usize(..3)].into();
        request["margin"] = [0.0, 0.7][dice.usize(..2)].into();
        let used = |effort| {
            let solution =
                solve(request.clone(), effort).unwrap_or_else(|why| panic!("seed {seed}: {why}"));
            let sizes = solution
                .sheet_stock
                .iter()
                .map(|&size| order(request.clone()).stock[size]);
            (
                sizes.map(|size| size.length * size.width).sum::<f64>(),
                -solution.density,
            )
        };
        assert!(used(24) <= used(0), "seed {seed}");
    }
}
