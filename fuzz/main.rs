//! Runs libFuzzer on the target that `TARGET` names, after writing its samples to the folder `CORPUS`.

#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;
use std::{env, fs};

use packd::fuzz::{TARGETS, Target};

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    let name = env::var("TARGET").unwrap_or_default();
    let named = TARGETS.iter().find(|target| target.name == name);
    named.unwrap_or_else(|| {
        let names = TARGETS.each_ref().map(|target| target.name);
        eprintln!("TARGET: must be one of {}", names.join(", "));
        std::process::exit(2)
    })
});

libfuzzer_sys::fuzz_target!(init: write_samples(), |bytes: &[u8]| {
    (TARGET.read)(bytes);
});

fn write_samples() {
    let samples = (TARGET.samples)();
    let Some(folder) = env::var_os("CORPUS").map(PathBuf::from) else {
        return;
    };
    for (number, sample) in samples.iter().enumerate() {
        fs::write(folder.join(format!("sample-{number}")), sample).expect("CORPUS is a folder");
    }
}
