//! Shops at the running program.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use ureq::http::Response;
use ureq::{Agent, Body, ResponseExt};

struct Shop {
    child: Child,
    url: String,
    browser: Agent,
}

struct Page {
    query: String,
    text: String,
}

impl Page {
    fn of(mut response: Response<Body>) -> Self {
        Self {
            query: response.get_uri().query().unwrap_or_default().to_owned(),
            text: response.body_mut().read_to_string().unwrap(),
        }
    }

    #[track_caller]
    fn shows(&self, text: &str) -> &Self {
        assert!(self.text.contains(text), "no {text:?} in {}", self.text);
        self
    }
}

impl Shop {
    fn open(folder: &Path, browser: &Agent) -> Self {
        let mut child = Command::new(env!("CARGO_BIN_EXE_orders"))
            .env("PORT", "0")
            .env("ORDERS_DB", folder.join("orders.db"))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();

        let line = BufReader::new(child.stdout.as_mut().unwrap())
            .lines()
            .next();
        let url = line.unwrap().unwrap().replace("Listening on ", "");
        let browser = browser.clone();
        Self {
            child,
            url,
            browser,
        }
    }

    fn get(&self, path: &str) -> Page {
        Page::of(
            self.browser
                .get(format!("{}{path}", self.url))
                .call()
                .unwrap(),
        )
    }

    fn post(&self, path: &str, form: &[(&str, &str)]) -> Page {
        let request = self.browser.post(format!("{}{path}", self.url));
        Page::of(request.send_form(form.iter().copied()).unwrap())
    }

    fn add(&self, tab: &str, product: &str, by: &str) -> Page {
        self.post(
            &format!("/order?{tab}"),
            &[("product", product), ("by", by)],
        )
    }

    fn place(&self, tab: &str) -> Page {
        self.post(&format!("/order/place?{tab}"), &[])
    }
}

impl Drop for Shop {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

#[test]
fn two_tabs_survive_a_restart_and_only_a_committed_order_gets_thanks() {
    let folder = tempfile::tempdir().unwrap();
    let config = Agent::config_builder()
        .proxy(None)
        .http_status_as_error(false);
    let browser = config.build().into();

    let shop = Shop::open(folder.path(), &browser);
    shop.get("/").shows("Your name");
    shop.post("/login", &[("name", "<Ada>")])
        .shows("&lt;Ada&gt;");

    let [first, second] = [(); 2].map(|()| shop.post("/order/begin", &[]).query);
    shop.add(&first, "1", "2").shows("€13.00");
    shop.add(&second, "2", "1");
    shop.add(&second, "4", "4").shows("€104.90");

    drop(shop);
    let shop = Shop::open(folder.path(), &browser);
    (shop.place(&second).shows("only 3 of Silver Needle left")).shows("250 in stock");
    assert!(!shop.get("/").text.contains("Thank you"));

    shop.place(&first)
        .shows("Thank you! Order 1")
        .shows("2 × Assam");
    shop.place(&first).shows("This order was placed");

    shop.post("/logout", &[]).shows("Your name");
    shop.post("/login", &[("name", "Bob")])
        .shows("You have none yet");
    shop.get(&format!("/order?{second}"))
        .shows("That did not work");
}
