//! The one step in which all that the plant reports of a container meets its record.
//!
//! A report that agrees refines the record. One that does not holds the cell, and the bay takes no
//! command until a person has said which is right.

use super::Line;
use super::agenda::Task;
use super::conflict::Conflict;
use super::hold::Doubt;
use super::order::Order;
use super::product::{ContainerStatus, Product};
use crate::kernel::effects::Emitter;
use crate::kernel::refusal::{Code, Refusal};

/// How a report stands to the record of its bay.
pub(super) enum Finding {
    /// It adds nothing.
    Agrees,
    /// The record has taken it in. `moves_poses` if that changes where items can go.
    Refines { moves_poses: bool },
    /// With the question for a person.
    Contradicts(Conflict, String),
}

impl<P: Product> Line<P> {
    pub(super) fn weigh(&mut self, bay: usize, finding: Finding, out: &mut Emitter) {
        match finding {
            Finding::Agrees => {}
            Finding::Refines { moves_poses } => {
                self.record_open(bay, out);
                if moves_poses {
                    self.forget_plans();
                }
            }
            Finding::Contradicts(conflict, cause) => self.contradict(&[bay], conflict, cause, out),
        }
    }

    pub(super) fn contradict(
        &mut self,
        bays: &[usize],
        conflict: Conflict,
        cause: String,
        out: &mut Emitter,
    ) {
        // A sensor that goes on reporting would raise `hold` faster than a person can answer. Anything
        // else must raise it, or an answer that is on its way would cover that too.
        let is_known = |(earlier, said): &(Conflict, String)| match conflict {
            Conflict::Level(_) => matches!(earlier, Conflict::Level(_)),
            _ => conflict == Conflict::Tub && *said == cause,
        };
        let is_new = |bay: &usize| !self.bays[*bay].conflicts.iter().any(is_known);
        let bays: Vec<_> = bays.iter().copied().filter(is_new).collect();
        if bays.is_empty() {
            return;
        }
        for &bay in &bays {
            let conflicts = &mut self.bays[bay].conflicts;
            for (_, said) in conflicts.extract_if(.., |earlier| earlier.0 == conflict) {
                self.hold.withdraw(&said);
            }
            conflicts.push((conflict, cause.clone()));
        }
        self.hold.stop(Doubt::Nothing, cause, out);
        let works_there = self.agenda.front().and_then(Task::bay);
        if self.in_hand.is_busy() && works_there.is_some_and(|bay| bays.contains(&bay)) {
            // Sent again, it could reach a device that has not had it yet.
            self.in_hand.give_up(out);
        }
    }

    /// Turns a doubt about all the records into one for each bay, which can be answered apart.
    pub(super) fn question_outdated_bays(&mut self) {
        if self.hold.take_doubt_of_records() {
            for bay in &mut self.bays {
                bay.conflicts.insert(0, (Conflict::Records, String::new()));
                bay.conflicts.dedup();
            }
        }
    }

    pub(super) fn doubts_records(&self) -> bool {
        let mut conflicts = self.bays.iter().flat_map(|bay| &bay.conflicts);
        conflicts.any(|it| it.0 == Conflict::Records)
    }

    /// What a person is asked first, and about which bay if it is about only one.
    pub(super) fn first_conflict(&self) -> Option<(Conflict, Option<usize>)> {
        let bays = self.bays.iter().enumerate();
        let mut asked = bays.filter_map(|(index, bay)| Some((index, bay.conflicts.first()?.0)));
        let (bay, conflict) = asked.next()?;
        Some((conflict, asked.next().is_none().then_some(bay)))
    }

    /// Refuses a `resume` that does not answer what is asked.
    pub(super) fn check_answer(&self, order: &Order) -> Result<(), Refusal> {
        let conflicts = || self.bays.iter().flat_map(|bay| &bay.conflicts);
        let can_be_taken = |(conflict, _): &(Conflict, _)| match conflict {
            Conflict::Level(_) => P::HAS_LAYERS,
            other => *other == Conflict::Tub,
        };
        // A bay that is in doubt for another reason too is changed anyway.
        let may_have_left = self
            .bays
            .iter()
            .filter(|bay| matches!(bay.conflicts[..], [(Conflict::WhichLeft, _)]));
        let why = if order.as_read && order.unchanged {
            "as_read: cannot be true together with `unchanged`"
        } else if order.as_read && !(conflicts().count() > 0 && conflicts().all(can_be_taken)) {
            "as_read: only a fish level or a tub's number can take the place of the record"
        } else if may_have_left.count() > 1 && !order.unchanged && !order.names_a_bay() {
            "bay: say which container has left, or `unchanged`: true if all are back"
        } else {
            return Ok(());
        };
        Err(Refusal::new(Code::WrongState, why))
    }

    /// Takes a `resume`, which may name a bay. A container that it does not vouch for is changed.
    pub(super) fn answer_conflicts(
        &mut self,
        order: &Order,
        named: Option<usize>,
        out: &mut Emitter,
    ) {
        let mut tasks = Vec::new();
        for bay in 0..self.bays.len() {
            let (is_asked, mut is_another) = (!self.bays[bay].conflicts.is_empty(), false);
            for (conflict, _) in std::mem::take(&mut self.bays[bay].conflicts) {
                match conflict {
                    _ if order.unchanged => self.bays[bay].numbers.settle(),
                    Conflict::Level(level) if order.as_read => self.take_level(bay, level, out),
                    Conflict::Tub if order.as_read => self.take_number(bay, out),
                    Conflict::WhichLeft if named.is_some_and(|named| named != bay) => {}
                    // It is still the same container, so it keeps its name and gets its cover.
                    Conflict::Pose => self.bays[bay].unknown = true,
                    _ => is_another = true,
                }
            }
            if is_another {
                self.abandon(bay, out);
                self.bays[bay].unknown = true;
            }
            if is_asked && self.bays[bay].unknown {
                self.call_off_work_in(bay, out);
                tasks.extend(self.closing_tasks(bay..bay + 1, true));
            }
        }
        // A command for another bay may still be under way.
        let first = usize::from(self.in_hand.command().is_some());
        for task in tasks.into_iter().rev() {
            self.agenda.insert(first, task);
        }
    }

    /// Takes a person's word that an empty container stands in the bay.
    pub(super) fn answer_with_a_swap(&mut self, bay: usize) {
        for (conflict, cause) in std::mem::take(&mut self.bays[bay].conflicts) {
            let mut others = self.bays.iter().flat_map(|other| &other.conflicts);
            if conflict.ends_with_a_swap() && !others.any(|other| other.1 == cause) {
                self.hold.withdraw(&cause);
            }
        }
        for other in &mut self.bays {
            other.conflicts.retain(|it| it.0 != Conflict::WhichLeft);
        }
    }

    pub(super) fn record_open(&self, bay: usize, out: &mut Emitter) {
        P::record_container(&self.bays[bay], ContainerStatus::Open, out);
    }

    /// A bay's container, as a question names it.
    pub(super) fn container_in_words(&self, bay: usize) -> String {
        match (&self.bays[bay].container, self.bays.len()) {
            (Some(name), 1) => name.clone(),
            (Some(name), _) => format!("{name} in bay {}", bay + 1),
            (None, _) => format!("the empty container in bay {}", bay + 1),
        }
    }
}
