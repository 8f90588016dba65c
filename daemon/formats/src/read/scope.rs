//! Which flags go with which jobs and files, so that none is dropped in silence.

use clap::parser::ValueSource;
use clap::{ArgMatches, Command};
use jobs::JobKind::{self, Cargo, Fish, Knapsack, LoadOrder, Nest, Pallet, Schedule};
use packers::Invalid;

/// What a request was read from. An order may have several.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source {
    Json,
    Text,
    Workbook,
    Calendar,
    Drawing,
}

const FOR_KINDS: [(&str, &[JobKind]); 7] = [
    ("container", &[Cargo, Pallet, LoadOrder, Fish]),
    ("containers", &[Cargo, Pallet, Fish]),
    ("fleet", &[Cargo]),
    ("bin", &[Knapsack]),
    ("unit", &[Cargo, Pallet, LoadOrder, Knapsack, Nest, Fish]),
    ("stock spacing margin copies rotations mirror", &[Nest]),
    (
        "days open close align daily_limit empty_cells monday",
        &[Schedule],
    ),
];

const FOR_SOURCES: [(&str, &[Source], &str); 5] = [
    (
        "layers cut mark ignore frame sizes tolerance join",
        &[Source::Drawing],
        "an SVG or DXF drawing",
    ),
    (
        "decimal column ignore_column columns empty_cells monday",
        &[Source::Text, Source::Workbook],
        "a table",
    ),
    ("sheet", &[Source::Workbook], "a workbook"),
    (
        "encoding",
        &[Source::Text, Source::Calendar],
        "a CSV file or a calendar",
    ),
    (
        "daily_limit",
        &[Source::Text, Source::Workbook, Source::Calendar],
        "a table of programmes; a request has `presenters`",
    ),
];

/// The flags that were typed, by their fields' names. It must come before those fields, which take their values away.
#[derive(Debug)]
pub(super) struct Typed(Vec<String>);

impl Typed {
    fn refuse(&self, flags: &str, goes_with: &str) -> Result<(), Invalid> {
        let mut flags = flags.split(' ');
        match flags.find(|flag| self.0.iter().any(|typed| typed == flag)) {
            Some(flag) => Err(Invalid::new(
                format!("--{}", flag.replace('_', "-")),
                format!("goes only with {goes_with}"),
            )),
            None => Ok(()),
        }
    }

    pub(super) fn check_kind(&self, kind: JobKind) -> Result<(), Invalid> {
        for (flags, kinds) in FOR_KINDS.iter().filter(|own| !own.1.contains(&kind)) {
            let names: Vec<_> = kinds.iter().map(|kind| kind.name()).collect();
            self.refuse(flags, &format!("{}, not {}", names.join(", "), kind.name()))?;
        }
        Ok(())
    }

    pub(super) fn check_sources(&self, kind: JobKind, read: &[Source]) -> Result<(), Invalid> {
        for (flags, sources, name) in FOR_SOURCES {
            if !sources.iter().any(|source| read.contains(source)) {
                self.refuse(flags, name)?;
            }
        }
        // For the other kinds it says what a request's numbers are, beside a size with a unit.
        match read == [Source::Json] && matches!(kind, Nest | Fish) {
            true => self.refuse("unit", "a table or a drawing"),
            false => Ok(()),
        }
    }
}

impl clap::FromArgMatches for Typed {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let is_typed = |id: &String| matches.value_source(id) == Some(ValueSource::CommandLine);
        let ids = matches.ids().map(ToString::to_string);
        Ok(Self(ids.filter(is_typed).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|typed| *self = typed)
    }
}

impl clap::Args for Typed {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}

#[cfg(test)]
mod tests {
    use clap::Args;

    use super::*;
    use crate::read::RequestFlags;
    use crate::read::tests::read;

    /// A new flag must be given its place here.
    #[test]
    fn each_flag_is_for_all_jobs_or_has_its_scope() {
        let scoped = (FOR_KINDS.map(|own| own.0).into_iter()).chain(FOR_SOURCES.map(|own| own.0));
        let mut named: Vec<_> = scoped.flat_map(|flags| flags.split(' ')).collect();
        named.extend(["seconds", "effort", "seed", "method", "set"]);
        named.sort_unstable();
        named.dedup();
        let command = RequestFlags::augment_args(Command::new("packd"));
        let mut flags: Vec<_> = (command.get_arguments().map(|flag| flag.get_id())).collect();
        flags.sort_unstable();
        assert_eq!(flags, named);
    }

    #[test]
    fn a_flag_that_would_do_nothing_is_refused() {
        let (boxes, shows) = ("length,width,height\n1,2,3", "name,minutes\nNews,30");
        for (kind, file, flags, refusal) in [
            (Cargo, boxes, "--copies 2", "nest, not cargo"),
            (Knapsack, "{}", "--rotations 0,90", "nest, not knapsack"),
            (Nest, "{}", "--bin 3x4", "knapsack, not nest"),
            (Cargo, "{}", "--open 6:00", "schedule, not cargo"),
            (Cargo, boxes, "--layers CUT", "an SVG or DXF drawing"),
            (Nest, boxes, "--join 1", "an SVG or DXF drawing"),
            (Nest, "{}", "--unit cm", "a table or a drawing"),
            (Nest, "<svg/>", "--decimal comma", "a table"),
            (Cargo, "{}", "--ignore-column Note", "a table"),
            (Schedule, shows, "--sheet Week", "a workbook"),
            (
                Schedule,
                "{}",
                "--encoding latin1",
                "a CSV file or a calendar",
            ),
        ] {
            let flags: Vec<_> = flags.split(' ').collect();
            let file = file.replace("<svg/>", "<svg><rect width='9' height='9'/></svg>");
            assert_eq!(
                read(kind, file, &flags).err(),
                Some(format!("{}: goes only with {refusal}", flags[0]))
            );
        }
    }
}
