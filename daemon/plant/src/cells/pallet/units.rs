//! Refuses a box that was measured in another unit than its pallet.
//!
//! The robot would be sent for a box a thousand times smaller than the one that it finds.

use packers::Invalid;
use packers::cargo::Container;
use packers::pallet::Carton;

/// As shares of the deck's longer side: no box is shorter than the first on every side, or than the second on any.
const LEAST_LONGEST: f64 = 0.01;
const LEAST_SHORTEST: f64 = 0.001;
/// A box in centimetres is at most this share of a deck in millimetres.
const MOST_IN_CENTIMETRES: f64 = 0.1;
/// A deck that is shorter is not in millimetres itself.
const LEAST_DECK: f64 = 300.0;
/// Kilograms a cubic millimetre, more than any metal weighs.
const MOST_DENSITY: f64 = 25e-6;

pub(super) fn check_units(carton: &Carton, pallet: &Container) -> Result<(), Invalid> {
    let mut sides = [
        ("length", carton.length),
        ("width", carton.width),
        ("height", carton.height),
    ];
    sides.sort_by(|one, other| one.1.total_cmp(&other.1));
    let ([shortest, _, longest], deck) = (sides, pallet.length.max(pallet.width));
    let volume = carton.length * carton.width * carton.height;
    let is_too_heavy = carton.mass.is_some_and(|mass| mass > MOST_DENSITY * volume);
    let ((field, size), unit) = if longest.1 < LEAST_LONGEST * deck {
        (longest, "metres")
    } else if shortest.1 < LEAST_SHORTEST * deck {
        (shortest, "metres")
    } else if deck >= LEAST_DECK && longest.1 <= MOST_IN_CENTIMETRES * deck && is_too_heavy {
        (longest, "centimetres, by the box's mass")
    } else {
        return Ok(());
    };
    let cause = format!("{size} on a deck of {deck} looks like {unit}; sizes are in millimetres");
    Err(Invalid::new(field, cause))
}
