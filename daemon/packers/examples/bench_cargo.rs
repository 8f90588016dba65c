//! Solves the cargo requests in a folder, and prints each one's figures and each set's mean.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use packers::cargo::{self, Problem};
use packers::{Budget, Method};
use serde_json::Value;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const USAGE: &str = "usage: bench_cargo FOLDER [OPTION VALUE]...
  --seconds S    time for each request (10)
  --effort N     work for each request, instead of a time
  --threads N    (all cores)
  --only A,B     only files whose name, without .json, ends in A or B
  --set JSON     fields that replace the request's, such as {\"support\":0}
  --stops N      deal the box types out to N stops
  --payload F    allow the share F of the boxes' mass
  --out FOLDER   write each request and result there";

struct Options {
    folder: PathBuf,
    values: BTreeMap<String, String>,
}

impl Options {
    fn from_arguments() -> Option<Self> {
        let mut arguments = std::env::args().skip(1);
        let folder = arguments
            .next()
            .filter(|first| !first.starts_with('-'))?
            .into();
        let mut values = BTreeMap::new();
        while let Some(name) = arguments.next() {
            USAGE.contains(&format!("  {name} ")).then_some(())?;
            values.insert(name, arguments.next()?);
        }
        Some(Self { folder, values })
    }

    fn get<T: std::str::FromStr<Err: std::fmt::Display>>(&self, name: &str) -> Result<Option<T>> {
        let parsed = self.values.get(name).map(|value| value.parse()).transpose();
        parsed.map_err(|error| format!("{name}: {error}").into())
    }
}

fn main() -> Result<()> {
    let Some(options) = Options::from_arguments() else {
        eprintln!("{USAGE}");
        std::process::exit(2);
    };
    let threads = options.get("--threads")?.unwrap_or(0);
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build_global()?;
    let mut sets: BTreeMap<String, Vec<f64>> = BTreeMap::new();
    for name in names(&options)? {
        let utilisation = run(&options, &name)?;
        let set = name.split('-').next().unwrap_or_default();
        for set in [set, "all"] {
            sets.entry(set.to_owned()).or_default().push(utilisation);
        }
    }
    for (set, figures) in sets {
        let mean = 100.0 * figures.iter().sum::<f64>() / figures.len() as f64;
        println!("mean of {set}: {mean:.2}% over {}", figures.len());
    }
    Ok(())
}

fn names(options: &Options) -> Result<Vec<String>> {
    let only: String = options.get("--only")?.unwrap_or_default();
    let mut names = Vec::new();
    for entry in std::fs::read_dir(&options.folder)? {
        let file = entry?.file_name().to_string_lossy().into_owned();
        let wanted = |name: &&str| only.split(',').any(|ending| name.ends_with(ending));
        names.extend(file.strip_suffix(".json").filter(wanted).map(String::from));
    }
    names.sort_by_key(|name| (name.len(), name.clone()));
    Ok(names)
}

fn run(options: &Options, name: &str) -> Result<f64> {
    let problem = read(options, &options.folder.join(format!("{name}.json")))?;
    let limit = Duration::try_from_secs_f64(options.get("--seconds")?.unwrap_or(10.0))?;
    let start = Instant::now();
    let is_late = || start.elapsed() >= limit;
    let budget = match options.get("--effort")? {
        Some(effort) => Budget::new(effort),
        None => Budget::new(u64::MAX).until(&is_late),
    };
    let solution = cargo::solve(&problem, Method::Best, 0, budget)?;
    println!(
        "{name}: {:.2}% in {:.3} s, effort {}, {} boxes in {}",
        100.0 * solution.utilisation,
        start.elapsed().as_secs_f64(),
        solution.effort,
        solution.placements.len(),
        solution.containers.len(),
    );
    if let Some(out) = options.get::<PathBuf>("--out")? {
        std::fs::create_dir_all(&out)?;
        std::fs::write(
            out.join(format!("{name}.request")),
            serde_json::to_vec(&problem)?,
        )?;
        std::fs::write(
            out.join(format!("{name}.result")),
            serde_json::to_vec(&solution)?,
        )?;
    }
    Ok(solution.utilisation)
}

fn read(options: &Options, file: &Path) -> Result<Problem> {
    let mut request: serde_json::Map<String, Value> =
        serde_json::from_slice(&std::fs::read(file)?)?;
    if let Some(Value::Object(fields)) = options.get("--set")? {
        request.extend(fields);
    }
    let mut problem: Problem = serde_json::from_value(request.into())?;
    if let Some(stops) = options.get::<u32>("--stops")? {
        for (kind, stop) in problem.boxes.iter_mut().zip((1..=stops).cycle()) {
            kind.stop = stop;
        }
    }
    if let Some(share) = options.get::<f64>("--payload")? {
        let masses = problem
            .boxes
            .iter()
            .map(|kind| kind.unit_mass() * f64::from(kind.count));
        problem.container.max_mass = Some(share * masses.sum::<f64>());
    }
    Ok(problem)
}
