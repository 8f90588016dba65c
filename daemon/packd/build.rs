//! Lists the migrations for `store::open`, which embeds them.

use std::fmt::Write;
use std::path::Path;
use std::{env, error::Error, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=../../migrations");
    let mut list = String::new();
    for entry in fs::read_dir("../../migrations")? {
        let name = entry?.file_name();
        let stem = name.to_str().and_then(|name| name.strip_suffix(".sql"));
        if let Some((version, words)) = stem.and_then(|stem| stem.split_once('_')) {
            let (version, description) = (version.parse::<i64>()?, words.replace('_', " "));
            let file = format!("/../../migrations/{}", name.display());
            let sql = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {file:?}))");
            writeln!(list, "({version}, {description:?}, {sql}),")?;
        }
    }
    let out = Path::new(&env::var("OUT_DIR")?).join("migrations.rs");
    Ok(fs::write(out, format!("[{list}]"))?)
}
