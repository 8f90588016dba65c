//! SVG: the walk through its groups, symbols and viewports.

mod paint;
mod path;
mod shapes;
mod style;
mod text;
mod viewport;
mod xml;

use std::collections::HashMap;
use std::rc::Rc;

use packers::Invalid;
use roxmltree::Node;

use super::options::DrawingOptions;
use super::roles::names_a_role;
use super::sketch::{Convention, Sketch, refuse};
use crate::contour::{Affine, Curve, Point};
use crate::figure::{LABEL_LAYER, SHEET_LAYER};
use crate::text::markup::shorten;
use paint::Paint;
use style::Styles;

const SVG: &str = "http://www.w3.org/2000/svg";
/// The most markup that is walked through, with every reuse counted.
const MAX_VISITED_BYTES: usize = 256 << 20;
const MAX_LAYER_CHARS: usize = 255;

struct Reader<'a, 'text> {
    options: &'a DrawingOptions,
    by_id: HashMap<&'a str, Node<'a, 'text>>,
    styles: Styles,
    sketch: Sketch,
    visited_bytes: usize,
    is_illustrators: bool,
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
    layer: Rc<str>,
    paint: Paint,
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
        is_illustrators: viewport::is_illustrators(root),
    };
    reader.sketch.findings.coordinates = Some((Affine::scale(1.0, -1.0), "mm"));
    reader.sketch.convention = match viewport::is_made_by(root, "Boxes.py") {
        true => Convention::BoxesPy,
        false => Convention::Svg,
    };
    let (place, viewport) = viewport::page(root, options.unit, &mut reader.sketch)
        .map_err(|why| Invalid::new("<svg>", why))?;
    let context = Context {
        place: place.then(Affine::scale(1.0, -1.0)),
        viewport,
        name: "part".into(),
        reused: false,
        layer: "".into(),
        paint: Paint::default().within(root, &reader.styles),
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

    /// Inkscape says which groups are layers, and Illustrator's are its top groups. Any other group
    /// may be named for its part, so it counts only if its name, or a flag, says what it is for.
    fn is_layer(&self, node: Node, label: &str, is_top: bool) -> bool {
        let is_inkscapes = |attribute: roxmltree::Attribute| {
            attribute.name() == "groupmode" && attribute.value() == "layer"
        };
        let is_group = node.has_tag_name("g");
        self.options.gives_role(label)
            || is_group && node.attributes().any(is_inkscapes)
            || is_group && is_top && (self.is_illustrators || names_a_role(label))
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
            || matches!(label(node), Some(SHEET_LAYER | LABEL_LAYER))
        {
            return Ok(());
        }
        let mut context = Context {
            depth: around.depth + 1,
            paint: around.paint.within(node, &self.styles),
            ..around.clone()
        };
        if let Some(label) = label(node) {
            context.wanted |= self.options.wants(label);
            let is_layer = self.is_layer(node, label, around.depth == 0);
            if is_layer {
                context.layer = shorten(label, MAX_LAYER_CHARS).into();
            }
            if is_layer || self.options.wants(label) || around.depth == 0 && node.has_tag_name("g")
            {
                self.sketch.layers.insert(shorten(label, MAX_LAYER_CHARS));
            }
            if !around.reused {
                (context.name, context.reused) = (label.into(), user.is_some());
            }
        }
        if let Some(visibility) = self.styles.get(node, "visibility") {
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
            "text" | "flowRoot" => self.text(node, &context)?,
            "image" => self.sketch.findings.skip("images"),
            "rect"
                if node.attribute("width") == Some("100%")
                    && node.attribute("height") == Some("100%") =>
            {
                self.sketch.findings.skip("backgrounds")
            }
            _ => {
                let strokes = shapes::strokes(node, context.viewport).map_err(refuse)?;
                self.shape(strokes, &context)?;
            }
        }
        Ok(())
    }

    fn shape(&mut self, strokes: Vec<Vec<Curve>>, context: &Context) -> Result<(), Invalid> {
        let pen = context.paint.pen(&context.layer, context.place);
        for mut curves in strokes {
            let (Some(start), Some(end)) = (
                curves.first().map(Curve::start),
                curves.last().map(Curve::end),
            ) else {
                continue;
            };
            let mut pen = pen.clone();
            let is_one_line = matches!(&curves[..], [only] if only.is_straight());
            if crate::contour::distance(start, end) > 1e-6 {
                // A fill closes what is open. Where nobody asked for one, a line was meant.
                match pen.only_fills() && context.paint.has_own_fill() && !is_one_line {
                    true => curves.push(Curve::bezier([end, start])),
                    false => pen.fill = None,
                }
            }
            let pen = self.sketch.pen(pen);
            self.sketch.add(&context.name, pen, curves, context.place)?;
        }
        Ok(())
    }

    fn text(&mut self, node: Node, context: &Context) -> Result<(), Invalid> {
        for inner in node.descendants().skip(1).filter(Node::is_element) {
            self.enter(inner, context)?;
        }
        if node
            .descendants()
            .any(|inner| inner.has_tag_name("textPath"))
        {
            self.sketch.findings.skip("text along a path");
            return Ok(());
        }
        for (paint, mut text) in text::lines(node, &context.paint, &self.styles) {
            text.place = text.place.then(context.place);
            let pen = self.sketch.pen(paint.pen(&context.layer, context.place));
            self.sketch.add_text(&context.name, pen, text)?;
        }
        Ok(())
    }
}
