//! Lengths, and the way from an SVG's own units to millimetres.

use roxmltree::Node;
use svgtypes::{Align, AspectRatio, Length, LengthUnit, ViewBox};

use crate::contour::{Affine, Point};
use crate::read::drawing::Unit;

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
    let Some(Length { number, unit }) = written(node, name)? else {
        return Ok(None);
    };
    let pixels = |unit: Unit| unit.millimetres() / Unit::Px.millimetres();
    Ok(Some(
        number
            * match unit {
                LengthUnit::None | LengthUnit::Px => 1.0,
                LengthUnit::Mm => pixels(Unit::Mm),
                LengthUnit::Cm => pixels(Unit::Cm),
                LengthUnit::In => pixels(Unit::In),
                LengthUnit::Pt => pixels(Unit::Pt),
                LengthUnit::Pc => 12.0 * pixels(Unit::Pt),
                LengthUnit::Percent => whole / 100.0,
                LengthUnit::Em | LengthUnit::Ex => {
                    return Err(format!("{name}: depends on a font; give it in mm"));
                }
            },
    ))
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
    notes: &mut Vec<String>,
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
    if let Some(unit) = unit {
        return Ok((
            Affine::scale(unit.millimetres(), unit.millimetres()),
            viewport,
        ));
    }
    let on_screen = |length: Length| {
        matches!(
            length.unit,
            LengthUnit::None | LengthUnit::Px | LengthUnit::Percent
        )
    };
    if written(root, "width")?.is_none_or(on_screen)
        && written(root, "height")?.is_none_or(on_screen)
    {
        notes.push("the drawing names no real size, so it is read at 96 px an inch; --unit names another unit".into());
    }
    Ok((
        to_pixels.then(Affine::scale(
            Unit::Px.millimetres(),
            Unit::Px.millimetres(),
        )),
        viewport,
    ))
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
