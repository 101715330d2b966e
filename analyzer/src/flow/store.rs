//! The values of locals, along the arms that are being followed.
//!
//! An arm writes in place, and its writes are undone before the next arm runs. Where the arms meet,
//! each local that one of them wrote becomes a choice.

use std::collections::BTreeMap;

use super::branches::{Arm, Guard};
use super::value::Value;
use crate::summary::Name;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cell(usize);

/// A local, or a field of a field of one.
#[derive(Clone)]
pub(super) struct Location {
    pub(super) cell: Cell,
    pub(super) fields: Vec<Name>,
}

#[derive(Default)]
pub(super) struct Store {
    /// None is ever freed, since a closure may outlive the function that made it.
    cells: Vec<Value>,
    /// What each write replaced.
    trail: Vec<(Cell, Value)>,
    /// The arms that lead to here.
    pub(super) path: Vec<Arm>,
}

/// A point from which several paths go on, with those that have come to where they meet.
pub(super) struct Fork {
    cells: usize,
    trail: usize,
    path: usize,
    exits: Vec<Exit>,
}

struct Exit {
    guard: Guard,
    value: Value,
    writes: BTreeMap<Cell, Value>,
}

impl Location {
    pub(super) fn of(cell: Cell) -> Self {
        Self {
            cell,
            fields: Vec::new(),
        }
    }

    pub(super) fn field(mut self, name: &Name) -> Self {
        self.fields.push(name.clone());
        self
    }
}

impl Fork {
    /// What the first path to come here gave.
    pub(super) fn first_value(&self) -> Option<&Value> {
        self.exits.first().map(|exit| &exit.value)
    }
}

impl Store {
    pub(super) fn add(&mut self, value: Value) -> Cell {
        self.cells.push(value);
        Cell(self.cells.len() - 1)
    }

    pub(super) fn get(&self, cell: Cell) -> &Value {
        &self.cells[cell.0]
    }

    pub(super) fn set(&mut self, cell: Cell, value: Value) {
        let old = std::mem::replace(&mut self.cells[cell.0], value);
        self.trail.push((cell, old));
    }

    pub(super) fn fork(&self) -> Fork {
        Fork {
            cells: self.cells.len(),
            trail: self.trail.len(),
            path: self.path.len(),
            exits: Vec::new(),
        }
    }

    /// Notes that the current path comes to the end of `fork` with `value`. Tells how much work
    /// that was.
    pub(super) fn leave(&self, fork: &mut Fork, value: Value) -> usize {
        let written = self.trail[fork.trail..].iter().map(|&(cell, _)| cell);
        let older = written.filter(|cell| cell.0 < fork.cells);
        fork.exits.push(Exit {
            guard: self.path[fork.path..].into(),
            writes: older.map(|cell| (cell, self.get(cell).clone())).collect(),
            value,
        });
        (self.trail.len() - fork.trail + self.path.len() - fork.path) / 8
    }

    /// Goes back to the start of `fork`.
    pub(super) fn rewind(&mut self, fork: &Fork) {
        self.path.truncate(fork.path);
        for (cell, old) in self.trail.drain(fork.trail..).rev() {
            if cell.0 < fork.cells {
                self.cells[cell.0] = old;
            }
        }
    }

    /// Goes on from where the paths of `fork` meet, unless none comes there.
    pub(super) fn join(&mut self, fork: Fork) -> Option<Value> {
        self.rewind(&fork);
        let exits = fork.exits;
        if let [only] = &exits[..] {
            self.path.extend_from_slice(&only.guard);
        }

        let mut written: Vec<_> = exits
            .iter()
            .flat_map(|it| it.writes.keys().copied())
            .collect();
        written.sort_unstable();
        written.dedup();
        for cell in written {
            let old = self.get(cell);
            let of_exit = |it: &Exit| {
                (
                    it.guard.clone(),
                    it.writes.get(&cell).unwrap_or(old).clone(),
                )
            };
            let merged = Value::merge(exits.iter().map(of_exit).collect());
            self.set(cell, merged);
        }

        let values = exits.into_iter().map(|it| (it.guard, it.value));
        Some(Vec::from_iter(values))
            .filter(|it| !it.is_empty())
            .map(Value::merge)
    }
}
