//! Rectangles that stand for the sheet or the page, and are no parts.

use std::collections::HashSet;

use packers::Invalid;

use super::Finder;
use super::tree::{Node, Tree};
use crate::figure::Colour;
use crate::read::drawing::roles::Role;
use crate::read::drawing::sketch::refuse;

/// The least length of a sheet, unless it is the page.
const SHORTEST_SHEET: f64 = 250.0;

/// Puts what each frame holds in its place. Returns the tools that draw frames and no parts.
pub(super) fn remove(tree: &mut Tree, finder: &mut Finder) -> Result<HashSet<usize>, Invalid> {
    let mut sheet_tools = HashSet::new();
    if finder.options.frame == Some(false) {
        return Ok(sheet_tools);
    }
    let tool = |node: &Node| finder.pens.tools[node.shape.pen()];
    let area = |index: &usize| tree.nodes[*index].shape.area;
    let rectangles = tree
        .roots
        .iter()
        .copied()
        .filter(|&root| tree.nodes[root].shape.is_rectangle());
    let largest = rectangles.max_by(|a, b| area(a).total_cmp(&area(b)));
    let chosen = largest.filter(|_| finder.options.frame == Some(true));
    if finder.options.frame.is_some() && chosen.is_none() {
        return Err(Invalid::new(
            "--frame",
            "the drawing has no upright rectangle that lies in no other outline",
        ));
    }
    let (mut waiting, mut roots, mut contents) = (tree.roots.clone(), Vec::new(), Vec::new());
    while let Some(index) = waiting.pop() {
        let node = &tree.nodes[index];
        if chosen != Some(index) && !is_frame(node, tree, finder) {
            roots.push(index);
            continue;
        }
        let [length, width] = node.shape.size();
        let what = format!(
            "took a rectangle of {length:.0} x {width:.0} mm for the sheet; --frame no makes it a part"
        );
        finder.findings.remark(what, node.shape.corners[0]);
        let own: Vec<_> = node
            .children
            .iter()
            .filter(|&&child| tool(&tree.nodes[child]) != tool(node))
            .collect();
        let others_area: f64 = own.iter().copied().map(area).sum();
        if others_area > 0.5 * node.children.iter().map(area).sum::<f64>() {
            sheet_tools.insert(tool(node));
        }
        let content = (own.len(), others_area.round());
        if own.len() > 2 && contents.contains(&content) {
            finder.findings.remark(
                "two sheets hold the same parts, and both are nested",
                node.shape.corners[0],
            );
        }
        contents.push(content);
        waiting.extend(&node.children);
    }
    // A title block, and further sheets, are drawn like the frame.
    tree.roots.clear();
    while let Some(index) = roots.pop() {
        let node = &tree.nodes[index];
        if sheet_tools.contains(&tool(node)) {
            let what = format!(
                "left out {}, as they draw the sheet",
                finder.pens.describe(node.shape.pen())
            );
            finder.findings.remark(what, node.shape.corners[0]);
            roots.extend(&node.children);
        } else {
            tree.roots.push(index);
        }
    }
    tree.roots.sort_unstable();
    if let Some(largest) =
        largest.filter(|largest| chosen.is_none() && tree.roots.contains(largest))
    {
        check_doubt(largest, tree, finder)?;
    }
    Ok(sheet_tools)
}

fn is_frame(node: &Node, tree: &Tree, finder: &Finder) -> bool {
    let (shape, pens) = (&node.shape, finder.pens);
    let (pen, children) = (shape.pen(), || {
        node.children.iter().map(|&child| &tree.nodes[child])
    });
    if !shape.is_rectangle()
        || node.children.is_empty()
        || pens.roles[pen] == Role::Cut && pens.chosen[pen]
    {
        return false;
    }
    let differs = |child: &Node| pens.tools[child.shape.pen()] != pens.tools[pen];
    let share = |holds: &dyn Fn(&Node) -> bool| {
        let area = children()
            .filter(|child| holds(child))
            .map(|child| child.shape.area);
        area.sum::<f64>() / children().map(|child| child.shape.area).sum::<f64>()
    };
    let is_page = (finder.page).is_some_and(|page| {
        (0..2).all(|axis| (shape.size()[axis] - page[axis]).abs() < 0.02 * page[axis])
    });
    let is_large = is_page || shape.size()[0].max(shape.size()[1]) >= SHORTEST_SHEET;
    let is_red = |pen: usize| pens.all[pen].stroke.is_some_and(|colour| colour.is_red());

    // A second border just inside the first.
    if let [only] = node.children[..]
        && tree.nodes[only].shape.area > 0.8 * shape.area
        && pens.names_sheet(pen)
    {
        let inner = &tree.nodes[only];
        return inner
            .children
            .iter()
            .any(|&child| differs(&tree.nodes[child]))
            && is_large;
    }
    let is_named = pens.names_sheet(pen) && is_large && share(&differs) > 0.5;
    let is_background = pens.all[pen].only_fills()
        && !node.is_line
        && (is_page || pens.all[pen].colour().is_white())
        && share(&|child| differs(child) && !pens.all[child.shape.pen()].colour().is_white()) > 0.5;
    let holds_outlines =
        pens.roles[pen] != Role::Cut && share(&|child| pens.names_outline(child.shape.pen())) > 0.5;
    // Holes have no holes of their own, unless they are letters or counterbores.
    let is_drilled = |child: &Node| {
        let holes = child.children.iter().map(|&hole| &tree.nodes[hole].shape);
        let is_bore = child.shape.is_circle() && child.children.len() == 1;
        !child.children.is_empty()
            && !is_bore
            && holes.map(|hole| hole.area).sum::<f64>() < 0.6 * child.shape.area
    };
    let filled = children().map(|child| child.shape.area).sum::<f64>() / shape.area;
    let may_be_letters = is_red(pen) && share(&differs) > 0.5
        || pens.roles[pen] == Role::Cut && share(&differs) > 0.5;
    let holds_parts = is_large && !may_be_letters && filled > 0.1 && share(&is_drilled) > 0.5;
    // A template draws the page's border in a colour that cutters do not cut by.
    let colour = pens.all[pen].colour();
    let is_template = is_page
        && !(colour.is_red() || colour.is_blue())
        && pens.all[pen].stroke.is_some()
        && match colour.rounded() == Colour::BLACK {
            true => filled > 0.1 && share(&|child| is_red(child.shape.pen())) > 0.9,
            false => share(&differs) > 0.99,
        };
    is_named
        || is_background
        || holds_outlines
        || node.children.len() > 1 && (holds_parts || is_template)
}

/// Nesting programs have their users draw the sheet beside the parts, where nothing tells it from a part.
fn check_doubt(largest: usize, tree: &Tree, finder: &mut Finder) -> Result<(), Invalid> {
    const MANY: usize = 20;
    let Node {
        shape, children, ..
    } = &tree.nodes[largest];
    let [length, width] = shape.size();
    let others = || {
        tree.roots
            .iter()
            .filter(|&&root| root != largest)
            .map(|&root| tree.nodes[root].shape.area)
    };
    if children.is_empty()
        && others().count() >= MANY
        && others().all(|area| area * (MANY as f64) < shape.area)
    {
        let cause = format!(
            "the empty rectangle of {length:.0} x {width:.0} mm at {} may be the sheet or a part; --frame yes leaves it out, and --frame no nests it",
            finder.findings.fault(shape.corners[0])
        );
        return Err(refuse(&shape.edge.name, cause));
    }
    let filled: f64 = children
        .iter()
        .map(|&child| tree.nodes[child].shape.area)
        .sum();
    if tree.roots.len() == 1
        && children.len() > 1
        && filled > 0.1 * shape.area
        && length.max(width) >= SHORTEST_SHEET
    {
        let what = "took the rectangle around all else for a part; --frame yes makes it the sheet";
        finder.findings.remark(what, shape.corners[0]);
    }
    Ok(())
}
