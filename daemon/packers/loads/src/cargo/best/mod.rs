//! Block building with beam search over maximal spaces, in ever wider rounds.
//!
//! This is the beam search of Araya and Riff, "A beam search approach to the container loading
//! problem", with a score after the VCS of Araya, Guerrero and Nuñez.
//!
//! 1. Equal boxes form blocks, and blocks of nearly equal cross-section form larger ones (`catalog`).
//! 2. Free room is a list of maximal cuboids. With full support they stand on level tops only, and
//!    room behind a block is struck out for the door (`builder`). The other rules are tested against
//!    the blocks under, behind and in front of a space (`limits`, `seats`).
//! 3. A greedy step takes the space nearest a corner, and the block with the best product of volume,
//!    contact and likely use of the room around it (`choose`).
//! 4. A beam keeps the partial loads whose greedy completions are fullest (`beam`). Each round is 1.4
//!    times wider, and the seed shifts its weights. Several styles race in the narrow rounds (`rounds`).
//! 5. Heavy blocks are steered towards the envelope of the centre of mass, a part load slides as one,
//!    and the last blocks are taken off again if need be (`balance`).
//! 6. Containers are filled in turn, each of the type that gives most for its cost (`dispatch`), with
//!    whole groups first (`groups`). Kinds that ended in poorly filled ones are worth more in the next
//!    round (`prices`), and good loads of different rounds are combined (`pool`).
//! 7. A part load is built again, to lie low, within reach and against the front wall (`tidying`).

mod balance;
mod beam;
mod bounds;
mod builder;
mod catalog;
mod choose;
mod contact;
mod dispatch;
mod filler;
mod first_answer;
mod groups;
mod layers;
mod limits;
mod load;
mod plan;
mod pool;
mod prices;
mod rounds;
mod seats;
mod shortlist;
mod styles;
mod tidying;
#[cfg(feature = "train")]
pub mod train;
mod trials;
mod tuning;

use common::search::{Budget, Meter};

use super::shipment::{Shipment, Stowed};
use first_answer::first_answer;
use rounds::Rounds;

/// The first answer and the effort it took.
pub(super) fn greedy(shipment: &Shipment, budget: Budget) -> (Vec<Stowed>, u64) {
    let mut meter = Meter::new(budget);
    (first_answer(shipment, &mut meter).loads, meter.finished())
}

/// The best plan found and the effort it took.
pub(super) fn search(shipment: &Shipment, seed: u64, budget: Budget) -> (Vec<Stowed>, u64) {
    let mut meter = Meter::new(budget);
    let best = first_answer(shipment, &mut meter);
    let (mut best, effort) =
        Rounds::new(shipment, meter, best, seed).run(styles::all(&shipment.models));
    tidying::tidy(shipment, &mut best);
    (best.loads, effort)
}
