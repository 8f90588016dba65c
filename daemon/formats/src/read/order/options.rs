//! What is asked of an order, and of each of its files.

use std::path::{Path, PathBuf};

use serde_json::Value;

/// The stock, and what holds for every part.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Nest")]
pub(crate) struct OrderOptions {
    /// What to nest on: a strip's width, or a sheet such as 2500x1250 or 96x48in. Repeat it for several sizes, each perhaps with a count and a cost: 1200x600:3@12.5
    #[arg(long, value_name = "W|LxW")]
    pub(super) stock: Vec<String>,
    /// The least gap between nested parts
    #[arg(long, value_name = "GAP")]
    pub(super) spacing: Option<String>,
    /// What is kept clear along every edge of the material
    #[arg(long, value_name = "GAP")]
    pub(super) margin: Option<String>,
    /// How many times the whole order is wanted [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    copies: Option<u32>,
    /// The angles that parts may take, or `any` [default: 0,90,180,270; for a garment, 0,180 from its grain]
    #[arg(long, value_name = "DEGREES,…", allow_hyphen_values = true)]
    rotations: Vec<String>,
    /// Let parts lie mirrored too
    #[arg(long)]
    mirror: bool,
}

impl OrderOptions {
    pub(super) fn asked(&self) -> Asked {
        Asked {
            copies: self.copies.unwrap_or(1).into(),
            rotations: (!self.rotations.is_empty()).then(|| self.rotations.join(",")),
            mirror: self.mirror.then_some(true),
        }
    }
}

#[derive(Debug, Clone)]
pub(in crate::read) struct Asked {
    pub(super) copies: u64,
    /// `any`, or angles as they were typed.
    pub(super) rotations: Option<String>,
    pub(super) mirror: Option<bool>,
}

impl Default for Asked {
    fn default() -> Self {
        Self {
            copies: 1,
            rotations: None,
            mirror: None,
        }
    }
}

fn angles(text: &str) -> impl Iterator<Item = &str> {
    let angles = text.split([',', ';', '/', '|', ' ', '°']);
    angles.filter(|angle| !angle.is_empty())
}

impl Asked {
    /// Reads `FILE:COPIES:ROTATIONS:mirror`, of which only the file is needed.
    pub(in crate::read) fn of_word(word: &Path) -> (PathBuf, Self) {
        let mut asked = Self::default();
        let Some(mut text) = word.to_str().filter(|_| !word.exists()) else {
            return (word.into(), asked);
        };
        if let Some(rest) = text.strip_suffix(":mirror") {
            (text, asked.mirror) = (rest, Some(true));
        }
        fn counted(text: &str) -> Option<(&str, u64)> {
            let (file, copies) = text.rsplit_once(':')?;
            Some((file, copies.parse::<u32>().ok()?.into()))
        }
        let turned = text
            .rsplit_once(':')
            .and_then(|(rest, rotations)| Some((counted(rest)?, Some(rotations))));
        if let Some(((file, copies), rotations)) = turned.or_else(|| Some((counted(text)?, None))) {
            (text, asked.copies, asked.rotations) = (file, copies, rotations.map(Into::into));
        }
        (text.into(), asked)
    }

    /// Copies multiply. Of the rest, its own wishes count before those around it.
    pub(super) fn within(self, around: &Self) -> Self {
        Self {
            copies: self.copies.saturating_mul(around.copies),
            rotations: self.rotations.or_else(|| around.rotations.clone()),
            mirror: self.mirror.or(around.mirror),
        }
    }

    /// Sets a part's `rotations` and `mirror`. With a turn `to_grain`, angles count from there.
    pub(super) fn set(&self, part: &mut Value, to_grain: Option<f64>) {
        let angle =
            |text: &str| match (text.parse::<f64>().ok().filter(|n| n.is_finite()), to_grain) {
                (Some(degrees), Some(turn)) => {
                    Value::from((degrees + turn).rem_euclid(360.0) + 0.0)
                }
                (Some(degrees), None) => degrees.into(),
                (None, _) => text.into(),
            };
        match self.rotations.as_deref().or(to_grain.map(|_| "0,180")) {
            Some(any) if any.trim().eq_ignore_ascii_case("any") => part["rotations"] = "any".into(),
            Some(listed) => part["rotations"] = angles(listed).map(angle).collect(),
            None => {}
        }
        if self.mirror == Some(true) {
            part["mirror"] = true.into();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Asked;

    #[test]
    fn a_files_wishes_follow_its_name() {
        for (word, expected) in [
            ("a.svg", "a.svg 1 None None"),
            (r"C:\a.svg:4", r"C:\a.svg 4 None None"),
            ("a.svg:4:0", r#"a.svg 4 Some("0") None"#),
            ("a.svg:4:any:mirror", r#"a.svg 4 Some("any") Some(true)"#),
        ] {
            let (
                path,
                Asked {
                    copies,
                    rotations,
                    mirror,
                },
            ) = Asked::of_word(word.as_ref());
            assert_eq!(
                format!("{} {copies} {rotations:?} {mirror:?}", path.display()),
                expected
            );
        }
    }
}
