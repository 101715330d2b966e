//! Compiles a valid wiring and its code into what the running container follows.

mod layout;
mod order;
mod program;
mod wrapping;

use cdi_rules::Wiring;

use crate::creation::{Code, Program};
use crate::draft::Codebook;
use crate::plan::Plan;
use crate::plan::catalog::Catalog;

/// Pairs what the plan has resolved with the code that goes with it.
struct Compiler<'a> {
    plan: &'a Plan,
    wiring: &'a Wiring,
    code: &'a Codebook,
}

impl<'a> Compiler<'a> {
    fn new(plan: &'a Plan, code: &'a Codebook) -> Self {
        let wiring = &plan.wiring;
        Self { plan, wiring, code }
    }
}

/// Compiles a wiring that has no errors.
pub(crate) fn compile(wiring: Wiring, catalog: Catalog, code: &Codebook) -> (Plan, Program) {
    let (layouts, slots) = layout::lay_out(&wiring, code);
    let mut plan = Plan::new(wiring, catalog, layouts, slots);
    order::rank(&mut plan);

    let compiler = Compiler::new(&plan, code);
    let beans = plan.beans.map(|id, _| compiler.compile_lifecycle(id));
    order::weigh(&mut plan, &beans);

    let compiler = Compiler::new(&plan, code);
    let makers = code.beans.rows().filter_map(|bean| bean.make.as_ref());
    let functions = makers.chain(code.observers.rows().map(|observer| &observer.code));
    let program = Program {
        beans,
        observers: code.observers.map(|id, _| compiler.compile_observer(id)),
        targets: compiler.compile_targets(),
        proxying: (code.interfaces).map(|ty, _| layout::proxying(&plan.wiring, code, ty)),
        _given: functions
            .filter(|it| matches!(it, Code::Given(_)))
            .cloned()
            .collect(),
    };
    (plan, program)
}
