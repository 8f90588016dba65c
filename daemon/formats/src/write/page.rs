//! What every page to print has.

use maud::{DOCTYPE, Markup, PreEscaped, html};

/// The template escapes all text but that marked `PreEscaped`, which must be packd's own.
pub(super) fn page(title: &str, style: &'static str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            meta charset="utf-8";
            meta name="viewport" content="width=device-width";
            title { (title) }
            style { (PreEscaped(style)) }
            h1 { (title) }
            (body)
        }
    };
    // The template lets these pass, and they would steer a terminal that the page is written to.
    let is_control = |c: char| c.is_control() && c != '\n';
    page.into_string().replace(is_control, " ") + "\n"
}

/// A name after a patch of its colour.
pub(super) fn swatch(colour: &str, name: &str) -> Markup {
    html! { i style={ "background:" (colour) } {} (name) }
}
