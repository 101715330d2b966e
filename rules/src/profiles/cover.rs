//! A few combinations of profiles that show every fault of them all.

use std::collections::BTreeSet;

use smol_str::SmolStr;

use super::{Influence, Names, Profiles};

/// How many combinations are tried for the sake of one place.
pub const MOST_COMBINATIONS: usize = 1024;

/// The profiles of which a boot has one, the likeliest first. `None` stands for having none.
pub type Choice = Vec<Option<SmolStr>>;

/// Combinations that have, for each [`Influence`], every way to choose among its profiles.
#[derive(Debug)]
pub struct Cover<'a> {
    choices: &'a [Choice],
    /// For each choice, the position of what is chosen, unless nothing has needed one yet.
    rows: Vec<Vec<Option<usize>>>,
}

/// Some choices, each with the positions in it that make a difference.
type Demand = Vec<(usize, Vec<usize>)>;

impl<'a> Cover<'a> {
    /// The first of them has the likeliest of each choice, and each profile is in at least one.
    pub fn new<'i>(choices: &'a [Choice], influences: impl Iterator<Item = &'i Influence>) -> Self {
        let mut this = Self {
            choices,
            rows: vec![vec![Some(0); choices.len()]],
        };

        let demands: BTreeSet<_> = influences.filter_map(|it| this.demand(it)).collect();
        let each = (0..choices.len()).map(|at| vec![(at, (0..choices[at].len()).collect())]);
        let mut demands: Vec<_> = demands.into_iter().chain(each).collect();

        // The small ones mostly fit into what the large ones have left open.
        demands.sort_by_key(|it| std::cmp::Reverse(it.len()));
        demands.iter().for_each(|it| this.meet(it, &mut Vec::new()));
        this
    }

    /// Whether it has all that `influence` takes, which it does up to [`MOST_COMBINATIONS`].
    pub fn includes(&self, influence: &Influence) -> bool {
        self.demand(influence).is_some()
    }

    /// The profiles of each combination.
    pub fn combinations(&self) -> impl Iterator<Item = Names> {
        self.rows.iter().map(|row| {
            let chosen = self.choices.iter().zip(row);
            (chosen.filter_map(|(all, at)| all[at.unwrap_or_default()].clone())).collect()
        })
    }

    fn demand(&self, influence: &Influence) -> Option<Demand> {
        let (mut demand, mut count) = (Vec::new(), 1);
        for (at, choice) in self.choices.iter().enumerate() {
            let is_in =
                |names: &Names, it: usize| choice[it].as_ref().is_some_and(|it| names.contains(it));
            let (mut telling, others): (Vec<_>, Vec<_>) =
                (0..choice.len()).partition(|&it| is_in(&influence.profiles, it));
            if telling.is_empty() && !others.iter().any(|&it| is_in(&influence.rivals, it)) {
                continue;
            }

            // The others are all the same to this place, but for a rival that would hide its fault.
            telling.extend(
                others
                    .iter()
                    .min_by_key(|&&it| is_in(&influence.rivals, it)),
            );
            telling.sort_unstable();
            count = Some(count * telling.len()).filter(|&it| it <= MOST_COMBINATIONS)?;
            demand.push((at, telling));
        }
        Some(demand)
    }

    /// Makes sure of a row for each way to go on from `chosen` through `rest`.
    fn meet(&mut self, rest: &[(usize, Vec<usize>)], chosen: &mut Vec<(usize, usize)>) {
        let Some(((choice, positions), rest)) = rest.split_first() else {
            return self.place(chosen);
        };
        for &position in positions {
            chosen.push((*choice, position));
            self.meet(rest, chosen);
            chosen.pop();
        }
    }

    fn place(&mut self, chosen: &[(usize, usize)]) {
        let gaps = |row: &[Option<usize>]| {
            let agrees = chosen
                .iter()
                .all(|&(at, it)| row[at].is_none_or(|own| own == it));
            agrees.then(|| chosen.iter().filter(|&&(at, _)| row[at].is_none()).count())
        };
        let fitting = (self.rows.iter().enumerate()).filter_map(|(at, row)| Some((gaps(row)?, at)));

        let row = fitting.min().map_or(self.rows.len(), |(_, at)| at);
        if row == self.rows.len() {
            self.rows.push(vec![None; self.choices.len()]);
        }
        for &(choice, position) in chosen {
            self.rows[row][choice] = Some(position);
        }
    }
}

impl Profiles {
    /// The smallest combinations that account for something which holds under each of `having`, and
    /// under none of `lacking`. Those are the active profiles of a [`Cover`], and `influences` are
    /// those of the place.
    pub fn smallest(
        &self,
        influences: &[Influence],
        having: &[Names],
        lacking: &[Names],
    ) -> BTreeSet<Names> {
        let smallest = |own: &Names| {
            // A cover chooses alike in groups that have nothing to do with each other, so only the
            // profiles that bear on the place can be told to be the cause.
            let is_enough = |telling: &Names| {
                let differs = |other: &Names| {
                    own.symmetric_difference(other)
                        .any(|it| telling.contains(it))
                };
                lacking.iter().all(differs)
            };
            let bearing = influences.iter().map(|it| &it.profiles | &it.rivals);
            let enough = bearing.filter(is_enough).min_by_key(Names::len);
            let mut telling = enough.unwrap_or_else(|| self.all().cloned().collect());

            for group in self.groups_in(&telling).into_iter().rev() {
                let others = telling
                    .iter()
                    .filter(|it| self.group_of(it) != group)
                    .cloned()
                    .collect();
                if is_enough(&others) {
                    telling = others;
                }
            }
            let groups = self.groups_in(&telling);
            own.iter()
                .filter(|it| groups.contains(&self.group_of(it)))
                .cloned()
                .collect()
        };
        having.iter().map(smallest).collect()
    }

    /// Those without a group count as one.
    fn groups_in(&self, names: &Names) -> BTreeSet<Option<&SmolStr>> {
        names.iter().map(|it| self.group_of(it)).collect()
    }
}
