//! Lengths, and the way from an SVG's own units to millimetres.

use roxmltree::Node;
use svgtypes::{Align, AspectRatio, Length, LengthUnit, ViewBox};

use crate::contour::{Affine, Point};
use crate::read::drawing::options::Unit;
use crate::read::drawing::sketch::Sketch;

fn written(node: Node, name: &str) -> Result<Option<Length>, String> {
    let text = node
        .attribute(name)
        .map(str::trim)
        .filter(|&text| text != "auto" && !text.is_empty());
    text.map(|text| text.parse().map_err(|_| format!("{name}: is not a length")))
        .transpose()
}

/// An attribute in user units, where a percentage is of `whole`.
pub(super) fn length(node: Node, name: &str, whole: f64) -> Result<Option<f64>, String> {
    let in_units = |length| {
        in_user_units(length, whole)
            .ok_or_else(|| format!("{name}: depends on a font; give it in mm"))
    };
    written(node, name)?.map(in_units).transpose()
}

/// Nothing for a length that depends on a font.
pub(super) fn in_user_units(Length { number, unit }: Length, whole: f64) -> Option<f64> {
    let pixels = |unit: Unit| unit.millimetres() / Unit::Px.millimetres();
    let size = match unit {
        LengthUnit::None | LengthUnit::Px => 1.0,
        LengthUnit::Mm => pixels(Unit::Mm),
        LengthUnit::Cm => pixels(Unit::Cm),
        LengthUnit::In => pixels(Unit::In),
        LengthUnit::Pt => pixels(Unit::Pt),
        LengthUnit::Pc => 12.0 * pixels(Unit::Pt),
        LengthUnit::Percent => whole / 100.0,
        LengthUnit::Em | LengthUnit::Ex => return None,
    };
    Some(number * size)
}

/// The program that made the file and its pixels an inch, if those are not 96.
fn own_pixels(root: Node) -> Option<(&'static str, f64)> {
    let is_version = |attribute: &roxmltree::Attribute| {
        attribute.name() == "version"
            && attribute
                .namespace()
                .is_some_and(|space| space.contains("inkscape"))
    };
    if let Some(version) = root.attributes().find(is_version) {
        let minor = version.value().strip_prefix("0.")?.get(..2)?;
        return (minor < "92").then_some(("Inkscape before 0.92", 90.0));
    }
    is_illustrators(root).then_some(("Illustrator", 72.0))
}

pub(super) fn is_illustrators(root: Node) -> bool {
    // Its `Export As` leaves no comment, but names the root after the layer.
    is_made_by(root, "Adobe Illustrator") || root.has_attribute("data-name")
}

/// Whether a comment at the top of the file names this program.
pub(super) fn is_made_by(root: Node, program: &str) -> bool {
    let top = root
        .document()
        .root()
        .children()
        .chain(root.children().take(16));
    top.filter(Node::is_comment)
        .any(|comment| comment.text().is_some_and(|text| text.contains(program)))
}

/// An attribute for each axis, 0 where it is missing.
pub(super) fn pair(node: Node, [x, y]: [&str; 2], viewport: Point) -> Result<Point, String> {
    Ok([
        length(node, x, viewport[0])?.unwrap_or(0.0),
        length(node, y, viewport[1])?.unwrap_or(0.0),
    ])
}

fn view_box(node: Node) -> Result<Option<ViewBox>, String> {
    node.attribute("viewBox")
        .map(|text| text.parse().map_err(|why| format!("viewBox: {why}")))
        .transpose()
}

/// The map from the root's units to millimetres, and the page's size in those units.
pub(super) fn page(
    root: Node,
    unit: Option<Unit>,
    sketch: &mut Sketch,
) -> Result<(Affine, Point), String> {
    let side = |name| match written(root, name)? {
        Some(Length {
            unit: LengthUnit::Percent,
            ..
        }) => Ok(None),
        _ => length(root, name, 0.0),
    };
    let size = match (side("width")?, side("height")?, view_box(root)?) {
        (Some(width), None, Some(view)) => [width, width * view.h / view.w],
        (None, Some(height), Some(view)) => [height * view.w / view.h, height],
        (None, None, Some(view)) => [view.w, view.h],
        (width, height, _) => [width.unwrap_or(0.0), height.unwrap_or(0.0)],
    };
    let (to_pixels, viewport) = fit(root, size)?;
    let on_screen = |length: Length| {
        matches!(
            length.unit,
            LengthUnit::None | LengthUnit::Px | LengthUnit::Percent
        )
    };
    let has_no_size = written(root, "width")?.is_none_or(on_screen)
        && written(root, "height")?.is_none_or(on_screen);
    let program = own_pixels(root).filter(|_| has_no_size || !root.has_attribute("viewBox"));
    let pixel = program.map_or(Unit::Px.millimetres(), |(_, pixels)| 25.4 / pixels);
    let place = match unit {
        Some(unit) => Affine::scale(unit.millimetres(), unit.millimetres()),
        None => to_pixels.then(Affine::scale(pixel, pixel)),
    };
    let reading = match program {
        Some((name, pixels)) => Some(format!("is from {name}, so it is read at {pixels}")),
        None => has_no_size.then(|| "names no real size, so it is read at 96".into()),
    };
    let note = |reading| format!("the drawing {reading} px an inch; --unit names another unit");
    sketch
        .findings
        .notes
        .extend(reading.filter(|_| unit.is_none()).map(note));
    sketch.page = Some(match has_no_size || unit.is_some() {
        true => [viewport[0] * place.0[0], viewport[1] * place.0[3]],
        false => size.map(|side| side * Unit::Px.millimetres()),
    });
    Ok((place, viewport))
}

/// The same for an inner `svg` or `symbol`, whose size a `use` may overrule.
pub(super) fn nested(
    node: Node,
    user: Option<Node>,
    viewport: Point,
) -> Result<(Affine, Point), String> {
    let side = |name, whole| {
        let asked = user.map_or(Ok(None), |user| length(user, name, whole))?;
        Ok::<_, String>(asked.or(length(node, name, whole)?).unwrap_or(whole))
    };
    let (inner, size) = fit(
        node,
        [side("width", viewport[0])?, side("height", viewport[1])?],
    )?;
    Ok((
        inner.then(Affine::shift(pair(node, ["x", "y"], viewport)?)),
        size,
    ))
}

fn fit(node: Node, size: Point) -> Result<(Affine, Point), String> {
    let Some(view) = view_box(node)? else {
        return Ok((Affine::IDENTITY, size));
    };
    let ratio = node
        .attribute("preserveAspectRatio")
        .and_then(|text| text.parse().ok());
    let AspectRatio { align, slice, .. } = ratio.unwrap_or_default();
    let (across, down) = (size[0] / view.w, size[1] / view.h);
    let scale = match align {
        Align::None => [across, down],
        _ if slice => [across.max(down); 2],
        _ => [across.min(down); 2],
    };
    let share = match align {
        Align::None | Align::XMinYMin => [0.0, 0.0],
        Align::XMidYMin => [0.5, 0.0],
        Align::XMaxYMin => [1.0, 0.0],
        Align::XMinYMid => [0.0, 0.5],
        Align::XMidYMid => [0.5, 0.5],
        Align::XMaxYMid => [1.0, 0.5],
        Align::XMinYMax => [0.0, 1.0],
        Align::XMidYMax => [0.5, 1.0],
        Align::XMaxYMax => [1.0, 1.0],
    };
    let slack = [
        (size[0] - view.w * scale[0]) * share[0],
        (size[1] - view.h * scale[1]) * share[1],
    ];
    let place = Affine::shift([-view.x, -view.y])
        .then(Affine::scale(scale[0], scale[1]))
        .then(Affine::shift(slack));
    Ok((place, [view.w, view.h]))
}
