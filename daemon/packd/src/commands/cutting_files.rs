//! The files that `packd solve nest` reads and writes besides its one request and result.

use std::fs;
use std::path::{Path, PathBuf};

use formats::read::{RequestFile, RequestFlags};
use formats::write::{cutting_files, is_sheet_file};
use packers::Invalid;
use plant::JobKind;
use serde_json::Value;

#[derive(clap::Args)]
#[command(next_help_heading = "Nest")]
pub(super) struct CuttingFiles {
    /// Write the cut report, and an SVG and a DXF for each distinct sheet, into this folder
    #[arg(long, value_name = "FOLDER")]
    out_dir: Option<PathBuf>,
    /// Write an SVG of how the drawings were read: their parts, and the place of each remark and error
    #[arg(long, value_name = "FILE")]
    preview: Option<PathBuf>,
}

fn failed(flag: &str, path: &Path) -> impl Fn(std::io::Error) -> Invalid {
    move |why| Invalid::new(flag, format!("{}: {why}", path.display()))
}

impl CuttingFiles {
    pub(super) fn read(
        &self,
        kind: JobKind,
        files: &[PathBuf],
        flags: &RequestFlags,
    ) -> Result<RequestFile, Invalid> {
        if kind != JobKind::Nest {
            return match (files, self.out_dir.as_ref().or(self.preview.as_ref())) {
                ([file], None) => RequestFile::read(kind, file, flags),
                _ => Err(Invalid::new(
                    kind.name(),
                    "takes one file, and neither --out-dir nor --preview; those are for nest",
                )),
            };
        }
        // Before the search, whose result would be lost.
        if let Some(folder) = &self.out_dir {
            fs::create_dir_all(folder).map_err(failed("--out-dir", folder))?;
        }
        let Some(path) = &self.preview else {
            return RequestFile::read_order(files, flags, None);
        };
        let mut picture = String::new();
        let is_other_file =
            fs::read(path).is_ok_and(|old| !old.is_empty() && !formats::read::is_preview(&old));
        if is_other_file {
            return Err(Invalid::new(
                "--preview",
                format!("{} is there already, and is no preview", path.display()),
            ));
        }
        let read = RequestFile::read_order(files, flags, Some(&mut picture));
        if !picture.is_empty() {
            fs::write(path, picture).map_err(failed("--preview", path))?;
        }
        read
    }

    pub(super) fn write(&self, request: &Value, result: &Value) -> Result<(), Invalid> {
        let Some(folder) = &self.out_dir else {
            return Ok(());
        };
        let (files, failed) = (cutting_files(request, result)?, failed("--out-dir", folder));
        // The sheets of an earlier run would be cut too.
        for entry in fs::read_dir(folder).map_err(&failed)?.flatten() {
            if entry.file_name().to_str().is_some_and(is_sheet_file) {
                fs::remove_file(entry.path()).map_err(&failed)?;
            }
        }
        (files.iter())
            .try_for_each(|(name, text)| fs::write(folder.join(name), text).map_err(&failed))
    }
}
