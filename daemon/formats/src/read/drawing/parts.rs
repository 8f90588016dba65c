//! Closed outlines as parts: which are copies, and what each is called.

use std::collections::{HashMap, HashSet};

use packers::Invalid;
use serde_json::{Map, Value, json};

use super::{DrawingOptions, Stroke, holes, refuse};
use crate::contour::{Fit, Point, Ring, bounds, distance, minus, polygon, reverse, signed_area};
use crate::text::markup::shorten;

const MAX_RINGS: usize = 50_000;
const MAX_CORNERS: usize = 2_000_000;
/// A small outline keeps its shape: its polygon stays within this share of its diagonal.
const FINEST_SHARE: f64 = 0.002;
const MAX_NAME_CHARS: usize = 48;

struct Outline {
    stroke: Stroke,
    tolerance: f64,
    corners: Vec<Point>,
    area: f64,
}

impl Outline {
    /// The ring with the part on its left and `origin` at zero, and the polygon that covers it.
    fn cut(&self, hole: bool, origin: Point) -> Result<(Ring, Vec<Point>), Invalid> {
        let mut ring = self.stroke.curves.clone();
        if (self.area < 0.0) != hole {
            reverse(&mut ring);
        }
        // A nanometre: drops the noise of transforms, which would hide that sides are whole numbers.
        let tidy = |point: Point| point.map(|n| (n * 1e6).round() / 1e6 + 0.0);
        ring.iter_mut()
            .for_each(|curve| curve.map(|point| minus(point, origin)));
        let cover = polygon(&ring, self.tolerance, Fit::Cover, MAX_CORNERS)
            .ok_or_else(|| too_fine(&self.stroke))?;
        ring.iter_mut()
            .for_each(|curve| curve.map(|point| point.map(|n| (n * 1e9).round() / 1e9 + 0.0)));
        Ok((ring, cover.into_iter().map(tidy).collect()))
    }
}

fn too_fine(stroke: &Stroke) -> Invalid {
    refuse(
        &stroke.name,
        format!(
            "takes the drawing past the limit of {MAX_CORNERS} corners; a wider --tolerance makes fewer"
        ),
    )
}

fn measure(rings: Vec<Stroke>, tolerance: f64) -> Result<Vec<Outline>, Invalid> {
    if rings.len() > MAX_RINGS {
        return Err(Invalid::new(
            "drawing",
            format!("is past the limit of {MAX_RINGS} outlines"),
        ));
    }
    let mut room = MAX_CORNERS;
    let outline = |stroke: Stroke| {
        let [low, high] = bounds(stroke.curves.iter().flat_map(|curve| curve.points()));
        let tolerance = tolerance.min(distance(low, high) * FINEST_SHARE);
        let corners = polygon(&stroke.curves, tolerance, Fit::Chords, room)
            .ok_or_else(|| too_fine(&stroke))?;
        room -= corners.len();
        Ok(Outline {
            tolerance,
            area: signed_area(&corners),
            corners,
            stroke,
        })
    };
    rings.into_iter().map(outline).collect()
}

/// The `parts` of a request, and the true `curves` of those that have any.
pub(super) fn request(rings: Vec<Stroke>, options: &DrawingOptions) -> Result<Value, Invalid> {
    let outlines = measure(rings, options.tolerance.unwrap_or(0.1))?;
    let owners = holes::owners(outlines.iter().map(|outline| &outline.corners[..]))?;
    let mut holes = vec![Vec::new(); outlines.len()];
    for (hole, owner) in outlines.iter().zip(&owners) {
        owner.iter().for_each(|&owner| holes[owner].push(hole));
    }

    let (mut parts, mut curves, mut names) = (Vec::<Value>::new(), Map::new(), Names::default());
    let mut first_of_shape = HashMap::new();
    let copies = u64::from(options.copies.unwrap_or(1));
    for (index, outline) in outlines
        .iter()
        .enumerate()
        .filter(|(index, _)| owners[*index].is_none())
    {
        let cuts = [(outline, false)]
            .into_iter()
            .chain(holes[index].iter().map(|&hole| (hole, true)));
        let [origin, _] = bounds(outline.corners.iter().copied());
        let cuts = cuts.map(|(ring, hole)| ring.cut(hole, origin));
        let (rings, polygons): (Vec<_>, Vec<_>) = cuts.collect::<Result<_, _>>()?;
        let shape: Vec<_> = polygons
            .iter()
            .flatten()
            .flatten()
            .map(|n| n.to_bits())
            .collect();
        let first = *first_of_shape
            .entry((&outline.stroke.name, shape))
            .or_insert(parts.len());
        if let Some(part) = parts.get_mut(first) {
            part["count"] = (part["count"].as_u64().unwrap_or_default() + copies).into();
            continue;
        }
        let id = names.unique(&outline.stroke.name);
        let mut part =
            json!({ "id": id, "outline": polygons[0], "holes": polygons[1..], "count": copies });
        match &options.rotations[..] {
            [] => {}
            [any] if any == "any" => part["rotations"] = "any".into(),
            listed => part["rotations"] = listed.into(),
        }
        parts.push(part);
        if rings.iter().flatten().any(|curve| curve.points().len() > 2) {
            curves.insert(id, json!(rings));
        }
    }
    Ok(json!({ "parts": parts, "curves": curves }))
}

#[derive(Default)]
struct Names {
    taken: HashSet<String>,
    uses: HashMap<String, usize>,
}

impl Names {
    fn unique(&mut self, name: &str) -> String {
        let name = shorten(name, MAX_NAME_CHARS);
        let uses = self.uses.entry(name.clone()).or_default();
        loop {
            *uses += 1;
            let id = if *uses == 1 {
                name.clone()
            } else {
                format!("{name} ({uses})")
            };
            if self.taken.insert(id.clone()) {
                return id;
            }
        }
    }
}
