//! SVG: the walk through its groups, symbols and viewports.

mod path;
mod shapes;
mod style;
mod viewport;
mod xml;

use std::collections::HashMap;
use std::rc::Rc;

use packers::Invalid;
use roxmltree::Node;

use super::{DrawingOptions, SHEET_LAYER, Sketch, refuse};
use crate::contour::{Affine, Point};
use style::Styles;

const SVG: &str = "http://www.w3.org/2000/svg";
/// The most markup that is walked through, with every reuse counted.
const MAX_VISITED_BYTES: usize = 256 << 20;

struct Reader<'a, 'text> {
    options: &'a DrawingOptions,
    by_id: HashMap<&'a str, Node<'a, 'text>>,
    styles: Styles,
    sketch: Sketch,
    visited_bytes: usize,
}

/// What an element takes from those around it.
#[derive(Clone)]
struct Context {
    place: Affine,
    /// The size that a percentage is of.
    viewport: Point,
    name: Rc<str>,
    /// Whether a `use` gave the name, which then holds for all that it draws.
    reused: bool,
    wanted: bool,
    visible: bool,
    depth: usize,
}

pub(super) fn read(bytes: &[u8], options: &DrawingOptions) -> Result<Sketch, Invalid> {
    let text = xml::decode(bytes)?;
    let document = xml::parse(&text)?;
    let root = document.root_element();
    if root.tag_name().name() != "svg" {
        return Err(Invalid::new("SVG", "must begin with an <svg> element"));
    }
    let mut reader = Reader {
        options,
        by_id: root
            .descendants()
            .filter_map(|node| Some((node.attribute("id")?, node)))
            .collect(),
        styles: Styles::of(root),
        sketch: Sketch::default(),
        visited_bytes: 0,
    };
    reader.sketch.y_down = true;
    let (place, viewport) = viewport::page(root, options.unit, &mut reader.sketch.notes)
        .map_err(|why| Invalid::new("<svg>", why))?;
    let context = Context {
        place: place.then(Affine::scale(1.0, -1.0)),
        viewport,
        name: "part".into(),
        reused: false,
        wanted: options.layers.is_empty(),
        visible: true,
        depth: 0,
    };
    reader.children(root, &context)?;
    Ok(reader.sketch)
}

/// What the person who drew it called it.
fn label<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    let attribute = |name| {
        node.attributes()
            .find(|attribute| attribute.name() == name)
            .map(|attribute| attribute.value())
    };
    let title = || {
        node.first_element_child()
            .filter(|child| child.has_tag_name("title"))?
            .text()
    };
    let label = attribute("label")
        .or_else(|| attribute("data-name"))
        .or_else(title)
        .or_else(|| attribute("id"));
    label.map(str::trim).filter(|label| !label.is_empty())
}

impl<'a, 'text> Reader<'a, 'text> {
    fn children(&mut self, parent: Node<'a, 'text>, context: &Context) -> Result<(), Invalid> {
        parent
            .children()
            .filter(Node::is_element)
            .try_for_each(|child| self.element(child, context, None))
    }

    /// Counts an element and its markup, which is read anew at each use.
    fn enter(&mut self, node: Node, around: &Context) -> Result<(), Invalid> {
        let attributes = node
            .attributes()
            .map(|each| each.name().len() + each.value().len());
        let children = node
            .children()
            .map(|child| 1 + child.text().map_or(0, str::len));
        self.visited_bytes += attributes.chain(children).sum::<usize>();
        if self.visited_bytes > MAX_VISITED_BYTES {
            let cause = format!("unfolds past the limit of {} MiB", MAX_VISITED_BYTES >> 20);
            return Err(refuse(&around.name, cause));
        }
        self.sketch.enter(&around.name, around.depth)
    }

    /// `user` is the `use` that asks for it.
    fn element(
        &mut self,
        node: Node<'a, 'text>,
        around: &Context,
        user: Option<Node>,
    ) -> Result<(), Invalid> {
        self.enter(node, around)?;
        let foreign = node
            .tag_name()
            .namespace()
            .is_some_and(|namespace| namespace != SVG);
        if foreign
            || self.styles.get(node, "display") == Some("none")
            || label(node) == Some(SHEET_LAYER)
        {
            return Ok(());
        }
        let mut context = Context {
            depth: around.depth + 1,
            ..around.clone()
        };
        if let Some(label) = label(node) {
            context.wanted |= self.options.wants(label);
            if !around.reused {
                (context.name, context.reused) = (label.into(), user.is_some());
            }
        }
        if let Some(visibility) = self
            .styles
            .get(node, "visibility")
            .filter(|&value| value != "inherit")
        {
            context.visible = visibility == "visible";
        }
        let name = Rc::clone(&context.name);
        let refuse = |why: String| {
            let line = node.document().text_pos_at(node.range().start).row;
            refuse(
                &name,
                format!("<{}> on line {line}: {why}", node.tag_name().name()),
            )
        };
        context.place = self
            .styles
            .transform(node)
            .map_err(refuse)?
            .then(context.place);

        match node.tag_name().name() {
            "g" | "a" | "switch" => return self.children(node, &context),
            "symbol" if user.is_none() => {}
            "svg" | "symbol" => {
                let (inner, size) =
                    viewport::nested(node, user, context.viewport).map_err(refuse)?;
                (context.place, context.viewport) = (inner.then(context.place), size);
                return self.children(node, &context);
            }
            "use" => {
                let link = node
                    .attributes()
                    .find(|attribute| attribute.name() == "href");
                let target =
                    link.and_then(|link| self.by_id.get(link.value().trim().strip_prefix('#')?));
                let target =
                    *target.ok_or_else(|| refuse("refers to nothing in this file".into()))?;
                let corner = viewport::pair(node, ["x", "y"], context.viewport).map_err(refuse)?;
                context.place = Affine::shift(corner).then(context.place);
                return self.element(target, &context, Some(node));
            }
            _ if !context.wanted || !context.visible => {}
            "text" | "flowRoot" => self.sketch.skip("text"),
            "image" => self.sketch.skip("images"),
            "rect"
                if node.attribute("width") == Some("100%")
                    && node.attribute("height") == Some("100%") =>
            {
                self.sketch.skip("backgrounds")
            }
            _ => {
                for curves in shapes::strokes(node, context.viewport).map_err(refuse)? {
                    self.sketch.add(&name, curves, context.place)?;
                }
            }
        }
        Ok(())
    }
}
