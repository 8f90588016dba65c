//! One made-up job of each kind.

use plant::JobKind;
use serde_json::{Value, json};

use super::pallets::CARTONS;
use crate::simulation::catch::Stream;

const SECONDS: f64 = 2.0;

pub(crate) fn requests(run: u16) -> Vec<(JobKind, Value)> {
    let jobs = [
        (JobKind::Cargo, "truck", cargo()),
        (JobKind::Nest, "brackets", nest()),
        (JobKind::Schedule, "week", schedule()),
        (JobKind::Knapsack, "rack", knapsack()),
        (JobKind::LoadOrder, "cases", load_order()),
        (JobKind::Pallet, "order", pallet()),
        (JobKind::Fish, "catch", fish()),
    ];
    let named = |(kind, name, mut request): (JobKind, &str, Value)| {
        request["id"] = format!("{name} {run:04x}").into();
        request["seconds"] = if kind.row().item_effort.is_some() {
            SECONDS / 100.0
        } else {
            SECONDS
        }
        .into();
        (kind, request)
    };
    jobs.map(named).into()
}

fn cargo() -> Value {
    let kind = |(id, [length, width, height], count): (&str, [u32; 3], u32)| json!({ "id": id, "length": length, "width": width, "height": height, "count": count });
    let boxes = [
        ("crate", [120, 80, 70], 14),
        ("drum", [58, 58, 88], 24),
        ("chest", [95, 55, 48], 30),
        ("carton", [60, 40, 36], 75),
    ];
    json!({ "container": { "length": 589, "width": 235, "height": 239 }, "access": "door", "boxes": boxes.map(kind) })
}

fn nest() -> Value {
    let polygon = |radius: f64, corners: u8| -> Vec<[f64; 2]> {
        let corner =
            |index| (std::f64::consts::TAU * f64::from(index) / f64::from(corners)).sin_cos();
        (0..corners)
            .map(corner)
            .map(|(sin, cos)| [cos, sin].map(|n| (n * radius * 100.0).round() / 100.0))
            .collect()
    };
    json!({ "width": 300, "spacing": 2, "parts": [
        { "id": "flange", "outline": polygon(70.0, 24), "holes": [polygon(48.0, 24)], "count": 3, "rotations": [0] },
        { "id": "nut", "outline": polygon(21.0, 6), "count": 9 },
        { "id": "bracket", "outline": [[0, 0], [130, 0], [130, 28], [45, 28], [28, 45], [28, 100], [0, 100]], "count": 8 },
        { "id": "gusset", "outline": [[0, 0], [95, 0], [95, 12], [12, 70], [0, 70]], "count": 8 },
    ] })
}

fn schedule() -> Value {
    let days = [
        "Monday",
        "Tuesday",
        "Wednesday",
        "Thursday",
        "Friday",
        "Saturday",
        "Sunday",
    ];
    let daily = [
        ("Breakfast", "06:00", 150),
        ("Noon news", "12:00", 30),
        ("Evening news", "18:00", 45),
    ];
    let fixed = days.iter().flat_map(|day| daily.map(|(name, start, minutes)| json!({ "name": name, "day": day, "start": start, "minutes": minutes })));
    let programmes = [
        ("Phone-in", 120, 5),
        ("Farming", 90, 4),
        ("Sports desk", 60, 7),
        ("Story time", 45, 5),
        ("Jazz", 135, 4),
        ("Drive time", 150, 5),
        ("Health", 75, 3),
        ("Gospel", 105, 5),
        ("Market prices", 30, 6),
        ("Requests", 180, 5),
    ];
    let programmes = programmes
        .map(|(name, minutes, count)| json!({ "name": name, "minutes": minutes, "count": count }));
    json!({ "name": "demo", "days": days, "open": "06:00", "close": "22:00", "fixed": fixed.collect::<Vec<_>>(), "programmes": programmes })
}

fn knapsack() -> Value {
    let items = [
        ("pump", 83, 57),
        ("motor", 61, 74),
        ("panel", 112, 39),
        ("valve", 37, 46),
    ];
    let items = items.map(|(id, length, height)| json!({ "id": id, "length": length, "height": height, "max_count": 5 }));
    json!({ "bin": { "length": 250, "height": 200 }, "balance": { "x": [0.4, 0.6] }, "items": items })
}

fn load_order() -> Value {
    let placed = |n: u32| {
        let (x, y, z) = (n % 3 * 40, n / 3 % 2 * 40, n / 6 * 30);
        json!({ "box": format!("case {}", n + 1), "x": x, "y": y, "z": z, "length": 40, "width": 40, "height": 30 })
    };
    json!({ "container": { "length": 120, "width": 80, "height": 120 }, "placements": (0..22).rev().map(placed).collect::<Vec<_>>() })
}

fn pallet() -> Value {
    let carton = |number: usize| {
        let ([length, width, height], mass) = CARTONS[number * number % 11 % CARTONS.len()];
        json!({ "id": number.to_string(), "length": length, "width": width, "height": height, "mass": mass })
    };
    let boxes: Vec<_> = (1..=60).map(carton).collect();
    json!({ "container": { "length": 1200, "width": 800, "height": 1200 }, "lookahead": 5, "boxes": boxes })
}

fn fish() -> Value {
    let mut stream = Stream::typical(1);
    let measured = |number: u32| {
        let fish = stream.draw();
        json!({ "id": number.to_string(), "length": fish.length, "width": fish.width, "height": fish.height })
    };
    json!({ "lookahead": 8, "fish": (1..=80).map(measured).collect::<Vec<_>>() })
}
