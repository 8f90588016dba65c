//! The checker refuses each kind of broken result.

use packers::Method;
use packers::schedule::{Solution, check};
use serde_json::json;

use crate::{listing, problem, solved};

#[test]
fn each_broken_rule_is_named() {
    let request = json!({
        "days": ["mon", "tue"], "open": "06:00", "close": "08:10",
        "fixed": [{ "name": "News", "day": "mon", "start": "06:00", "minutes": 60 }],
        "programmes": [
            { "name": "Jazz", "minutes": 60, "days": ["mon"] },
            { "name": "Jazz", "minutes": 60, "latest": "07:00" },
            { "name": "Talk", "minutes": 60 },
            { "name": "Opera", "minutes": 300 },
        ],
    });
    let sound = solved(&request, Method::Paper);
    assert_eq!(
        listing(&sound),
        [
            "News mon 06:00",
            "Jazz mon 07:00",
            "Jazz tue 06:00",
            "Talk tue 07:00"
        ]
    );
    fn swap_names(solution: &mut Solution, [first, second]: [usize; 2]) {
        let name = solution.slots[first].name.clone();
        solution.slots[first].name = std::mem::replace(&mut solution.slots[second].name, name);
    }
    let refusal = |damage: &dyn Fn(&mut Solution)| {
        let mut solution = sound.clone();
        damage(&mut solution);
        check(&problem(&request), &solution)
            .unwrap_err()
            .to_string()
    };
    assert!(refusal(&|result| result.slots[3].start = "06:59".into()).contains("overlap"));
    assert!(refusal(&|result| result.slots[3].start = "07:11".into()).contains("overruns"));
    assert!(refusal(&|result| result.slots[3].minutes = u32::MAX).contains("overruns"));
    assert!(refusal(&|result| result.slots[3].day = "wed".into()).contains("unknown day"));
    assert!(refusal(&|result| swap_names(result, [0, 1])).contains("has moved"));
    assert!(refusal(&|result| swap_names(result, [1, 3])).contains("airs twice"));
    assert!(refusal(&|result| swap_names(result, [2, 3])).contains("outside its days or hours"));
    assert!(refusal(&|result| result.unplaced.clear()).contains("do not add up"));
    assert!(refusal(&|result| result.free[0].sellable = true).starts_with("free"));
    assert!(refusal(&|result| result.wasted_minutes = 0).contains("must be 20"));
    assert!(refusal(&|result| result.unplaced_minutes = 0).contains("must be 300"));
}
