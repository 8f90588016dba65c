//! Measures the fish packer: `bench_fish [FISH [EFFORT [ROW...]]]`.
//!
//! Prints, for each row, the mean fill of the closed layers with its standard error, and the time
//! of a decision. With an effort of 0 that is the speed of the greedy, which uses one core.

use std::error::Error;
use std::time::Instant;

use packers::fish::{Batch, DEFAULT_EFFORT, Fish, Rules};
use packers::{Budget, Invalid, Method};

struct Row {
    mean_length: f64,
    breadth: f64,
    lookahead: usize,
    containers: usize,
    rules: Rules,
}

type Change = fn(&mut Row);

const ROWS: [(&str, Change); 12] = [
    ("plain", |_| {}),
    ("ahead-8", |row| row.lookahead = 8),
    ("no-overlap", |row| row.rules.max_overlap = 0.0),
    ("350mm", |row| row.mean_length = 350.0),
    ("600mm", |row| row.mean_length = 600.0),
    ("broad", |row| row.breadth = 0.68),
    ("two-open", |row| row.containers = 2),
    ("gripper-90", |row| {
        row.rules.angle_range = Some([-90.0, 90.0])
    }),
    ("tolerance-3", |row| row.rules.placing_tolerance = 3.0),
    ("pallet", |row| row.rules.container.width = 800.0),
    ("unlevelled", |row| row.rules.level = false),
    ("paper", |row| row.rules.method = Method::Paper),
];

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let count = arguments.first().map_or(Ok(1000), |count| count.parse())?;
    let effort = arguments
        .get(1)
        .map_or(Ok(DEFAULT_EFFORT), |effort| effort.parse())?;
    let wanted = arguments.get(2..).unwrap_or_default();
    if let Some(unknown) = wanted
        .iter()
        .find(|wanted| ROWS.iter().all(|(name, _)| name != wanted))
    {
        return Err(format!(
            "no row {unknown}; there are {:?}",
            ROWS.map(|(name, _)| name)
        )
        .into());
    }
    println!("{count} fish a row at effort {effort}");
    println!(
        "row          layers   fill %        overlap %  fish/container  fish/s  p50 ms  p99 ms"
    );
    for (name, change) in ROWS {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            let mut row = Row {
                mean_length: 480.0,
                breadth: 0.55,
                lookahead: 0,
                containers: 1,
                rules: Rules::default(),
            };
            change(&mut row);
            println!("{name:12} {}", measure(&row, count, effort)?);
        }
    }
    Ok(())
}

fn measure(row: &Row, count: usize, effort: u64) -> Result<String, Invalid> {
    let stream = catch(row, count + row.lookahead)?;
    let mut batch = Batch::new(row.rules.clone(), row.containers, 1)?;
    let (mut layers, mut seconds) = (Vec::new(), Vec::new());
    let (mut containers, mut shipped, mut in_closed_layers) = (0.0, 0.0, 0.0);
    for belt in stream.windows(1 + row.lookahead) {
        let started = Instant::now();
        let step = batch.pack(belt[0], &belt[1..], Budget::new(effort))?;
        seconds.push(started.elapsed().as_secs_f64());
        in_closed_layers += step.closed.map_or(0.0, |layer| layer.count.into());
        match step.changed {
            // The rim, not the floor, ends a container's last layer.
            Some(_) => (containers, shipped) = (containers + 1.0, in_closed_layers),
            None => layers.extend(step.closed),
        }
    }
    if layers.len() < 2 {
        return Err(Invalid::new("FISH", "too few to close two layers"));
    }
    let closed = layers.len() as f64;
    let fill = layers.iter().map(|layer| layer.fill).sum::<f64>() / closed;
    let variance = layers
        .iter()
        .map(|layer| (layer.fill - fill).powi(2))
        .sum::<f64>()
        / (closed - 1.0);
    let overlap = layers.iter().map(|layer| layer.overlap).sum::<f64>() / closed;
    seconds.sort_by(f64::total_cmp);
    Ok(format!(
        "{closed:6}   {:.2} ± {:.2}  {:9.2}  {:14.0}  {:6.0}  {:6.2}  {:6.2}",
        100.0 * fill,
        100.0 * (variance / closed).sqrt(),
        100.0 * overlap,
        shipped / f64::max(containers, 1.0),
        count as f64 / seconds.iter().sum::<f64>(),
        1000.0 * seconds[count / 2],
        1000.0 * seconds[count * 99 / 100],
    ))
}

/// Normal lengths with a deviation of 80 mm, redrawn until within 300 to 700 mm.
fn catch(row: &Row, count: usize) -> Result<Vec<Fish>, Invalid> {
    // Knuth's MMIX generator, whose high bits are good enough here.
    let mut state = 1u64;
    let mut unit = || {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1u64 << 53) as f64
    };
    let normal =
        || (-2.0 * libm::log(1.0 - unit())).sqrt() * libm::cos(std::f64::consts::TAU * unit());
    std::iter::repeat_with(normal)
        .map(|deviation| (row.mean_length + 80.0 * deviation).round())
        .filter(|length| (300.0..=700.0).contains(length))
        .map(|length| {
            Fish::new(
                length,
                (length * row.breadth).round(),
                Some((length / 12.0).floor()),
            )
        })
        .take(count)
        .collect()
}
