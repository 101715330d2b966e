//! A server, a browser, and beans through which tests watch and steer the handlers.

use std::net::SocketAddr;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use axum::extract::{Request as Incoming, State};
use axum::http::header::{COOKIE, HOST, LOCATION, SET_COOKIE};
use axum::http::{HeaderMap, Request, StatusCode};
use axum::middleware::{self, Next};
use axum::{Router, response::Response};
use cdi::prelude::*;
use cdi_axum::CdiLayer;
use http_body_util::BodyExt;
use hyper_util::rt::TokioIo;
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqliteSynchronous};
use sqlx::{AssertSqlSafe, Connection, PgConnection, SqlitePool};
use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::task::JoinHandle;

/// How long a test waits for something that must happen.
const PATIENCE: Duration = Duration::from_secs(60);

pub(crate) async fn eventually(condition: impl AsyncFn() -> bool) {
    let deadline = std::time::Instant::now() + PATIENCE;
    while !condition().await {
        assert!(std::time::Instant::now() < deadline, "it has not come true");
        tokio::time::sleep(Duration::from_millis(5)).await;
    }
}

pub(crate) async fn open_sqlite(file: &Path) -> SqlitePool {
    let options = SqliteConnectOptions::new()
        .filename(file)
        .create_if_missing(true)
        .journal_mode(SqliteJournalMode::Wal)
        .synchronous(SqliteSynchronous::Off);
    SqlitePool::connect_with(options).await.unwrap()
}

/// The URL of a new database, on the server that `CDI_TEST_POSTGRES` names without a database.
pub(crate) async fn new_postgres() -> String {
    let server = std::env::var("CDI_TEST_POSTGRES").expect("`.ci/postgres` sets this");
    let name = format!("test_{}", fastrand::u64(..));

    let mut connection = PgConnection::connect(&server).await.unwrap();
    let create = sqlx::raw_sql(AssertSqlSafe(format!("CREATE DATABASE {name}")));
    create.execute(&mut connection).await.unwrap();
    format!("{server}/{name}")
}

#[bean(scope = Singleton)]
pub(crate) struct Journal {
    lines: Mutex<Vec<String>>,
}

impl Journal {
    pub(crate) fn note(&self, line: impl Into<String>) {
        self.lines.lock().unwrap().push(line.into());
    }

    pub(crate) fn lines(&self) -> Vec<String> {
        self.lines.lock().unwrap().clone()
    }

    pub(crate) fn count(&self, line: &str) -> usize {
        self.lines().iter().filter(|it| *it == line).count()
    }

    pub(crate) async fn wait_for(&self, line: &str, times: usize) {
        let waiting = async {
            while self.count(line) < times {
                tokio::time::sleep(Duration::from_millis(5)).await;
            }
        };
        let waited = tokio::time::timeout(PATIENCE, waiting).await;
        assert!(
            waited.is_ok(),
            "no {times} of {line:?} in {:?}",
            self.lines()
        );
    }
}

/// Holds requests until the test lets them go on. Each notes `waiting`.
#[bean(scope = Singleton)]
pub(crate) struct Gate {
    #[inject]
    journal: Arc<Journal>,
    #[init(Semaphore::new(0))]
    closed: Semaphore,
}

impl Gate {
    pub(crate) async fn pass(&self) {
        self.journal.note("waiting");
        _ = self.closed.acquire().await;
    }

    pub(crate) fn open(&self) {
        self.closed.close();
    }
}

pub(crate) fn builder(module: &str) -> cdi::Builder {
    Container::builder().scan(module_path!()).scan(module)
}

pub(crate) async fn boot(module: &str) -> Container {
    builder(module).boot().await.unwrap()
}

pub(crate) struct Server {
    pub(crate) address: SocketAddr,
    pub(crate) container: Container,
    pub(crate) journal: Arc<Journal>,
    pub(crate) gate: Arc<Gate>,
    traffic: Arc<Traffic>,
}

#[derive(Default)]
struct Traffic {
    arrivals: AtomicUsize,
    /// Each request under way has a clone.
    open: Arc<()>,
}

async fn count(State(traffic): State<Arc<Traffic>>, request: Incoming, next: Next) -> Response {
    let _open = Arc::clone(&traffic.open);
    traffic.arrivals.fetch_add(1, SeqCst);
    next.run(request).await
}

impl Server {
    pub(crate) async fn start(container: Container, routes: Router, layer: CdiLayer) -> Self {
        Self::serve(container, routes.layer(layer)).await
    }

    pub(crate) async fn serve(container: Container, app: Router) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let address = listener.local_addr().unwrap();
        let traffic = Arc::default();
        let app = app.layer(middleware::from_fn_with_state(Arc::clone(&traffic), count));
        tokio::spawn(axum::serve(listener, app).into_future());

        Self {
            address,
            journal: container.get().unwrap(),
            gate: container.get().unwrap(),
            container,
            traffic,
        }
    }

    /// How many requests have reached it.
    pub(crate) fn arrivals(&self) -> usize {
        self.traffic.arrivals.load(SeqCst)
    }

    /// Closes the connection of its only request, and waits until it has noticed.
    pub(crate) async fn disconnect(&self, stream: TcpStream) {
        drop(stream);
        eventually(async || Arc::strong_count(&self.traffic.open) == 1).await;
    }

    pub(crate) fn browser(&self) -> Browser {
        Browser::new(self.address)
    }
}

/// A client that keeps one cookie.
#[derive(Clone)]
pub(crate) struct Browser {
    pub(crate) address: SocketAddr,
    pub(crate) cookie: Option<String>,
}

#[derive(Debug)]
pub(crate) struct Reply {
    pub(crate) status: StatusCode,
    pub(crate) text: String,
    headers: HeaderMap,
}

impl Reply {
    pub(crate) fn set_cookie(&self) -> Option<&str> {
        Some(self.headers.get(SET_COOKIE)?.to_str().unwrap())
    }

    pub(crate) fn location(&self) -> &str {
        self.headers[LOCATION].to_str().unwrap()
    }
}

impl Browser {
    pub(crate) fn new(address: SocketAddr) -> Self {
        let cookie = None;
        Self { address, cookie }
    }

    /// The same cookie, sent to another server.
    pub(crate) fn at(&self, address: SocketAddr) -> Self {
        let cookie = self.cookie.clone();
        Self { address, cookie }
    }

    pub(crate) async fn try_get(&mut self, path: &str) -> hyper::Result<Reply> {
        let stream = TcpStream::connect(self.address).await.unwrap();
        let (mut sender, connection) =
            hyper::client::conn::http1::handshake(TokioIo::new(stream)).await?;
        tokio::spawn(connection);

        let mut request = Request::get(path).header(HOST, self.address.to_string());
        if let Some(cookie) = &self.cookie {
            request = request.header(COOKIE, cookie.as_bytes());
        }
        let response = sender.send_request(request.body(String::new()).unwrap());
        let response = tokio::time::timeout(PATIENCE, response).await.unwrap()?;

        let (head, body) = response.into_parts();
        let reply = Reply {
            status: head.status,
            text: String::from_utf8(body.collect().await?.to_bytes().into()).unwrap(),
            headers: head.headers,
        };
        if let Some(cookie) = reply.set_cookie() {
            let pair = cookie.split(';').next().filter(|it| !it.ends_with('='));
            self.cookie = pair.map(str::to_owned);
        }
        Ok(reply)
    }

    pub(crate) async fn get(&mut self, path: &str) -> Reply {
        self.try_get(path).await.unwrap()
    }

    /// The body of a reply that must have status 200.
    pub(crate) async fn text(&mut self, path: &str) -> String {
        let reply = self.get(path).await;
        assert_eq!(reply.status, 200, "{path}: {reply:?}");
        reply.text
    }

    /// Sends a request while the test goes on.
    pub(crate) fn start(&self, path: &str) -> JoinHandle<Reply> {
        let (mut tab, path) = (self.clone(), path.to_owned());
        tokio::spawn(async move { tab.get(&path).await })
    }

    /// Sends a request and reads no reply. To drop the stream is to disconnect.
    pub(crate) async fn send(&self, path: &str) -> TcpStream {
        let cookie = self.cookie.as_deref().unwrap_or_default();
        let request = format!("GET {path} HTTP/1.1\r\nhost: test\r\ncookie: {cookie}\r\n\r\n");

        let mut stream = TcpStream::connect(self.address).await.unwrap();
        stream.write_all(request.as_bytes()).await.unwrap();
        stream
    }
}
