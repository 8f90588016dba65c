//! Packs `pallet` requests box by box, and prints the utilisation of the pallets that were closed.
//!
//! `bench_pallet FILE... [FIELD=VALUE]...`, where a field is the request's, such as `effort=0`,
//! `lookahead=5` or `containers=2`. `pallets=N` stops each file once N are closed.

use std::error::Error;
use std::time::Instant;

use packers::Budget;
use packers::pallet::{Batch, Carton, DEFAULT_EFFORT, Rules};
use serde_json::{Map, Value, from_value};

fn main() -> Result<(), Box<dyn Error>> {
    let (settings, files): (Vec<_>, Vec<_>) = std::env::args()
        .skip(1)
        .partition(|word| word.contains('='));
    if files.is_empty() {
        return Err("usage: bench_pallet FILE... [FIELD=VALUE]...".into());
    }
    for file in files {
        let mut request: Map<String, Value> = serde_json::from_slice(&std::fs::read(&file)?)?;
        for (field, text) in settings
            .iter()
            .filter_map(|setting| setting.split_once('='))
        {
            let value = serde_json::from_str(text).unwrap_or_else(|_| text.into());
            request.insert(field.into(), value);
        }
        println!("{file}: {}", pack(request)?);
    }
    Ok(())
}

fn pack(mut request: Map<String, Value>) -> Result<String, Box<dyn Error>> {
    let mut take = |field, default: u64| request.remove(field).map_or(Ok(default), from_value);
    let (effort, seed) = (take("effort", DEFAULT_EFFORT)?, take("seed", 0)?);
    let (lookahead, open) = (take("lookahead", 0)?, take("containers", 1)?);
    let most = take("pallets", u64::MAX)?;
    let boxes: Vec<Carton> = from_value(request.remove("boxes").unwrap_or_default())?;
    let rules: Rules = from_value(request.into())?;

    let mut batch = Batch::new(rules, open as usize, seed)?;
    let (mut closed, mut times) = (Vec::new(), Vec::new());
    for (index, carton) in boxes.iter().enumerate() {
        let ahead = &boxes[index + 1..];
        let ahead = &ahead[..ahead.len().min(lookahead as usize)];
        let start = Instant::now();
        let step = batch.pack(carton, ahead, Budget::new(effort))?;
        times.push(start.elapsed().as_secs_f64() * 1e3);
        closed.extend(step.changed.map(|stack| 100.0 * stack.utilisation()));
        if closed.len() as u64 >= most {
            break;
        }
    }
    if closed.len() < 2 {
        return Err("too few boxes to close two pallets".into());
    }

    let count = closed.len() as f64;
    let mean = closed.iter().sum::<f64>() / count;
    let squares: f64 = closed.iter().map(|fill| (fill - mean).powi(2)).sum();
    let error = (squares / (count - 1.0) / count).sqrt();
    times.sort_by(f64::total_cmp);
    let [median, slow] = [50, 99].map(|percent| times[times.len() * percent / 100]);
    Ok(format!(
        "{mean:.2} ± {error:.2}% over {count} pallets; {median:.2} ms a box, p99 {slow:.2} ms"
    ))
}
