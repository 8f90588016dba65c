//! Cells that hold a choice in words.

use serde_json::Value;

use super::title::fold;

const SIDES: [&str; 3] = ["length", "width", "height"];

pub(super) fn flag(text: &str) -> Result<bool, String> {
    match &*fold(text) {
        "yes" | "y" | "true" | "1" | "x" | "✓" | "✔" | "ja" | "j" | "wahr" | "si" | "oui"
        | "vrai" | "verdadero" => Ok(true),
        "no" | "n" | "false" | "0" | "nein" | "falsch" | "non" | "faux" | "falso" => Ok(false),
        _ => Err("must be yes or no".into()),
    }
}

/// `height`, `length, width`, `LWH` or `any`; or whether the box must stay upright.
pub(super) fn sides(text: &str) -> Result<Value, String> {
    if let Ok(stays_upright) = flag(text) {
        return Ok(SIDES[if stays_upright { 2 } else { 0 }..].into());
    }
    let mut chosen = Vec::new();
    for word in text
        .to_lowercase()
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !["", "and", "or"].contains(word))
    {
        let letters =
            word.len() <= SIDES.len() && word.chars().all(|letter| "lwh".contains(letter));
        let named = SIDES.into_iter().filter(|&side| {
            word == side || ["any", "all"].contains(&word) || letters && word.contains(&side[..1])
        });
        let before = chosen.len();
        chosen.extend(named);
        if chosen.len() == before {
            return Err("must be yes or no, or list the sides that may stand vertical: length, width, height, or any".into());
        }
    }
    Ok(SIDES
        .into_iter()
        .filter(|side| chosen.contains(side))
        .collect())
}
