//! A load seen from above: the tops that show, and the free spaces over them.

use common::physics::{X, Y};
use common::search::sort;

use crate::best::rect::Rect;
use crate::best::setting::Setting;
use crate::best::tuning::MOST_SPACES;

#[derive(Clone)]
pub(in crate::best) struct Surface {
    /// They cover the deck, and do not overlap.
    pub faces: Vec<Face>,
    /// Lowest first. They overlap, but none lies within another.
    pub spaces: Vec<Space>,
}

/// A part of the deck or of a box's top, with nothing above it.
#[derive(Clone, Copy)]
pub(in crate::best) struct Face {
    pub rect: Rect,
    pub z: f32,
    /// About where on the whole top a weight tips nothing.
    pub firm: Rect,
    /// The pressure that the boxes under it can still take.
    pub bears: f32,
    /// None for the deck.
    pub body: Option<u16>,
}

/// A rectangle that is free from `z` upwards, and keeps the gap to every higher box.
#[derive(Clone, Copy)]
pub(in crate::best) struct Space {
    pub rect: Rect,
    pub z: f32,
}

impl Space {
    fn contains(&self, other: &Self) -> bool {
        (self.z <= other.z) & self.rect.contains(&other.rect)
    }

    fn is_of_use(&self, setting: &Setting) -> bool {
        let [short, long, height] = setting.least;
        let (x, y) = (self.rect.side(X), self.rect.side(Y));
        (x >= short)
            & (y >= short)
            & ((x >= long) | (y >= long))
            & (self.z + height <= setting.height)
    }
}

impl Surface {
    pub(super) fn empty(setting: &Setting) -> Self {
        let (rect, z) = (setting.deck, 0.0);
        let deck = Face {
            rect,
            z,
            firm: rect,
            bears: f32::INFINITY,
            body: None,
        };
        Self {
            faces: vec![deck],
            spaces: vec![Space { rect, z }],
        }
    }

    pub(super) fn with(&self, top: Face, setting: &Setting) -> Self {
        Self {
            faces: self.faces_with(top),
            spaces: self.spaces_with(&top, setting),
        }
    }

    fn faces_with(&self, top: Face) -> Vec<Face> {
        let mut faces = Vec::with_capacity(self.faces.len() + 6);
        for &face in &self.faces {
            if !face.rect.overlaps(&top.rect) {
                faces.push(face);
                continue;
            }
            // Cutting first where most is left keeps the largest piece whole.
            let covered = face.rect.intersection(&top.rect);
            let share = |axis| covered.side(axis) / face.rect.side(axis);
            let first = if share(X) < share(Y) { X } else { Y };
            let mut middle = face.rect;
            (middle.low[first], middle.high[first]) = (covered.low[first], covered.high[first]);
            let pieces = [
                face.rect.beside(&covered, first),
                middle.beside(&covered, 1 - first),
            ];
            for &rect in pieces
                .as_flattened()
                .iter()
                .filter(|rect| rect.area() > 0.0)
            {
                faces.push(Face { rect, ..face });
            }
        }
        faces.push(top);
        faces
    }

    fn spaces_with(&self, top: &Face, setting: &Setting) -> Vec<Space> {
        let cut = top.rect.grown([setting.gap; 2]);
        let mut spaces = Vec::with_capacity(self.spaces.len() + 6);
        let mut pieces = Vec::with_capacity(2 * self.spaces.len() + 4);
        for &space in &self.spaces {
            if (space.z >= top.z) | !space.rect.overlaps(&cut) {
                spaces.push(space);
                continue;
            }
            let sides = [space.rect.beside(&cut, X), space.rect.beside(&cut, Y)];
            let beside = sides
                .as_flattened()
                .iter()
                .map(|&rect| Space { rect, ..space });
            let over = Space { z: top.z, ..space };
            pieces.extend(
                beside
                    .chain([over])
                    .filter(|piece| piece.is_of_use(setting)),
            );
        }
        while let Some(piece) = pieces.pop() {
            if !(pieces.iter().chain(&spaces)).any(|other| other.contains(&piece)) {
                let at = spaces.partition_point(|other| other.z <= piece.z);
                spaces.insert(at, piece);
            }
        }
        if spaces.len() > MOST_SPACES {
            sort::falling(&mut spaces, |space| {
                space.rect.area() * (setting.height - space.z)
            });
            spaces.truncate(MOST_SPACES);
            sort::rising(&mut spaces, |space| space.z);
        }
        spaces
    }
}
