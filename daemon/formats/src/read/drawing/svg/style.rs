//! The few style properties that decide whether, where and how a shape is drawn.

use std::collections::HashMap;

use roxmltree::Node;
use svgtypes::Transform;

use crate::contour::Affine;

/// The declarations of the file's style sheets, by plain selector: `.class`, `tag.class`, `#id`, `tag` or `*`.
pub(super) struct Styles(HashMap<String, Vec<(&'static str, String)>>);

const PROPERTIES: &str = "display visibility transform color opacity fill fill-opacity fill-rule \
    stroke stroke-opacity stroke-width stroke-dasharray vector-effect \
    font-size font-family font-weight font-style text-anchor dominant-baseline";
const MAX_VALUE_CHARS: usize = 80;

fn declared<'a>(block: &'a str, property: &str) -> Option<&'a str> {
    let mut declarations = block
        .rsplit(';')
        .filter_map(|declaration| declaration.split_once(':'));
    let (_, value) = declarations.find(|(name, _)| name.trim() == property)?;
    Some(value.trim().trim_end_matches("!important").trim_end())
}

impl Styles {
    pub(super) fn of(root: Node) -> Self {
        let mut rules: HashMap<_, Vec<_>> = HashMap::new();
        let sheets = root.descendants().filter(|node| node.has_tag_name("style"));
        for rule in sheets
            .filter_map(|sheet| sheet.text())
            .flat_map(|sheet| sheet.split('}'))
        {
            let Some((selectors, block)) = rule.split_once('{') else {
                continue;
            };
            let selectors = selectors.rsplit("*/").next().unwrap_or(selectors);
            let word = |property| {
                Some((
                    property,
                    declared(block, property)?
                        .chars()
                        .take(MAX_VALUE_CHARS)
                        .collect::<String>(),
                ))
            };
            for (property, value) in PROPERTIES.split_whitespace().filter_map(word) {
                for selector in selectors.split(',') {
                    let selector = selector.trim();
                    let selector = selector.strip_prefix("svg ").unwrap_or(selector);
                    let known = rules.entry(selector.to_owned()).or_default();
                    known.retain(|(other, _)| *other != property);
                    known.push((property, value.clone()));
                }
            }
        }
        Self(rules)
    }

    fn css<'a>(&'a self, node: Node<'a, '_>, property: &str) -> Option<&'a str> {
        let ruled = || {
            let id = node.attribute("id").map(|id| format!("#{id}"));
            let classes = node
                .attribute("class")
                .unwrap_or_default()
                .split_whitespace()
                .rev();
            let tag = node.tag_name().name();
            let selectors = id
                .into_iter()
                .chain(classes.flat_map(|class| [format!("{tag}.{class}"), format!(".{class}")]))
                .chain([tag.into(), "*".into()]);
            let mut declarations = selectors
                .filter_map(|selector| self.0.get(&selector))
                .flatten();
            declarations
                .find(|(name, _)| *name == property)
                .map(|(_, value)| value.as_str())
        };
        let inline = node
            .attribute("style")
            .and_then(|block| declared(block, property));
        inline.or_else(|| if self.0.is_empty() { None } else { ruled() })
    }

    pub(super) fn get<'a>(&'a self, node: Node<'a, '_>, property: &str) -> Option<&'a str> {
        self.css(node, property)
            .or_else(|| node.attribute(property).map(str::trim))
            .filter(|&value| value != "inherit")
    }

    pub(super) fn transform(&self, node: Node) -> Result<Affine, String> {
        if self
            .css(node, "transform")
            .is_some_and(|value| value != "none")
        {
            return Err("a CSS transform is not read; give it as the `transform` attribute".into());
        }
        let text = node
            .attribute("transform")
            .filter(|&text| text != "none")
            .unwrap_or_default();
        let Transform { a, b, c, d, e, f } =
            text.parse().map_err(|why| format!("transform: {why}"))?;
        Ok(Affine([a, b, c, d, e, f]))
    }
}
