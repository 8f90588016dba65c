//! Which shape lies in which.

use packers::Invalid;

use super::doubles::DRAWN_TWICE;
use super::fills::is_one_line;
use super::shape::Shape;
use super::{Finder, TOUCH};
use crate::contour::boolean::size_of;
use crate::contour::{BoxTree, sides};

/// With less than this share of its area on another shape, a shape is only beside it.
const LEAST_OVERLAP: f64 = 0.15;

pub(super) struct Node {
    pub(super) shape: Shape,
    /// The smaller shapes that lie in it, and in none of the others.
    pub(super) children: Vec<usize>,
    /// If it meets its parent's edge, the share of it that lies within.
    pub(super) overlap: Option<f64>,
    /// Whether it is a thin fill that stands for a line.
    pub(super) is_line: bool,
}

/// The nodes are in the order of drawing.
pub(super) struct Tree {
    pub(super) nodes: Vec<Node>,
    pub(super) roots: Vec<usize>,
}

enum Relation {
    Apart,
    Inside,
    Overlapping(f64),
    Same,
}

impl Tree {
    pub(super) fn new(mut shapes: Vec<Shape>, finder: &mut Finder) -> Result<Self, Invalid> {
        shapes.sort_by_key(|shape| shape.edge.element);
        let boxes = BoxTree::new(shapes.iter().map(|shape| shape.region.bounds), &finder.work);
        let mut falling: Vec<_> = (0..shapes.len()).collect();
        falling.sort_by(|&a, &b| shapes[b].area.total_cmp(&shapes[a].area));
        let node = |shape| Node {
            shape,
            children: Vec::new(),
            overlap: None,
            is_line: false,
        };
        let mut tree = Self {
            nodes: shapes.into_iter().map(node).collect(),
            roots: Vec::new(),
        };
        // Only for the shapes that are in the tree so far.
        let mut ranks = vec![None; falling.len()];
        for (rank, index) in falling.into_iter().enumerate() {
            let mut larger = boxes.meeting(tree.nodes[index].shape.region.bounds);
            larger.retain(|&other| ranks[other].is_some());
            larger.sort_unstable_by_key(|&other| std::cmp::Reverse(ranks[other]));
            finder.work.add(20 * larger.len());
            if tree.insert(index, &larger, finder) {
                ranks[index] = Some(rank);
            }
            finder.check_work()?;
        }
        tree.roots.sort_unstable();
        tree.nodes
            .iter_mut()
            .for_each(|node| node.children.sort_unstable());
        Ok(tree)
    }

    /// Puts a shape in the first of `larger` that holds it. False if it only repeats that one.
    fn insert(&mut self, index: usize, larger: &[usize], finder: &mut Finder) -> bool {
        for &other in larger {
            let (own, outer) = (&self.nodes[index].shape, &self.nodes[other].shape);
            let tools = [own, outer].map(|shape| finder.pens.tools[shape.pen()]);
            self.nodes[index].overlap = match relation(own, outer, finder) {
                Relation::Apart => continue,
                _ if is_one_line(outer, own, finder) => {
                    finder
                        .findings
                        .remark("took a thin fill for a line", own.corners[0]);
                    self.nodes[other].is_line = true;
                    return false;
                }
                Relation::Same if tools[0] == tools[1] => {
                    finder.findings.remark(DRAWN_TWICE, own.corners[0]);
                    return false;
                }
                // Another tool follows the same line, and what lies within belongs to the first.
                Relation::Same => {
                    let (mut lines, edge) = (own.drawn.clone(), own.edge.clone());
                    let outer = &mut self.nodes[other].shape;
                    let drawn = outer.drawn.get_or_insert_with(|| vec![outer.edge.clone()]);
                    drawn.append(lines.get_or_insert_with(|| vec![edge]));
                    return false;
                }
                Relation::Inside => None,
                Relation::Overlapping(share) => Some(share),
            };
            self.nodes[other].children.push(index);
            return true;
        }
        self.roots.push(index);
        true
    }

    /// A node and all that lies in it.
    pub(super) fn with_descendants(&self, node: usize) -> Vec<usize> {
        let (mut all, mut next) = (vec![node], 0);
        while let Some(&node) = all.get(next) {
            all.extend(&self.nodes[node].children);
            next += 1;
        }
        all
    }
}

fn relation(own: &Shape, outer: &Shape, finder: &Finder) -> Relation {
    let slack = TOUCH + own.slack() + outer.slack();
    let follows = |a: &Shape, b: &Shape| {
        let apart = slack.max(finder.gap() / 5.0);
        a.corners
            .iter()
            .all(|&corner| b.region.borders(corner, apart))
    };
    if own.area > 0.8 * outer.area && follows(own, outer) && follows(outer, own) {
        return Relation::Same;
    }
    if !sides(&own.corners).any(|side| outer.region.touches(side, TOUCH)) {
        return match outer.region.contains(own.corners[0]) {
            true => Relation::Inside,
            false => Relation::Apart,
        };
    }
    let [first, second] = [own, outer].map(|shape| std::slice::from_ref(&shape.corners));
    match size_of(&finder.boolean().intersection(first, second)) / own.area {
        share if share < LEAST_OVERLAP => Relation::Apart,
        share => Relation::Overlapping(share),
    }
}
