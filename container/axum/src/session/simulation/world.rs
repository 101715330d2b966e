//! The processes and the browsers of one history.

use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::response::Response;
use cdi::Container;
use fastrand::Rng;
use parking_lot::Mutex;
use tokio::task::JoinSet;
use tokio::time::{sleep, timeout};
use tokio_util::task::TaskTracker;
use tower::Service;
use tower_sessions::MemoryStore;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

use super::application::{self, Action, Order, Place};
use super::faults::{Connection, Line, Sabotage};
use super::model::{Answer, History, Request, Setup};
use crate::layer::Storage;
use crate::session::store::MemoryRecords;
use crate::{CdiLayer, Error};

const STEPS: usize = 50;

/// Longer than any time limit of the layer.
const LONG: Duration = Duration::from_secs(40);

struct World {
    dice: Rng,
    sabotage: Option<Sabotage>,
    failures: u32,
    stores: (Arc<MemoryRecords>, MemoryStore),
    processes: Vec<Process>,
    history: Arc<Mutex<History>>,
    tasks: JoinSet<()>,
}

#[derive(Clone)]
struct Process {
    container: Container,
    app: Router,
    line: Arc<Mutex<Line>>,
    /// A server waits for these before its container shuts down.
    requests: TaskTracker,
}

pub(super) async fn run(seed: u64, sabotage: Option<Sabotage>) -> History {
    let mut dice = Rng::with_seed(seed);
    let setups = [
        Setup::Database,
        Setup::Database,
        Setup::TowerAlone,
        Setup::TowerShared,
    ];
    let setup = dice.choice(setups).unwrap();
    let history = Arc::new(Mutex::new(History::new(setup)));
    let _log =
        tracing::subscriber::set_default(tracing_subscriber::registry().with(Log(history.clone())));

    let mut world = World::new(dice, sabotage, history);
    for _ in 0..if setup == Setup::TowerAlone { 1 } else { 3 } {
        let process = world.start().await;
        world.processes.push(process);
    }

    for _ in 0..STEPS {
        world.step().await;
    }
    world.audit().await;
    std::mem::replace(&mut world.history.lock(), History::new(setup))
}

/// A process is killed as it answers a login. Then the old id is used, the new one, and the old one
/// again, and this tells which of the three find a session.
pub(super) async fn kill_a_login(seed: u64) -> [bool; 3] {
    let history = Arc::new(Mutex::new(History::new(Setup::Database)));
    let mut world = World::new(Rng::with_seed(seed), None, Arc::clone(&history));
    world.failures = 0;
    world.processes = vec![world.start().await];

    for action in [Action::Write(Place::Bean), Action::Login(Place::Bean)] {
        let id = history.lock().ids().pop();
        world.send(0, action, id, Default::default(), None);
        world.finish_tasks().await;
    }
    world.kill(0).await;
    sleep(LONG).await;

    let (ids, mut found) = (history.lock().ids(), [false; 3]);
    for (found, id) in found.iter_mut().zip([&ids[0], &ids[1], &ids[0]]) {
        world.send(0, Action::Show, Some(id.clone()), Default::default(), None);
        world.finish_tasks().await;
        *found = history.lock().has_last_found_session();
    }
    history.lock().judge().unwrap();
    found
}

impl World {
    fn new(mut dice: Rng, sabotage: Option<Sabotage>, history: Arc<Mutex<History>>) -> Self {
        Self {
            failures: dice.choice([0, 10, 40, 120]).unwrap(),
            dice,
            sabotage,
            stores: (Arc::new(MemoryRecords::new(usize::MAX)), Default::default()),
            processes: Vec::new(),
            history,
            tasks: JoinSet::new(),
        }
    }

    async fn start(&mut self) -> Process {
        let line = Arc::new(Mutex::new(Line {
            dice: self.dice.fork(),
            failures: self.failures,
            is_dead: false,
            has_hung: false,
        }));

        let container = Container::builder().boot().await.unwrap();
        let mut layer = CdiLayer::builder(&container);
        layer.storage = match self.history.lock().setup {
            Setup::Database => Storage::Database(self.connect(&self.stores.0, &line)),
            _ => Storage::Tower(self.connect(&self.stores.1, &line)),
        };
        Process {
            app: application::routes().layer(layer.build()),
            container,
            line,
            requests: Default::default(),
        }
    }

    fn connect<S: Clone>(&self, store: &S, line: &Arc<Mutex<Line>>) -> Arc<Connection<S>> {
        Arc::new(Connection {
            store: store.clone(),
            line: Arc::clone(line),
            sabotage: self.sabotage,
        })
    }

    fn pause(&mut self) -> Duration {
        let longest = match self.dice.u8(..40) {
            0 => 7000,
            1..8 => 400,
            _ => 40,
        };
        Duration::from_millis(self.dice.u64(..longest))
    }

    async fn step(&mut self) {
        let process = self.dice.usize(..self.processes.len());
        match self.dice.u8(..50) {
            0 => self.restart(process).await,
            1 => self.kill(process).await,
            _ => {
                let (action, id) = (self.action(), self.id());
                let pauses = [self.pause(), self.pause()];

                let is_impatient = self.dice.u8(..if action.is_login() { 2 } else { 8 }) == 0;
                let patience = is_impatient.then(|| pauses[0] + self.pause() + self.pause());
                self.send(process, action, id, pauses, patience);
            }
        }
        sleep(self.pause() * 2).await;
    }

    fn action(&mut self) -> Action {
        let places = [Place::Attribute, Place::Bean, Place::Left, Place::Right];
        match self.dice.u8(..41) {
            0..16 => Action::Write(self.dice.choice(places).unwrap()),
            16..21 => Action::Write(Place::Conversation),
            21..23 => Action::WriteInTask,
            23..26 => Action::Keep(places[self.dice.usize(1..3)]),
            26..29 => Action::Show,
            29..31 => Action::ShowConversation,
            31 => Action::Nothing,
            32 => Action::WriteNan,
            33..37 => Action::Login(places[self.dice.usize(..3)]),
            37 => Action::LoginFirst,
            38 => Action::LoginInTask,
            _ => Action::Logout,
        }
    }

    /// Mostly that which a browser would have, and otherwise one that somebody has kept.
    fn id(&mut self) -> Option<String> {
        let mut ids = self.history.lock().ids();
        match self.dice.u8(..8) {
            0 => self.dice.choice(ids),
            _ => ids.pop(),
        }
    }

    fn send(
        &mut self,
        process: usize,
        action: Action,
        id: Option<String>,
        pauses: [Duration; 2],
        patience: Option<Duration>,
    ) {
        let (mut process, history) = (self.processes[process].clone(), self.history.clone());
        let has_conversation = match action {
            Action::Write(Place::Conversation) | Action::ShowConversation => {
                history.lock().has_conversation(id.as_deref())
            }
            _ => false,
        };

        let token = (history.lock()).begin(Request::new(
            action,
            id.clone(),
            has_conversation,
            &process.line,
        ));
        let order = Order {
            action,
            token,
            pauses,
            glimpses: Arc::clone(&history.lock().glimpses),
        };
        let request = application::request(order, id.as_deref(), has_conversation);

        self.tasks
            .spawn(process.requests.clone().track_future(async move {
                let response =
                    timeout(patience.unwrap_or(3 * LONG), process.app.call(request)).await;
                assert!(response.is_ok() || patience.is_some(), "#{token} hangs");

                let answer = match response {
                    Ok(Ok(response)) if !process.line.lock().is_dead => read(response).await,
                    _ => Answer::None,
                };
                history.lock().end(token, answer);
            }));
    }

    /// The new process serves while the old one finishes, unless it has to be the only one.
    async fn restart(&mut self, process: usize) {
        let new = self.start().await;
        let old = std::mem::replace(&mut self.processes[process], new);

        let stop = async move {
            old.requests.close();
            old.requests.wait().await;
            old.container.shutdown().await;
            old.line.lock().is_dead = true;
        };
        match self.processes.len() {
            1 => stop.await,
            _ => _ = self.tasks.spawn(stop),
        }
    }

    async fn kill(&mut self, process: usize) {
        self.processes[process].line.lock().is_dead = true;
        self.processes[process] = self.start().await;
    }

    /// Lets everything end, and has a new process read what the store has under each id.
    async fn audit(&mut self) {
        self.finish_tasks().await;
        sleep(LONG).await;

        self.failures = 0;
        self.processes = vec![self.start().await];
        self.history.lock().begin_audit();

        let ids = self.history.lock().ids();
        for id in ids {
            for action in [Action::Show, Action::ShowConversation] {
                self.send(0, action, Some(id.clone()), Default::default(), None);
            }
        }
        self.finish_tasks().await;
    }

    async fn finish_tasks(&mut self) {
        while let Some(ended) = self.tasks.join_next().await {
            ended.unwrap();
        }
    }
}

async fn read(response: Response) -> Answer {
    if let Some(error) = Error::of(&response) {
        return Answer::Failure(error.kind());
    }

    let cookie = response.headers().get("set-cookie");
    let id = cookie.and_then(|it| it.to_str().unwrap().split([';', '=']).nth(1));
    let new_id = id.filter(|it| !it.is_empty()).map(str::to_owned);

    let body = axum::body::to_bytes(response.into_body(), usize::MAX).await;
    let sight = serde_json::from_slice(&body.unwrap()).unwrap();
    Answer::Success { new_id, sight }
}

/// Counts the errors that say that the change of a task was not saved.
struct Log(Arc<Mutex<History>>);

impl<S: Subscriber> Layer<S> for Log {
    fn on_event(&self, event: &Event<'_>, _: Context<'_, S>) {
        let source = event.metadata();
        if *source.level() == Level::ERROR && source.target().ends_with("closing") {
            self.0.lock().reported_losses += 1;
        }
    }
}
