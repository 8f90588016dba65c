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
    page.into_string() + "\n"
}

/// A name after a patch of its colour.
pub(super) fn swatch(colour: &str, name: &str) -> Markup {
    html! { i style={ "background:" (colour) } {} (name) }
}
