//! The function that it all starts from, and what its unseen caller gives it.

use std::rc::Rc;

use super::calls::Callee;
use super::interpreter::{Flow, Frame, Interpreter, Invocation, Stop};
use super::trace::Handling;
use super::value::Value;
use crate::body::{Body, Caller, Case, Expectation, ExprId, Given, Site};
use crate::functions::{Function, asking, of_def};
use crate::limits;
use crate::names::{Namespace, Res, Search};
use crate::project::Role;
use crate::summary::{Name, Path};
use crate::types::Ty;

/// What an attribute gives each parameter, if anything, in one run of a test.
type Row = Vec<Option<ExprId>>;

impl<'a> Interpreter<'a> {
    pub(super) fn begin(&mut self) {
        let body = self.start.body(self.db).unwrap_or(Body::EMPTY);
        self.frame.body = body;

        if self.leading.is_some() && self.is_test() {
            let cases = body
                .cases
                .iter()
                .map(Some)
                .chain(body.cases.is_empty().then_some(None));
            cases.for_each(|case| self.test_case(body, case));
        } else {
            self.note_attributes(body);
            let arguments = self.start.parameters(self.db).map(|_| Value::unknown());
            let result = self.enter_first(arguments.collect());
            self.judge_result(result, Expectation::Success, 0);
        }
        self.run_idle_code();
    }

    /// A survey goes by no arguments, but the code that makes them may lead to a boot.
    fn note_attributes(&mut self, body: &Body) {
        let of_cases = body.cases.iter().flat_map(|it| &it.arguments);
        let of_parameters = body
            .given
            .iter()
            .flat_map(|it| it.values.iter().chain(&it.with));
        for &argument in of_cases.chain(of_parameters) {
            let fork = self.store.fork();
            _ = self.expr(argument);
            self.store.rewind(&fork);
        }
    }

    fn test_case(&mut self, body: &Body, case: Option<&Case>) {
        for row in rows(body, case) {
            let (fork, earlier) = (self.store.fork(), self.attempts.len());
            let result = (self.arguments_of(self.start, &row, Vec::new()))
                .and_then(|it| self.enter_first(it));

            self.judge_result(
                result,
                case.map_or(Expectation::Success, |it| it.expectation),
                earlier,
            );
            self.store.rewind(&fork);
        }
    }

    /// Notes what becomes of the boots and lookups after the first `earlier`.
    fn judge_result(&mut self, result: Flow, expectation: Expectation, earlier: usize) {
        match (expectation, result) {
            (Expectation::Panic, _) => {
                (self.attempts[earlier..].iter_mut())
                    .for_each(|it| it.handling = Handling::Expected);
            }
            (Expectation::Success, Ok(result)) => self.handle(&result, Handling::Returned),
            (Expectation::Truth(truth), Ok(result)) => self.asserted(&result, truth),
            (Expectation::Other, Ok(result)) => self.examine(&result),
            (_, Err(_)) => {}
        }
    }

    /// The arguments of a test or fixture, whose frame this must be. The first may be there already.
    fn arguments_of(
        &mut self,
        function: Function<'a>,
        row: &[Option<ExprId>],
        mut arguments: Vec<Value>,
    ) -> Result<Vec<Value>, Stop> {
        let body = self.frame.body;
        for (position, parameter) in function.parameters(self.db).skip(arguments.len()) {
            arguments.push(
                match (
                    row.get(position).copied().flatten(),
                    body.given.get(position),
                ) {
                    (Some(written), _) => self.expr(written)?,
                    (None, Some(given)) if !given.is_of_case && given.values.is_empty() => {
                        self.fixture(&parameter.name, given)?
                    }
                    (None, _) => Value::unknown(),
                },
            );
        }
        Ok(arguments)
    }

    /// What a test or fixture gets for its parameter `name`.
    fn fixture(&mut self, name: &str, given: &Given) -> Flow {
        let own = [Name::from(name.strip_prefix('_').unwrap_or(name))];
        let path = Path::plain(given.fixture.as_deref().unwrap_or(&own).iter().cloned());
        let found = (self.semantics.resolver).resolve(
            self.frame.module,
            &path,
            Namespace::Values,
            Search::NearBeans,
        );

        let is_fixture = |it: &Function<'_>| it.signature(self.db).caller == Caller::Fixture;
        let fixture = match found {
            Ok(Res::Item(def)) => of_def(self.db, &def).filter(is_fixture),
            _ => None,
        };
        let Some(fixture) = fixture.filter(|_| !self.is_spent()) else {
            return Ok(Value::unknown());
        };

        let (with, body) = (
            self.exprs(&given.with)?,
            fixture.body(self.db).unwrap_or(Body::EMPTY),
        );
        let inside = Invocation {
            function: fixture,
            generics: Vec::new(),
            caller: None,
            ..*self.frame.call
        };
        let outer = std::mem::replace(&mut self.frame, Frame::of(Rc::new(inside), body));

        let defaults: Row = body
            .given
            .iter()
            .map(|it| it.values.first().copied())
            .collect();
        let arguments = self.deeper(|this| this.arguments_of(fixture, &defaults, with));
        self.frame = outer;
        self.invoke(&Callee::of(fixture), None, arguments?, Site(0))
    }

    /// Follows the lookups by which a framework may make an argument of the generic type `ty`.
    pub(super) fn extract(&mut self, ty: &Ty) {
        let is_generic = self.leading.is_none() && !ty.args().is_empty();
        let Some(def) = ty
            .def()
            .filter(|it| is_generic && self.db.krate(it.module.krate).role == Role::User)
        else {
            return;
        };

        let all = asking(self.db, def.module.krate)
            .iter()
            .filter_map(|it| it.get(self.db));
        for member in
            all.filter(|it| it.owner_name() == Some(&def.name) && it.trait_name().is_some())
        {
            let has_receiver = member.signature(self.db).has_receiver();
            if let Some(callee) = self.member(ty, member.name()).filter(|_| !has_receiver) {
                let arguments = vec![Value::unknown(); member.arity(self.db)];
                if let Ok(result) = self.invoke(&callee, None, arguments, Site(0)) {
                    self.handle(&result, Handling::Insisted);
                }
            }
        }
    }
}

/// A test runs once for each way to choose among the `#[values]` of its parameters. Past the limit,
/// those of the rest are unknown.
fn rows(body: &Body, case: Option<&Case>) -> Vec<Row> {
    let mut of_case = case.iter().flat_map(|it| it.arguments.iter().copied());
    let mut rows = vec![Row::new()];

    for given in &body.given {
        let values: Row = match given.values.len() {
            _ if given.is_of_case || case.is_some_and(|it| it.is_for_all) => vec![of_case.next()],
            count if count == 0 || count * rows.len() > limits::WAYS => vec![None],
            _ => given.values.iter().copied().map(Some).collect(),
        };
        let longer =
            |row: &Row| Vec::from_iter(values.iter().map(|&it| [&row[..], &[it]].concat()));
        rows = rows.iter().flat_map(longer).collect();
    }
    rows
}
