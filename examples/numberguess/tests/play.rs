//! Plays against the running program.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use ureq::Agent;

struct Server {
    child: Child,
    url: String,
}

impl Server {
    fn start() -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_numberguess"));
        let mut child = command
            .env("PORT", "0")
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();

        let line = BufReader::new(child.stdout.as_mut().unwrap())
            .lines()
            .next();
        let url = line.unwrap().unwrap().replace("Listening on ", "");
        Self { child, url }
    }

    fn guess(&self, player: &Agent, guess: &str) -> String {
        let reply = player.post(&self.url).send_form([("guess", guess)]);
        reply.unwrap().body_mut().read_to_string().unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

fn player() -> Agent {
    let config = Agent::config_builder()
        .proxy(None)
        .http_status_as_error(false);
    config.build().into()
}

#[test]
fn halving_wins_and_leaves_another_players_game_alone() {
    let (server, ada, bob) = (Server::start(), player(), player());
    let (mut lowest, mut highest) = (1, 100);

    let has_won = (0..7).any(|_| {
        let middle = (lowest + highest) / 2;
        let page = server.guess(&ada, &middle.to_string());
        if page.contains("is too low") {
            lowest = middle + 1;
        } else {
            highest = middle - 1;
        }
        page.contains(&format!("Yes, it is {middle}!"))
    });
    assert!(has_won);

    let page = server.guess(&bob, "<b>");
    assert!(page.contains("“&lt;b&gt;” is not a number from 1 to 100"));
    assert!(page.contains("You have 10 guesses."));
}
