//! The process that started the server. If that crashes, a child of it may keep our stdin open.

use std::time::Duration;

use sysinfo::{Pid, ProcessRefreshKind, ProcessStatus, ProcessesToUpdate, System};
use tower_lsp::jsonrpc::Request;

const INTERVAL: Duration = Duration::from_secs(1);

pub(super) struct Parent {
    id: Pid,
    system: System,
}

impl Parent {
    /// The one that an `initialize` names. There is none if it cannot be seen from here, as when
    /// the server runs in a container.
    pub(super) fn named_in(call: &Request) -> Option<Self> {
        let params = call.params().filter(|_| call.method() == "initialize")?;
        let mut parent = Self {
            id: Pid::from_u32(params["processId"].as_u64()?.try_into().ok()?),
            system: System::new().ok()?,
        };
        parent.is_alive().then_some(parent)
    }

    pub(super) async fn wait_for_its_end(mut self) {
        while self.is_alive() {
            tokio::time::sleep(INTERVAL).await;
        }
    }

    fn is_alive(&mut self) -> bool {
        let only_it = ProcessesToUpdate::Some(&[self.id]);
        let nothing_more = ProcessRefreshKind::nothing().without_tasks();
        self.system
            .refresh_processes_specifics(only_it, true, nothing_more);

        let process = self.system.process(self.id);
        process.is_some_and(|it| it.status() != ProcessStatus::Zombie)
    }
}
