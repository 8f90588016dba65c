//! What a cell stores stays small and stays readable.

use packers::Budget;
use packers::fish::{Batch, Catch, Situation, Stack, decide};

use crate::{cod, fish, rules, situation};

#[test]
fn the_first_stored_form_still_loads() {
    let stack = format!(
        r#"{{"container": {{"length": 1200, "width": 1200, "height": 1000}}, "layer": 2, "surface": {:?},
            "fish": [[{{"length": 480, "width": 264, "height": 40}}, {{"x": 160, "y": 132, "z": 43, "angle": 0}}]]}}"#,
        [43; 256]
    );
    let stack: Stack = serde_json::from_str(&stack).unwrap();
    let catch: Catch = serde_json::from_str(r#"{"recent": [[480, 264]]}"#).unwrap();
    assert_eq!((stack.layer(), stack.top()), (2, 83.0));
    let situation = Situation {
        stacks: vec![stack],
        catch,
        ..situation(rules("{}"), &[], fish(480.0, 264.0))
    };
    assert_eq!(decide(&situation, Budget::new(0)).unwrap().pose.z, 43.0);
}

#[test]
fn a_batch_stays_small_and_resumes_exactly_from_json() {
    let mut batch = Batch::new(rules("{}"), 1, 1).unwrap();
    for fish in cod(500) {
        let stored = serde_json::to_string(&batch).unwrap();
        assert!(stored.len() < 6000, "{} bytes", stored.len());
        let mut loaded: Batch = serde_json::from_str(&stored).unwrap();
        assert_eq!(
            loaded.pack(fish, &[], Budget::new(0)),
            batch.pack(fish, &[], Budget::new(0))
        );
    }
}
