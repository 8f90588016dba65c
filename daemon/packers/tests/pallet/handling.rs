//! What the robot is told, and what is stored.

use packers::cargo::Side;
use packers::pallet::{Approach, Carton, Mix, Rules, Stack};
use serde_json::{from_value, json};

use crate::{at, carton, plain, situation};

#[test]
fn the_turn_and_the_side_that_is_up_follow_from_the_place() {
    let any_way = carton(
        [300.0, 200.0, 101.0],
        json!({ "upright": ["length", "width", "height"] }),
    );
    let empty = Stack::new(Rules::default().container);
    for (size, turn, up) in [
        ([300.0, 200.0, 101.0], 0, Side::Height),
        ([200.0, 300.0, 101.0], 90, Side::Height),
        ([101.0, 300.0, 200.0], 90, Side::Width),
        ([200.0, 101.0, 300.0], 0, Side::Length),
    ] {
        let handling = empty.handling(&any_way, at(plain(size), [10.0, 20.0, 0.0]).1);
        assert_eq!((handling.turn, handling.up), (turn, up));
        assert_eq!(
            handling.top,
            [10.0 + size[0] / 2.0, 20.0 + size[1] / 2.0, size[2]]
        );
    }
}

#[test]
fn a_box_comes_from_a_free_side_or_from_above() {
    let cube = |x, y, z| at(plain([100.0; 3]), [x, y, z]);
    let around = [
        cube(200.0, 300.0, 0.0),
        cube(900.0, 350.0, 0.0),
        cube(300.0, 500.0, 0.0),
        cube(250.0, 0.0, 0.0),
    ];
    let approach = |count: usize, z| {
        let (carton, place) = cube(300.0, 300.0, z);
        let stack = &situation(&Rules::default(), &around[..count], &carton).stacks[0];
        stack.handling(&carton, place).approach
    };
    let sides = [1, 2, 3, 4].map(|count| approach(count, 0.0));
    assert_eq!(
        sides,
        [
            Approach::XHigh,
            Approach::YHigh,
            Approach::YLow,
            Approach::Above
        ]
    );
    assert_eq!(approach(4, 100.0), Approach::XHigh);
}

#[test]
fn stored_pallets_and_mixes_stay_readable() {
    let eggs = json!({ "length": 4, "width": 3, "height": 2, "mass": 1.5, "stackable": false });
    let place = json!({ "x": 0, "y": 0, "z": 1, "length": 3, "width": 4, "height": 2 });
    let stored =
        json!({ "container": { "length": 4, "width": 4, "height": 3 }, "boxes": [[eggs, place]] });
    let stack: Stack = from_value(stored.clone()).unwrap();
    assert_eq!(
        (stack.mass(), stack.height(), stack.utilisation()),
        (1.5, 3.0, 0.5)
    );
    assert_eq!(json!(stack), stored);

    let mut mix = Mix::default();
    (0..1000).for_each(|_| mix.learn(&stack.boxes()[0].0));
    assert_eq!(
        from_value(json!({ "recent": vec![eggs; 160] })).ok(),
        Some(mix)
    );
}

#[test]
fn a_box_is_read_from_a_message_with_other_fields() {
    let seen = json!({ "id": "b17", "length": 400, "width": 300, "height": 220, "lane": 2 });
    assert_eq!(
        from_value(seen).ok(),
        Some(Carton::new(400.0, 300.0, 220.0))
    );
}
