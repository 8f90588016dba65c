//! Solves one nest request and prints the result, for `benchmarks/nest.py` and for profilers.

use std::error::Error;
use std::time::Instant;

use packers::nest::order::{self, Problem};
use packers::{Budget, Method};

const USAGE: &str = "usage: bench_nest FILE best|paper SECONDS EFFORT THREADS SEED";

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [file, method, seconds, effort, threads, seed] = &arguments[..] else {
        return Err(USAGE.into());
    };
    let problem: Problem = serde_json::from_slice(&std::fs::read(file)?)?;
    let method: Method = serde_json::from_value(method.as_str().into())?;
    let (seconds, seed): (f64, u64) = (seconds.parse()?, seed.parse()?);
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads.parse()?)
        .build()?;
    let start = Instant::now();
    let is_late = || start.elapsed().as_secs_f64() >= seconds;
    let budget = Budget::new(effort.parse()?).until(&is_late);
    let solution = pool.install(|| order::solve(&problem, method, seed, budget))?;
    println!("{}", serde_json::to_string(&solution)?);
    Ok(())
}
