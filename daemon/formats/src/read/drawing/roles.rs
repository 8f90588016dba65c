//! What each pen is for: cutting through, or marking. Flags say it, or else its layer's name and its paint.

use std::collections::HashMap;

use super::options::{DrawingOptions, is_same_name};
use super::sketch::{Convention, Sketch};
use crate::figure::{Colour, Pen};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Cut,
    /// Nothing says what it is for, so what it encloses and lies in decides.
    Unknown,
    /// A mark where it lies on a part, and else perhaps a part.
    LikelyMark,
    Mark,
    /// Not meant to be made, unless the drawing has nothing else.
    Aid,
    Ignored,
}

// The starts of the words in a layer's name. A `$` ends the word.
const AIDS: &str = "noprint nocut noplot defpoints dim$ dims$ dimens construction annotation viewport centerline centreline bemass bemaß";
const MARKS: &str = "engrav etch scor mark raster bend fold crease text$ texts$ label logo hatch fill$ fills$ draw$ pen$ \
    kiss stitch sew$ grain silk tangent guide center centre title note$ notes$ reference hidden \
    grav grab incis bieg ritz beschrift pli$ plieg";
/// These hold even beside a word for cutting.
const DEPTHS: &str =
    "pocket drill diam$ chamfer counters counterb groove rebate dado vcarve carve kiss tasche";
const CUTS: &str = "cut lasercut through thru hole outer outside outline inner inside interior profile contour \
    schnitt schneid kontur decoupe découpe coupe corte taglio";
const OUTER: &str = "outer outside outline exterior";
const SHEETS: &str = "sheet stock bed$ border page$ frame material bin$ board$ workarea artboard canvas format$ rahmen";

fn says(layer: &str, starts: &str) -> bool {
    let name = layer.to_lowercase();
    let words: Vec<_> = name.split(|c: char| !c.is_alphabetic()).collect();
    let negated = words
        .windows(2)
        .filter(|two| matches!(two[0], "no" | "not" | "dont"));
    let negated: Vec<_> = negated.map(|two| format!("no{}", two[1])).collect();
    let words = words.into_iter().chain(negated.iter().map(String::as_str));
    words.into_iter().any(|word| {
        (starts.split_whitespace()).any(|start| match start.strip_suffix('$') {
            Some(whole) => word == whole,
            None => word.starts_with(start),
        })
    })
}

pub(super) fn names_a_role(layer: &str) -> bool {
    [AIDS, MARKS, DEPTHS, CUTS, SHEETS]
        .iter()
        .any(|starts| says(layer, starts))
}

/// The millimetres in a name such as `CUT_18MM` or `CUT_18_500MM`.
fn depth(layer: &str) -> Option<f64> {
    let name = layer.to_lowercase().replace(['_', ','], ".");
    let before = name.rsplit_once("mm")?.0.trim_end();
    let number = before.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
    before[number.len()..].trim_matches('.').parse().ok()
}

/// Whether a word of `--cut`, `--mark` or `--ignore` means this pen.
pub(super) fn is_meant(given: &str, pen: &Pen) -> bool {
    let colour = Colour::try_from(given.trim().to_owned()).ok();
    // People say green for the brightest one, which SVG calls lime.
    let is_green = is_same_name(given, "green") && pen.colour().rounded() == Colour([0, 255, 0]);
    is_same_name(given, &pen.layer)
        || is_same_name(given, "fill") && pen.only_fills()
        || is_green
        || colour.is_some_and(|colour| colour.rounded() == pen.colour().rounded())
}

fn by_flags(pen: &Pen, options: &DrawingOptions) -> Option<Role> {
    let names = |flag: &[String]| flag.iter().any(|given| is_meant(given, pen));
    let flags = [
        (&options.ignore, Role::Ignored),
        (&options.mark, Role::Mark),
        (&options.cut, Role::Cut),
    ];
    (flags.into_iter()).find_map(|(flag, role)| names(flag).then_some(role))
}

fn by_default(pen: &Pen, convention: Convention, options: &DrawingOptions) -> Role {
    let layer = &*pen.layer;
    let (cuts, marks) = (says(layer, CUTS), says(layer, MARKS));
    // An SVG's group may as well be named for the part that it holds.
    let mark = if convention.is_svg() {
        Role::LikelyMark
    } else {
        Role::Mark
    };
    match convention {
        Convention::Garment if matches!(layer, "1" | "11") => Role::Cut,
        Convention::Garment => Role::Mark,
        _ if says(layer, AIDS) && !options.wants(layer) => Role::Aid,
        Convention::Svg if pen.stroke.is_none() && pen.width == Some(0) => Role::Aid,
        _ if !pen.dashes.is_empty() => Role::Mark,
        _ if says(layer, DEPTHS) || marks && !cuts => mark,
        _ if pen.only_fills() => Role::LikelyMark,
        Convention::BoxesPy => match pen.colour().0 {
            [0, 0, 0 | 255] => Role::Cut,
            _ => Role::Mark,
        },
        // In an SVG one layer often holds several colours, which then decide.
        Convention::Dxf if cuts && !marks => Role::Cut,
        _ => Role::Unknown,
    }
}

pub(super) struct Pens {
    pub(super) all: Vec<Pen>,
    pub(super) roles: Vec<Role>,
    /// The same number for pens that a cutter would treat alike.
    pub(super) tools: Vec<usize>,
    /// Whether a flag gave it its role.
    pub(super) chosen: Vec<bool>,
    /// Whether its name or colour says that it draws the outer edges of parts.
    outer: Vec<bool>,
    /// Whether some other pen cuts through.
    has_inner: bool,
}

impl Pens {
    pub(super) fn new(sketch: &Sketch, options: &DrawingOptions) -> Self {
        let mut pens = Self {
            all: sketch.pens.clone(),
            roles: Vec::new(),
            tools: Vec::new(),
            chosen: Vec::new(),
            outer: Vec::new(),
            has_inner: false,
        };
        let default = |pen| by_default(pen, sketch.convention, options);
        let cutting = sketch.pens.iter().filter(|pen| default(pen) == Role::Cut);
        let deepest = cutting
            .filter_map(|pen| depth(&pen.layer))
            .fold(0.0, f64::max);
        let mut tools = HashMap::new();
        for pen in &sketch.pens {
            let is_shallow = depth(&pen.layer).is_some_and(|depth| depth < 0.9 * deepest)
                && !says(&pen.layer, OUTER);
            let chosen = by_flags(pen, options);
            let role = chosen.unwrap_or_else(|| match default(pen) {
                Role::Aid => Role::Aid,
                _ if !options.cut.is_empty() => Role::Mark,
                Role::Cut if is_shallow => Role::Mark,
                role => role,
            });
            let layer = (!sketch.convention.is_svg()).then_some(&pen.layer);
            let (key, next) = (
                (layer, pen.colour().rounded(), pen.only_fills(), role),
                tools.len(),
            );
            pens.tools.push(*tools.entry(key).or_insert(next));
            let is_black =
                sketch.convention == Convention::BoxesPy && pen.colour() == Colour::BLACK;
            let is_outer = role == Role::Cut && (is_black || says(&pen.layer, OUTER));
            pens.has_inner |= role == Role::Cut && !is_outer;
            pens.outer.push(is_outer);
            pens.roles.push(role);
            pens.chosen
                .push(chosen.is_some() || !options.cut.is_empty());
        }
        pens
    }

    /// For the pens that have this role by default.
    pub(super) fn take_for_cuts(&mut self, role: Role) {
        for (own, chosen) in self.roles.iter_mut().zip(&self.chosen) {
            if *own == role && !chosen {
                *own = Role::Unknown;
            }
        }
    }

    pub(super) fn may_cut(&self, pen: usize) -> bool {
        matches!(self.roles[pen], Role::Cut | Role::Unknown)
    }

    pub(super) fn names_sheet(&self, pen: usize) -> bool {
        self.roles[pen] != Role::Cut && says(&self.all[pen].layer, SHEETS)
    }

    pub(super) fn names_outline(&self, pen: usize) -> bool {
        self.outer[pen]
    }

    /// Whether holes have a pen of their own, so that what this one goes round is wanted even within a part.
    pub(super) fn only_goes_round(&self, pen: usize) -> bool {
        self.outer[pen] && self.has_inner
    }

    /// For a message, in the words that a flag takes.
    pub(super) fn describe(&self, pen: usize) -> String {
        let pen = &self.all[pen];
        let kind = if pen.only_fills() { "fills" } else { "lines" };
        match &*pen.layer {
            "" => format!("{} {kind}", pen.colour()),
            layer => format!("{} {kind} on layer `{layer}`", pen.colour()),
        }
    }
}
