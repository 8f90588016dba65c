//! Seeded requests.

use fastrand::Rng;
use serde_json::{Value, json};

use crate::clock;

pub(crate) const DAYS: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/// A few short days and programmes, with every kind of rule now and then.
pub(crate) fn tiny(random: &mut Rng) -> Value {
    let days = &DAYS[..random.usize(1..=3)];
    let close = random.u32(6..=16 - 2 * days.len() as u32);
    let name = |random: &mut Rng| random.choice(["a", "b", "c", "d", "e", "f"]).unwrap();
    let mut fixed = Vec::new();
    for day in days {
        let mut start = random.u32(..2 * close);
        while start + 2 <= close {
            fixed.push(json!({ "name": name(random), "day": day, "start": clock(start), "minutes": random.u32(1..=2) }));
            start += random.u32(2..2 * close);
        }
    }
    let (ranked, windows) = (random.bool(), random.u8(1..4));
    let (mut programmes, mut airings) = (Vec::new(), random.u32(1..=6));
    while airings > 0 {
        let count = random.choice([1, 1, 1, 2]).unwrap().min(airings);
        airings -= count;
        let mut programme =
            json!({ "name": name(random), "minutes": random.u32(1..=5), "count": count });
        if random.u8(..4) == 0 {
            programme["days"] = DAYS[..3]
                .iter()
                .copied()
                .filter(|_| random.bool())
                .collect();
        }
        if random.u8(..4) < windows {
            let earliest = random.u32(..close - 2);
            programme["earliest"] = clock(earliest).into();
            programme["latest"] = clock(earliest + random.u32(2..9)).into();
        }
        if ranked {
            programme["priority"] = random.i32(-1..=1).into();
        }
        programmes.push(programme);
    }
    let mut previous = Vec::new();
    for day in days {
        for name in ["a", "b", "c", "d"] {
            previous.extend(random.bool().then(|| json!({ "name": name, "day": day, "start": clock(random.u32(..close)), "minutes": 1 })));
        }
    }
    previous.truncate(if random.bool() { usize::MAX } else { 0 });
    let overflow: Vec<_> = days.iter().filter(|_| random.u8(..4) == 0).collect();
    json!({
        "days": days, "open": "00:00", "close": clock(close), "min_free": random.u32(..5),
        "fixed": fixed, "programmes": programmes, "previous": previous, "overflow": overflow,
    })
}

/// A week cut into news and shows, so that all can air with no minute left over.
pub(crate) fn full(random: &mut Rng) -> Value {
    let (mut fixed, mut programmes) = (Vec::new(), Vec::new());
    for day in DAYS {
        let mut time = 6 * 60;
        for end in [600, 830, 1030, 1220, 1440] {
            let minutes = random.u32(5..=15);
            fixed.push(
                json!({ "name": "News", "day": day, "start": clock(time), "minutes": minutes }),
            );
            time += minutes;
            for left in (0..3).rev() {
                let minutes = if left == 0 {
                    end - time
                } else {
                    random.u32(45..=80)
                };
                let mut show =
                    json!({ "name": format!("Show {}", programmes.len()), "minutes": minutes });
                if random.u8(..3) == 0 {
                    show["days"] = json!([day, random.choice(DAYS), random.choice(DAYS)]);
                }
                if random.u8(..3) == 0 {
                    show["earliest"] = clock(time - random.u32(..180)).into();
                    show["latest"] = clock(time + minutes + random.u32(..180)).into();
                }
                programmes.push(show);
                time += minutes;
            }
        }
    }
    random.shuffle(&mut programmes);
    json!({ "days": DAYS, "open": "06:00", "close": "24:00", "fixed": fixed, "programmes": programmes })
}
