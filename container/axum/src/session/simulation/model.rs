//! The guarantees, as rules about what the clients of one history were told.

use std::fmt;
use std::sync::Arc;

use parking_lot::Mutex;

use super::application::{Action, Glimpses, Place, Sight, Token};
use super::faults::Line;
use crate::ErrorKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Setup {
    Database,
    TowerAlone,
    /// Here one process may write over another, so only logins and logouts are safe.
    TowerShared,
}

pub(super) struct History {
    pub(super) setup: Setup,
    /// By their tokens.
    requests: Vec<Request>,
    pub(super) glimpses: Glimpses,
    pub(super) reported_losses: usize,
    /// Counts the beginnings and the ends of requests.
    clock: usize,
    audit_began: usize,
}

pub(super) struct Request {
    token: Token,
    action: Action,
    id: Option<String>,
    has_conversation: bool,
    line: Arc<Mutex<Line>>,
    began: usize,
    ended: usize,
    answer: Answer,
}

#[derive(Debug)]
pub(super) enum Answer {
    None,
    Failure(ErrorKind),
    Success {
        new_id: Option<String>,
        sight: Sight,
    },
}

type Verdict = Result<(), String>;

fn require(holds: bool, violation: impl FnOnce() -> String) -> Verdict {
    holds.then_some(()).ok_or_else(violation)
}

impl Action {
    pub(super) fn is_login(self) -> bool {
        matches!(self, Self::Login(_) | Self::LoginFirst | Self::LoginInTask)
    }

    fn writes_in_task(self) -> bool {
        matches!(self, Self::WriteInTask | Self::Keep(_) | Self::LoginInTask)
    }

    fn place(self) -> Option<Place> {
        match self {
            Self::Write(place) | Self::Login(place) | Self::Keep(place) => Some(place),
            Self::WriteInTask | Self::LoginFirst | Self::LoginInTask => Some(Place::Bean),
            _ => None,
        }
    }
}

impl Request {
    pub(super) fn new(
        action: Action,
        id: Option<String>,
        has_conversation: bool,
        line: &Arc<Mutex<Line>>,
    ) -> Self {
        Self {
            token: 0,
            action,
            id,
            has_conversation,
            line: Arc::clone(line),
            began: 0,
            ended: usize::MAX,
            answer: Answer::None,
        }
    }

    fn sight(&self) -> Option<&Sight> {
        match &self.answer {
            Answer::Success { sight, .. } => Some(sight),
            _ => None,
        }
    }

    fn new_id(&self) -> Option<&str> {
        match &self.answer {
            Answer::Success { new_id, .. } => new_id.as_deref(),
            _ => None,
        }
    }

    /// The session that it found.
    fn found(&self) -> Option<&str> {
        self.id
            .as_deref()
            .filter(|_| self.sight().is_some_and(|it| it.has_session))
    }

    /// The session that it left.
    fn left(&self) -> Option<&str> {
        self.new_id().or(self.found())
    }

    fn sees(&self, token: Token) -> bool {
        (self.sight()).is_some_and(|it| it.tokens.iter().any(|seen| seen.0 == token))
    }

    fn looks_at(&self, place: Place) -> bool {
        match self.action {
            Action::Show => place != Place::Conversation,
            Action::ShowConversation => place != Place::Conversation || self.has_conversation,
            _ => false,
        }
    }

    /// Whether its process may have been kept from finishing what it began.
    fn was_cut_off(&self) -> bool {
        let line = self.line.lock();
        line.is_dead || line.has_hung
    }
}

impl History {
    pub(super) fn new(setup: Setup) -> Self {
        Self {
            setup,
            requests: Vec::new(),
            glimpses: Glimpses::default(),
            reported_losses: 0,
            clock: 0,
            audit_began: usize::MAX,
        }
    }

    pub(super) fn begin(&mut self, mut request: Request) -> Token {
        self.clock += 1;
        (request.token, request.began) = (self.requests.len(), self.clock);
        self.requests.push(request);
        self.requests.len() - 1
    }

    pub(super) fn end(&mut self, token: Token, answer: Answer) {
        self.clock += 1;
        let request = &mut self.requests[token];
        (request.ended, request.answer) = (self.clock, answer);
    }

    pub(super) fn begin_audit(&mut self) {
        self.audit_began = self.clock;
    }

    /// Those that clients have been given, in that order.
    pub(super) fn ids(&self) -> Vec<String> {
        let mut all: Vec<_> = self.requests.iter().collect();
        all.sort_by_key(|it| it.ended);
        let ids = all.into_iter().filter_map(Request::new_id);
        ids.map(str::to_owned).collect()
    }

    pub(super) fn has_last_found_session(&self) -> bool {
        self.requests.last().and_then(Request::found).is_some()
    }

    pub(super) fn answers(&self) -> impl Iterator<Item = String> {
        self.requests.iter().map(|request| match request.answer {
            Answer::None => "None".to_owned(),
            Answer::Failure(kind) => format!("{kind:?}"),
            Answer::Success { .. } => "Success".to_owned(),
        })
    }

    /// Whether a request has written to the conversation under `id`, or under a former one.
    pub(super) fn has_conversation(&self, id: Option<&str>) -> bool {
        let mut begun = self
            .successes()
            .filter(|it| it.action == Action::Write(Place::Conversation));
        begun.any(|it| it.sees(it.token) && self.descends(id, it.left()))
    }

    fn successes(&self) -> impl Iterator<Item = &Request> {
        self.requests.iter().filter(|it| it.sight().is_some())
    }

    /// Whether `id` is `former`, or logins have led from that to it.
    fn descends(&self, id: Option<&str>, former: Option<&str>) -> bool {
        let parent = |id: &&str| {
            self.requests
                .iter()
                .find(|it| it.new_id() == Some(id))?
                .found()
        };
        std::iter::successors(id, parent).any(|it| Some(it) == former)
    }

    pub(super) fn judge(&self) -> Verdict {
        for request in &self.requests {
            self.check_answer(request)?;
            self.check_sight(request)?;
            self.check_end(request)?;
            if self.setup != Setup::TowerShared {
                self.check_write(request)?;
                self.check_existence(request)?;
            }
        }
        self.check_glimpses()?;
        self.check_tasks()
    }

    /// What cannot be saved is no success, and nothing is left unreadable or blocked.
    fn check_answer(&self, request: &Request) -> Verdict {
        let is_logout = |it: &Request| it.action == Action::Logout && it.id == request.id;
        let may_have_ended =
            || (self.requests.iter()).any(|it| is_logout(it) && it.began < request.ended);

        let is_right = match request.answer {
            Answer::Success { .. } => request.action != Action::WriteNan || may_have_ended(),
            Answer::Failure(ErrorKind::NonexistentConversation) | Answer::None => true,
            Answer::Failure(ErrorKind::UnreadableState) => false,
            Answer::Failure(_) => {
                request.began < self.audit_began && request.action != Action::Nothing
            }
        };
        require(is_right, || format!("a wrong answer: {request}"))
    }

    /// Each token is where it was written, once, and that of a login only under its new id.
    fn check_sight(&self, reader: &Request) -> Verdict {
        let tokens = reader.sight().map_or(&[][..], |it| &it.tokens);
        for (position, &(token, place)) in tokens.iter().enumerate() {
            let writer = &self.requests[token];
            let is_once = !tokens[..position].contains(&(token, place));
            require(is_once && writer.action.place() == Some(place), || {
                format!("{token} came back wrong: {reader}")
            })?;

            let is_secret = writer.action.is_login() && token != reader.token;
            require(
                !is_secret || self.descends(reader.found(), writer.new_id()),
                || format!("a login was seen under another id: {writer}, by {reader}"),
            )?;
        }
        Ok(())
    }

    /// Nor does a task see a login through an `Arc` that it has kept.
    fn check_glimpses(&self) -> Verdict {
        for (keeper, tokens) in self.glimpses.lock().unwrap().iter() {
            let keeper = &self.requests[*keeper];
            for writer in tokens.iter().map(|&it| &self.requests[it]) {
                let is_own = self.descends(keeper.id.as_deref(), writer.new_id());
                require(!writer.action.is_login() || is_own, || {
                    format!("a login was seen under another id: {writer}, by the task of {keeper}")
                })?;
            }
        }
        Ok(())
    }

    /// Whether the record that `login` has left may still have been there for `other`. It is
    /// removed by the login's process, or else by the first request with the new id.
    fn is_unconfirmed(&self, login: &Request, other: &Request) -> bool {
        let mut uses = self.successes().filter(|it| it.found() == login.new_id());
        self.setup == Setup::Database
            && login.action.is_login()
            && login.was_cut_off()
            && !uses.any(|it| it.ended < other.began)
    }

    /// No request that begins after a logout or a login finds the session under that id.
    fn check_end(&self, ending: &Request) -> Verdict {
        let is_login = ending.action.is_login();
        if ending.found().is_none() || !is_login && ending.action != Action::Logout {
            return Ok(());
        }

        for other in self.successes().filter(|it| it.found() == ending.found()) {
            if self.is_unconfirmed(ending, other) && other.began > ending.began {
                continue;
            }
            let kind = if is_login { "login" } else { "logout" };
            require(other.began < ending.ended, || {
                format!("an id was good after a {kind}: {ending}, for {other}")
            })?;

            let is_second = other.action.is_login()
                && other.token != ending.token
                && !self.is_unconfirmed(other, ending);
            require(!is_second, || {
                format!("two took one session: {ending}, {other}")
            })?;
        }
        Ok(())
    }

    /// Whoever looks after a write was answered with success sees it.
    fn check_write(&self, writer: &Request) -> Verdict {
        let Some(place) = writer
            .action
            .place()
            .filter(|_| !writer.action.writes_in_task())
        else {
            return Ok(());
        };
        if writer.sight().is_none() || place == Place::Conversation && !writer.sees(writer.token) {
            return Ok(());
        }
        require(writer.left().is_some(), || {
            format!("lost at once: {writer}")
        })?;

        for reader in self.requests.iter().filter(|it| it.began > writer.ended) {
            let is_due = reader.looks_at(place) && self.descends(reader.found(), writer.left());
            let is_forked = || self.is_forked(writer, reader);
            require(!is_due || reader.sees(writer.token) || is_forked(), || {
                format!("a write was lost: {writer}, for {reader}")
            })?;
        }
        Ok(())
    }

    /// Whether `writer` had an id that came back after a login, from whose new id `reader` has its.
    fn is_forked(&self, writer: &Request, reader: &Request) -> bool {
        self.successes().any(|login| {
            self.is_unconfirmed(login, writer)
                && login.found() == writer.found()
                && login.began < writer.ended
                && self.descends(reader.found(), login.new_id())
        })
    }

    /// Only a logout or a login that was answered takes a session from its id.
    fn check_existence(&self, reader: &Request) -> Verdict {
        let has_missed = reader.sight().is_some_and(|it| !it.has_session)
            || matches!(
                reader.answer,
                Answer::Failure(ErrorKind::NonexistentConversation)
            );
        if !has_missed || reader.id.is_none() || reader.action == Action::Nothing {
            return Ok(());
        }

        let may_lose = |login: &Request| self.setup != Setup::Database && login.was_cut_off();
        let mut earlier = (self.requests.iter()).filter(|it| it.began < reader.ended);
        let has_ended = earlier.any(|it| {
            let has_renewed = it.action.is_login() && (it.new_id().is_some() || may_lose(it));
            it.id == reader.id && (it.action == Action::Logout || has_renewed)
        });
        require(has_ended, || format!("a session was lost: {reader}"))
    }

    /// What a task writes has no answer, so it is saved or its loss is logged.
    fn check_tasks(&self) -> Verdict {
        let is_lost = |writer: &&Request| {
            let mut audit = self
                .requests
                .iter()
                .filter(|it| it.began > self.audit_began);
            audit.any(|it| {
                self.descends(it.found(), writer.left())
                    && !it.sees(writer.token)
                    && !self.is_forked(writer, it)
            })
        };
        let tasks = self.successes().filter(|it| it.action.writes_in_task());
        let lost: Vec<_> = tasks
            .filter(|it| !it.was_cut_off())
            .filter(is_lost)
            .collect();

        let is_right = self.setup == Setup::TowerShared || lost.len() <= self.reported_losses;
        require(is_right, || {
            format!("a task's write was lost in silence: {}", lost[0])
        })
    }
}

impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (token, action, id) = (
            self.token,
            self.action,
            self.id.as_deref().unwrap_or("none"),
        );
        let (began, ended, answer) = (self.began, self.ended, &self.answer);
        write!(
            f,
            "#{token} {action:?} under {id}, {began}..{ended}: {answer:?}"
        )
    }
}

impl fmt::Display for History {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{:?}", self.setup)?;
        self.requests.iter().try_for_each(|it| writeln!(f, "{it}"))
    }
}
