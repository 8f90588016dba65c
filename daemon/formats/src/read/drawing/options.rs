//! The flags that say how to read a drawing.

/// How to read a drawing where the file itself does not say.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Drawings")]
pub(crate) struct DrawingOptions {
    /// What one unit of the drawing is, or of a table's lengths that name none [default: what the file says; else px for SVG, mm for DXF]
    #[arg(long, value_name = "UNIT")]
    pub(super) unit: Option<Unit>,
    /// Read only these layers
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    pub(in crate::read) layers: Vec<String>,
    /// Cut through only these layers or colours; all else marks the parts
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    pub(in crate::read) cut: Vec<String>,
    /// These layers or colours mark the parts, and move with them
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    pub(in crate::read) mark: Vec<String>,
    /// Leave these layers or colours out; `text` and `fill` name all of that kind
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    pub(in crate::read) ignore: Vec<String>,
    /// Whether the largest rectangle stands for the sheet, and is no part [default: by what it holds]
    #[arg(long, value_name = "yes|no", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    pub(super) frame: Option<bool>,
    /// Of a garment pattern, nest only these sizes
    #[arg(long, value_name = "SIZE,…", value_delimiter = ',')]
    pub(in crate::read) sizes: Vec<String>,
    /// How far outside a curve its polygon may lie, in mm [default: 0.1]
    #[arg(long, value_name = "MM", value_parser = millimetres)]
    pub(super) tolerance: Option<f64>,
    /// The widest gap between two loose ends that is closed, in mm [default: 0.25]
    #[arg(long, value_name = "MM", value_parser = millimetres)]
    pub(super) join: Option<f64>,
}

fn millimetres(text: &str) -> Result<f64, &'static str> {
    let number = text
        .parse()
        .ok()
        .filter(|number| (0.0001..=100.0).contains(number));
    number.ok_or("must be from 0.0001 to 100")
}

pub(super) fn is_same_name(given: &str, name: &str) -> bool {
    given.trim().to_lowercase() == name.to_lowercase()
}

impl DrawingOptions {
    /// `--unit` as it was typed, since tables take it too.
    pub(in crate::read) fn unit_name(&self) -> Option<String> {
        self.unit.map(|unit| unit.name().into())
    }

    /// Whether `--cut`, `--mark` or `--ignore` has this name.
    pub(super) fn gives_role(&self, name: &str) -> bool {
        let mut given = self.cut.iter().chain(&self.mark).chain(&self.ignore);
        given.any(|given| is_same_name(given, name))
    }

    pub(super) fn wants(&self, layer: &str) -> bool {
        self.layers.iter().any(|given| is_same_name(given, layer))
    }
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub(super) enum Unit {
    Mm,
    Cm,
    M,
    In,
    Pt,
    Px,
}

impl Unit {
    pub(super) fn name(self) -> &'static str {
        ["mm", "cm", "m", "in", "pt", "px"][self as usize]
    }

    pub(super) fn millimetres(self) -> f64 {
        match self {
            Self::Mm => 1.0,
            Self::Cm => 10.0,
            Self::M => 1000.0,
            Self::In => 25.4,
            Self::Pt => 25.4 / 72.0,
            Self::Px => 25.4 / 96.0,
        }
    }
}
