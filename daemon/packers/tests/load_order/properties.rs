//! Random heaps with gaps and overhangs, against the rules tested pair by pair.

use packers::Method;
use packers::load_order::{self, Access, Problem};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::cases::for_all;
use crate::{Body, packing, solve};

fn shares(a: &Body, b: &Body, axis: usize) -> bool {
    a.0[axis] < b.0[axis] + b.1[axis] && b.0[axis] < a.0[axis] + a.1[axis]
}

/// Boxes dropped at random places and listed in another order, with a way in.
fn heaps() -> impl Strategy<Value = (Vec<Body>, &'static str)> {
    let drop = (
        [0..=5u32, 0..=3],
        [1..=2u32, 1..=2, 1..=2],
        0..3usize,
        1..=7u32,
        any::<Index>(),
    );
    let heap = vec(drop, 1..=40).prop_map(|drops| {
        let mut bodies: Vec<Body> = Vec::new();
        for ([x, y], mut size, axis, length, row) in drops {
            // Sticks interlock more often than cubes.
            size[axis] = length;
            let mut body = ([x, y, 0], size);
            let under = bodies
                .iter()
                .filter(|o| shares(o, &body, 0) && shares(o, &body, 1));
            body.0[2] = under.map(|o| o.0[2] + o.1[2]).max().unwrap_or(0);
            bodies.insert(row.index(bodies.len() + 1), body);
        }
        bodies
    });
    (heap, select(&["top", "door"]))
}

fn must_precede(a: &Body, b: &Body, access: Access) -> bool {
    let lies_before = |axis: usize| {
        a.0[axis] < b.0[axis] && shares(a, b, (axis + 1) % 3) && shares(a, b, (axis + 2) % 3)
    };
    let at_corner = |axis: usize| {
        let corner = (b.0, [1; 3]);
        a.0[axis] + a.1[axis] == b.0[axis] && shares(a, &corner, 1 - axis) && shares(a, &corner, 2)
    };
    lies_before(2)
        || if access == Access::Door {
            lies_before(0)
        } else {
            at_corner(0) || at_corner(1)
        }
}

fn is_valid(problem: &Problem, bodies: &[Body], order: &[String]) -> bool {
    let body = |name: &String| problem.placements.iter().position(|p| p.name == *name);
    let order: Vec<Body> = order.iter().filter_map(body).map(|n| bodies[n]).collect();
    let in_turn = |n: usize| {
        !order[n..]
            .iter()
            .any(|late| must_precede(late, &order[n], problem.access))
    };
    order.len() == bodies.len() && (0..order.len()).all(in_turn)
}

fn can_be_loaded(mut bodies: Vec<Body>, access: Access) -> bool {
    let is_free = |all: &[Body], b: &Body| !all.iter().any(|a| must_precede(a, b, access));
    while let Some(free) = bodies.iter().position(|b| is_free(&bodies, b)) {
        bodies.remove(free);
    }
    bodies.is_empty()
}

#[test]
fn an_order_is_found_whenever_there_is_one() {
    let (mut travel, mut deadlocks) = ([0.0; 2], 0);
    for_all(1500, heaps(), |(bodies, access)| {
        let problem = packing(&bodies, access);
        for (method, travel) in [Method::Best, Method::Paper].into_iter().zip(&mut travel) {
            match solve(&problem, method) {
                Ok(solution) => {
                    assert!(is_valid(&problem, &bodies, &solution.order));
                    *travel += solution.travel;
                }
                Err(invalid) => {
                    assert!(!can_be_loaded(bodies.clone(), problem.access));
                    assert!(invalid.cause.contains("through the door"), "{invalid}");
                    deadlocks += 1;
                }
            }
        }
    });
    assert!(deadlocks > 0);
    assert!(travel[0] < 0.95 * travel[1], "{travel:?}");
}

#[test]
fn the_checker_agrees_with_the_rules_on_disturbed_orders() {
    let mut verdicts = [0; 2];
    for_all(
        1000,
        (heaps(), any::<[Index; 2]>()),
        |((bodies, access), swapped)| {
            let problem = packing(&bodies, access);
            if let Ok(mut solution) = solve(&problem, Method::Best) {
                let [a, b] = swapped.map(|row| row.index(bodies.len()));
                solution.order.swap(a, b);
                let valid = is_valid(&problem, &bodies, &solution.order);
                assert_eq!(load_order::check(&problem, &solution).is_ok(), valid);
                verdicts[usize::from(valid)] += 1;
            }
        },
    );
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}

#[test]
fn through_a_door_the_load_grows_wall_by_wall() {
    let cubes: Vec<Body> = (0..27)
        .map(|n| ([n % 3, n / 3 % 3, n / 9], [1; 3]))
        .collect();
    let problem = packing(&cubes, "door");
    let order = solve(&problem, Method::Best).unwrap().order;
    let x = |name: &String| {
        problem
            .placements
            .iter()
            .find(|p| p.name == *name)
            .unwrap()
            .x
    };
    assert!(order.iter().map(x).is_sorted());
}
