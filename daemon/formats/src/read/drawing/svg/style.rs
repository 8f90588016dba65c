//! The few style properties that decide whether and where a shape is drawn.

use std::collections::HashMap;

use roxmltree::Node;
use svgtypes::Transform;

use crate::contour::Affine;

/// The declarations of the file's style sheets, by plain selector: `.class`, `#id` or `tag`.
pub(super) struct Styles(HashMap<String, Vec<(&'static str, String)>>);

const PROPERTIES: [&str; 3] = ["display", "visibility", "transform"];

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
            // Only a word is kept: a transform is refused whatever it is.
            let word = |property| {
                Some((
                    property,
                    declared(block, property)?
                        .chars()
                        .take(16)
                        .collect::<String>(),
                ))
            };
            for (property, value) in PROPERTIES.into_iter().filter_map(word) {
                for selector in selectors.split(',') {
                    let known = rules.entry(selector.trim().to_owned()).or_default();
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
            let selectors = id
                .into_iter()
                .chain(classes.map(|class| format!(".{class}")))
                .chain([node.tag_name().name().into()]);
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
