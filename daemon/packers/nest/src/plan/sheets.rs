//! Sheets with their parts, and a plan of how often each is cut.

use std::sync::Arc;

use common::search::sort;

use crate::model::{FIT, Model, Pose};

/// Kinds in rising order, each with its copies.
pub(super) type Counts = Vec<(usize, usize)>;

/// From the kind of each copy.
pub(super) fn tally(mut kinds: Vec<usize>) -> Counts {
    kinds.sort_unstable();
    let runs = kinds.chunk_by(|a, b| a == b);
    runs.map(|run| (run[0], run.len())).collect()
}

/// A strip is one sheet.
pub(crate) struct Sheet {
    pub(crate) stock: usize,
    /// All on sheet 0.
    pub(crate) poses: Vec<Pose>,
    pub(crate) length: f64,
    /// Of its parts.
    pub(super) area: f64,
    pub(super) counts: Counts,
}

impl Sheet {
    pub(super) fn new(model: &Model, stock: usize, mut poses: Vec<Pose>) -> Arc<Self> {
        poses.iter_mut().for_each(|pose| pose.sheet = 0);
        let kinds: Vec<_> = poses.iter().map(|pose| pose.kind).collect();
        Arc::new(Self {
            stock,
            length: model.length(&poses),
            area: kinds.iter().map(|&kind| model.kinds[kind].area).sum(),
            counts: tally(kinds),
            poses,
        })
    }

    /// The sheets of a layout, without any that is empty.
    pub(super) fn all(model: &Model, stock: usize, mut poses: Vec<Pose>) -> Vec<Arc<Self>> {
        sort::rising(&mut poses, |pose| pose.sheet);
        let sheets = poses.chunk_by(|a, b| a.sheet == b.sheet);
        sheets
            .map(|poses| Self::new(model, stock, poses.to_vec()))
            .collect()
    }

    /// Without the copies that are past what is `left` of their kinds, from the right.
    pub(super) fn trimmed(self: &Arc<Self>, model: &Model, left: &[usize]) -> Arc<Self> {
        if self.counts.iter().all(|&(kind, count)| count <= left[kind]) {
            return Arc::clone(self);
        }
        let (mut poses, mut left) = (self.poses.clone(), left.to_vec());
        sort::rising(&mut poses, |pose| pose.centre[0]);
        poses.retain(|pose| {
            left[pose.kind]
                .checked_sub(1)
                .map(|fewer| left[pose.kind] = fewer)
                .is_some()
        });
        Self::new(model, self.stock, poses)
    }

    fn is_same(&self, other: &Self) -> bool {
        let is_same = |(a, b): (&Pose, &Pose)| {
            (a.kind, a.orientation, a.centre) == (b.kind, b.orientation, b.centre)
        };
        (self.stock, &self.counts) == (other.stock, &other.counts)
            && self.poses.iter().zip(&other.poses).all(is_same)
    }
}

#[derive(Clone, Default)]
pub(crate) struct Plan {
    /// Each sheet, and how many times in a row it is cut.
    pub(super) runs: Vec<(Arc<Sheet>, usize)>,
}

impl Plan {
    pub(super) fn of(sheets: impl IntoIterator<Item = Arc<Sheet>>) -> Self {
        let mut plan = Self::default();
        sheets.into_iter().for_each(|sheet| plan.add(sheet, 1));
        plan
    }

    pub(super) fn add(&mut self, sheet: Arc<Sheet>, times: usize) {
        match self.runs.last_mut().filter(|last| last.0.is_same(&sheet)) {
            Some(last) => last.1 += times,
            None => self.runs.push((sheet, times)),
        }
    }

    /// Takes off its last sheet.
    pub(super) fn pop(&mut self) -> Option<Arc<Sheet>> {
        let (sheet, times) = self.runs.pop()?;
        if times > 1 {
            self.runs.push((Arc::clone(&sheet), times - 1));
        }
        Some(sheet)
    }

    /// The most repeated sheets first, then the fuller, and the one that leaves the most over last.
    pub(super) fn arranged(mut self, model: &Model) -> Self {
        let rest = |sheet: &Sheet| {
            model.stock[sheet.stock].area() - sheet.length * model.stock[sheet.stock].width
        };
        sort::rising(&mut self.runs, |(sheet, _)| -sheet.area);
        sort::rising(&mut self.runs, |(sheet, _)| rest(sheet));
        let last = self.pop();
        sort::falling(&mut self.runs, |(sheet, _)| {
            sheet.area / model.stock[sheet.stock].area()
        });
        sort::falling(&mut self.runs, |&(_, times)| times);
        last.into_iter().for_each(|last| self.add(last, 1));
        self
    }

    pub(crate) fn sheets(&self) -> impl Iterator<Item = &Arc<Sheet>> {
        (self.runs.iter()).flat_map(|(sheet, times)| std::iter::repeat_n(sheet, *times))
    }

    /// All its poses as one layout.
    pub(super) fn poses(&self) -> Vec<Pose> {
        let on = |(own, sheet): (&Arc<Sheet>, u32)| {
            own.poses
                .iter()
                .map(|&pose| Pose { sheet, ..pose })
                .collect::<Vec<_>>()
        };
        self.sheets().zip(0..).flat_map(on).collect()
    }

    /// The copies of each kind on it.
    pub(super) fn counts(&self, model: &Model) -> Vec<usize> {
        let mut counts = vec![0; model.kinds.len()];
        for (sheet, times) in &self.runs {
            sheet
                .counts
                .iter()
                .for_each(|&(kind, count)| counts[kind] += count * times);
        }
        counts
    }

    /// The sheets of one size that it uses.
    pub(super) fn used(&self, stock: usize) -> usize {
        self.runs
            .iter()
            .filter(|run| run.0.stock == stock)
            .map(|run| run.1)
            .sum()
    }

    /// The sizes of which it uses more than there are, and how many more.
    pub(crate) fn lacking(&self, model: &Model) -> impl Iterator<Item = (usize, usize)> {
        let more = |stock: usize| {
            (
                stock,
                self.used(stock).saturating_sub(model.stock[stock].count),
            )
        };
        (0..model.stock.len()).map(more).filter(|more| more.1 > 0)
    }

    /// Every sheet but the last counts in full.
    pub(crate) fn length(&self, model: &Model) -> f64 {
        let full = |sheet: &Sheet| model.stock[sheet.stock].sheet_length.unwrap_or_default();
        let all: f64 = self
            .runs
            .iter()
            .map(|(sheet, times)| full(sheet) * *times as f64)
            .sum();
        self.runs
            .last()
            .map_or(0.0, |(last, _)| all - full(last) + last.length)
    }

    /// The area of the material up to that length.
    pub(super) fn area_used(&self, model: &Model) -> f64 {
        let size = |sheet: &Sheet| model.stock[sheet.stock];
        let last = self.runs.len().saturating_sub(1);
        let used = |(run, (sheet, times)): (usize, &(Arc<Sheet>, usize))| {
            let (full, open) = (times - usize::from(run == last), f64::from(run == last));
            (full as f64 * size(sheet).sheet_length.unwrap_or_default() + open * sheet.length)
                * size(sheet).width
        };
        self.runs.iter().enumerate().map(used).sum()
    }

    pub(super) fn cost(&self, model: &Model) -> f64 {
        (self.runs.iter())
            .map(|(sheet, times)| model.stock[sheet.stock].cost * *times as f64)
            .sum()
    }

    /// By the stock that it lacks, then by its cost, then by the material used.
    pub(super) fn beats(&self, other: &Self, model: &Model) -> bool {
        let ranks = |plan: &Self| {
            let lacking = plan
                .lacking(model)
                .map(|(stock, more)| model.stock[stock].area() * more as f64);
            [lacking.sum(), plan.cost(model), plan.area_used(model)]
        };
        let mut pairs = ranks(self).into_iter().zip(ranks(other));
        let differing = pairs.find(|(own, others)| (own - others).abs() > FIT * others);
        differing.is_some_and(|(own, others)| own < others)
    }
}
