//! True outlines, real tubs and weighed fish.

use std::f64::consts::TAU;

use packers::Budget;
use packers::fish::{
    Batch, Before, Decision, Fish, Outline, Piece, Pose, Rules, Situation, Stack, Step, check,
};

use crate::{cod, full_layers, mean_fill, pack, pose, rules};

/// Half of a split fish, with a notch at the nape and a waist, in shares of its length and width.
const HALF: [[f64; 2]; 6] = [
    [-0.3, 0.05],
    [-0.37, 0.4],
    [-0.3, 0.5],
    [0.1, 0.3],
    [0.48, 0.07],
    [0.63, 0.1],
];

fn traced(outline: &[[f64; 2]]) -> Piece {
    Piece::measured([None; 3], Some(outline), None, None).unwrap()
}

fn split(size: Fish) -> Piece {
    let right = HALF.map(|[along, across]| [along, -across]);
    let ring = right.into_iter().chain(HALF.into_iter().rev());
    let ring: Vec<_> = ring
        .map(|[x, y]| [x * size.length, y * size.width])
        .collect();
    traced(&ring)
}

/// A bent fillet of 300 points.
fn crescent(size: Fish) -> Piece {
    let point = |step: u32| {
        let (sin, cos) = (TAU * f64::from(step) / 300.0).sin_cos();
        let across = 0.25 * sin + 0.3 * (cos * cos - 0.5);
        [cos * size.length / 2.0, across * size.width]
    };
    traced(&(0..300).map(point).collect::<Vec<_>>())
}

fn pack_pieces(rules: &Rules, stream: &[Piece]) -> Vec<Step> {
    let mut batch = Batch::new(rules.clone(), 1, 1).unwrap();
    let step = |piece| batch.pack_piece(piece, &[], Budget::new(0)).unwrap();
    stream.iter().map(step).collect()
}

fn stream(count: u32, shape: fn(Fish) -> Piece) -> Vec<Piece> {
    cod(count).into_iter().map(shape).collect()
}

/// The field that the checker blames for `piece` at `pose`, beside those that were `placed`.
fn fault(rules: Rules, placed: &[(Piece, Pose)], piece: Piece, pose: Pose) -> Option<String> {
    let mut stack = Stack::empty(&rules);
    for (piece, pose) in placed {
        stack.add_piece(piece.clone(), *pose);
    }
    let situation = Situation {
        rules,
        stacks: vec![stack],
        fish: piece,
        ahead: Vec::new(),
        catch: Default::default(),
        seed: 0,
    };
    let decision = Decision {
        stack: 0,
        before: Before::Nothing,
        pose,
        effort: 0,
    };
    check(&situation, &decision).err().map(|why| why.field)
}

fn block(length: f64, width: f64) -> Piece {
    let [x, y] = [length / 2.0, width / 2.0];
    traced(&[[-x, -y], [x, -y], [x, y], [-x, y]])
}

#[test]
fn a_fish_may_lie_in_the_hollow_of_another_and_not_on_its_flesh() {
    let bracket = [
        [-200, -200],
        [200, -200],
        [200, -100],
        [-100, -100],
        [-100, 200],
        [-200, 200],
    ];
    let bracket = traced(&bracket.map(|point| point.map(f64::from)));
    let placed = [(bracket, pose(200.0, 200.0, 0.0))];
    let at = |x| {
        fault(
            rules("{}"),
            &placed,
            block(300.0, 200.0),
            pose(x, 200.0, 0.0),
        )
    };
    assert_eq!(at(250.0), None);
    assert_eq!(at(230.0).as_deref(), Some("pose"));

    let mut stack = Stack::empty(&rules("{}"));
    stack.add_piece(placed[0].0.clone(), placed[0].1);
    stack.add_piece(block(300.0, 200.0), pose(230.0, 200.0, 0.0));
    let figures = stack.figures();
    assert!((figures.fill * 1.44e6 - 130_000.0).abs() < 0.1);
    assert!((figures.overlap * 1.44e6 - 4000.0).abs() < 0.1);
}

#[test]
fn round_corners_are_walls_and_only_tips_fold_against_one() {
    let at = |json, piece, x, y| fault(rules(json), &[], piece, pose(x, y, 0.0));
    let (round, soft) = (
        r#"{"tub": {"corner_radius": 80}}"#,
        r#"{"wall_allowance": 15}"#,
    );
    assert!(at("{}", block(300.0, 200.0), 170.0, 120.0).is_none());
    assert!(at(round, block(300.0, 200.0), 170.0, 120.0).is_some());
    assert!(at(round, block(300.0, 200.0), 174.0, 124.0).is_none());

    let fish = || split(crate::fish(500.0, 280.0));
    assert!(at("{}", fish(), 600.0, 130.0).is_some());
    assert!(at(soft, fish(), 600.0, 130.0).is_none());
    assert!(at(soft, fish(), 600.0, 120.0).is_some());
    assert!(at(soft, block(300.0, 200.0), 600.0, 90.0).is_some());
}

#[test]
fn outlines_of_any_product_are_packed_tightly_within_the_limits() {
    let tub = r#"{"container": {"length": 1008, "width": 808}, "tub": {"corner_radius": 80}}"#;
    for (json, shape, least) in [
        ("{}", split as fn(Fish) -> Piece, 0.78),
        ("{}", crescent, 0.74),
        (tub, split, 0.7),
    ] {
        let steps = pack_pieces(&rules(json), &stream(130, shape));
        assert!(mean_fill(&steps) > least, "{json}: {}", mean_fill(&steps));
        for layer in full_layers(&steps) {
            assert!(layer.overlap <= 0.02 && layer.worst_fish_overlap <= 0.05);
        }
    }
}

#[test]
fn every_method_keeps_every_shape_inside_a_tapered_tub_and_uses_its_width() {
    for (method, shape) in [
        ("best", split as fn(Fish) -> Piece),
        ("best", Piece::from),
        ("paper", split),
    ] {
        let json = format!(
            r#"{{"method": "{method}", "container": {{"height": 400}}, "tub": {{"corner_radius": 100, "taper": 60}}}}"#
        );
        let (stream, mut furthest) = (stream(120, shape), 0.0_f64);
        for (piece, step) in stream.iter().zip(pack_pieces(&rules(&json), &stream)) {
            let half = 600.0 + 60.0 * step.pose.z / 400.0;
            for corner in piece.at(step.pose) {
                let [x, y] = corner.map(|mm| (mm - 600.0).abs());
                let past_centres = [x, y].map(|mm| (mm - (half - 100.0)).max(0.0));
                assert!(
                    past_centres[0].hypot(past_centres[1]) <= 100.001,
                    "{step:?}"
                );
                furthest = furthest.max(x.max(y));
            }
        }
        // The floor ends at 600. The paper's rows begin clear of the round corners, 29 mm further in.
        let least = if method == "paper" { 600.0 } else { 610.0 };
        assert!(furthest > least, "{method}: {furthest}");
    }
}

#[test]
fn a_contour_as_a_camera_traces_it_is_the_same_fish() {
    let clean = [
        [-200.0, -100.0],
        [250.0, -20.0],
        [250.0, 20.0],
        [-200.0, 100.0],
    ];
    let [a, b, c, d] = clean;
    let looped = [a, b, [251.0, 21.0], [252.0, 19.0], c, d];
    for contour in [
        &[d, c, b, a][..],
        &[a, b, c, d, a],
        &[a, a, b, [250.0, 0.0], c, d],
        &looped,
    ] {
        assert!((traced(contour).area() / traced(&clean).area() - 1.0).abs() < 0.002);
    }
}

#[test]
fn an_outline_that_cannot_be_the_fish_is_refused_with_the_cause() {
    let square = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
    let sized = |by: f64, from: f64| square.map(|point| point.map(|unit| from + by * unit));
    let [a, b, c, d] = sized(150.0, 0.0);
    for (contour, cause) in [
        (&[a, b][..], "3 to 1000 points"),
        (&[a; 1001], "3 to 1000 points"),
        (&[a, c, a, c], "no area"),
        (&[a, b, d, c], "crosses itself"),
        (&sized(15.0, 0.0), "is 30 by 30"),
        (&sized(150.0, 900.0), "about (0, 0)"),
        (&[a, b, [f64::NAN, 0.0]], "must be"),
    ] {
        let why = Piece::measured([Some(300.0), Some(300.0), None], Some(contour), None, None);
        let why = why.unwrap_err();
        assert!(why.field == "outline" && why.cause.contains(cause), "{why}");
    }
}

#[test]
fn a_template_is_stretched_to_each_fish_about_its_centroid() {
    let template = Outline::new(&[[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [0.0, 1.0]]).unwrap();
    let piece = Piece::measured(
        [Some(400.0), Some(100.0), None],
        None,
        None,
        Some(&template),
    );
    assert_eq!(piece.unwrap().outline(), block(400.0, 100.0).outline());
}

#[test]
fn weighed_fish_fill_the_tub_that_slabs_leave_half_empty() {
    let weigh = |size: Fish| {
        let mass = 1.3 * (size.length / 480.0).powi(3);
        Piece::measured(
            [Some(size.length), Some(size.width), None],
            None,
            Some(mass),
            None,
        )
        .unwrap()
    };
    let [slabs, weighed] = [Piece::from, weigh].map(|shape| {
        let steps = pack_pieces(&rules("{}"), &stream(1100, shape));
        steps.iter().filter(|step| step.container == 1).count()
    });
    assert!(
        weighed > 2 * slabs && weighed < 1000,
        "{weighed} against {slabs}"
    );
}

#[test]
fn planning_for_the_robots_misses_costs_less_than_a_tolerance() {
    let fill = |json| mean_fill(&pack(&rules(json), 1, &cod(800), 0, 0));
    let expected = fill(r#"{"placing_error": {"distance": 5, "angle": 2}}"#);
    assert!(expected < fill("{}") && expected > fill(r#"{"placing_tolerance": 5}"#) + 0.04);
}
