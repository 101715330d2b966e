use std::sync::OnceLock;

use kernel::prelude::*;

use crate::*;

#[bean(priority = 10)]
struct HasDomain;

#[bean]
impl EmailRule for HasDomain {
    fn check(&self, email: &str) -> Result<()> {
        ensure!(email.contains('@'), "`{email}` has no domain");
        Ok(())
    }
}

#[bean]
struct NotBlocked {
    #[inject(Setting("accounts.blocked"))]
    blocked: String,
}

#[bean]
impl EmailRule for NotBlocked {
    fn check(&self, email: &str) -> Result<()> {
        ensure!(!email.ends_with(&self.blocked), "`{email}` is blocked");
        Ok(())
    }
}

#[bean(stereotypes(UseCase))]
struct RegistrationImpl {
    #[inject]
    rules: Vec<Shared<dyn EmailRule>>,
    #[inject]
    accounts: Repo<Account>,
    #[inject]
    ids: Shared<Ids>,
    #[inject]
    registered: Event<Registered>,
}

#[bean]
#[async_trait]
impl Registration for RegistrationImpl {
    async fn register(&self, email: &str) -> Result<Account> {
        self.rules.iter().try_for_each(|rule| rule.check(email))?;
        let account = Account {
            id: self.ids.next(),
            email: email.to_owned(),
        };
        self.accounts.save(account.id, account.clone()).await?;
        self.registered.fire(Registered(account.clone()))?;
        Ok(account)
    }
}

#[bean(scope = RequestScoped)]
struct RequestCaller(OnceLock<Account>);

#[bean]
impl Caller for RequestCaller {
    fn account(&self) -> Option<Account> {
        self.0.get().cloned()
    }

    fn sign_in(&self, account: Account) {
        self.0.get_or_init(|| account);
    }
}

#[interceptor(bindings(SignedIn), priority = order::PLATFORM + 100)]
struct Gatekeeper {
    #[inject]
    caller: Arc<dyn Caller>,
}

#[bean]
impl Gatekeeper {
    #[around_invoke]
    async fn check(&self, call: Invocation<'_>) -> Outcome {
        match self.caller.account() {
            Some(_) => call.proceed().await,
            None => Outcome::refuse("sign in first"),
        }
    }
}
