//! The life of a server, from `initialize` to `exit`.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use serde_json::{Value, json};

use super::transport::{self, Failure, Message, respond};
use crate::workbench::editing::Client;

pub type Reply = Result<Value, (Failure, String)>;

pub trait Server {
    /// After so long without a message, it is asked to publish again.
    const PATIENCE: Duration = Duration::MAX;

    /// Its capabilities.
    fn offer(&self) -> Value;

    fn take_note(&mut self, method: &str, params: &Value) -> Option<()>;

    fn answer(&mut self, method: &str, params: &Value) -> Reply;

    /// Sends the diagnostics that are due.
    fn publish(&mut self);

    fn shut_down(&mut self) {}
}

/// `start` is also given the editor's settings. Gives whether the client asked for a shutdown before it went.
pub fn run<S: Server>(start: impl Fn(Client, &Value) -> S) -> bool {
    let incoming = transport::incoming();
    let (mut server, mut is_shut_down): (Option<S>, _) = (None, false);
    while let Some(Message { id, method, parameters }) =
        next(&incoming, &mut server).filter(|next| next.method != "exit")
    {
        let refused = |code, reason: &str| Err((code, reason.to_owned()));
        match (id, &mut server) {
            (Some(id), _) if is_shut_down => respond(id, refused(Failure::InvalidRequest, "the server is shut down")),
            (Some(id), None) if method == "initialize" => {
                let started = server
                    .insert(start(Client::new(&parameters["capabilities"]), &parameters["initializationOptions"]));
                let about = json!({ "name": "cocor", "version": env!("CARGO_PKG_VERSION") });
                respond(id, Ok(json!({ "capabilities": started.offer(), "serverInfo": about })));
            }
            (Some(id), None) => respond(id, refused(Failure::NotInitialized, "`initialize` must come first")),
            (Some(id), Some(_)) if method == "initialize" => {
                respond(id, refused(Failure::InvalidRequest, "the server is initialized already"))
            }
            (Some(id), Some(running)) if method == "shutdown" => {
                running.shut_down();
                (server, is_shut_down) = (None, true);
                respond(id, Ok(Value::Null));
            }
            (Some(id), Some(server)) => respond(id, server.answer(&method, &parameters)),
            (None, Some(server)) => _ = server.take_note(&method, &parameters),
            (None, None) => {}
        }
    }
    is_shut_down
}

/// While keystrokes are waiting, their diagnostics would be out of date before they were seen.
fn next<S: Server>(incoming: &Receiver<Message>, server: &mut Option<S>) -> Option<Message> {
    incoming.try_recv().ok().or_else(|| {
        loop {
            server.iter_mut().for_each(S::publish);
            match incoming.recv_timeout(S::PATIENCE) {
                Err(RecvTimeoutError::Timeout) => {}
                next => return next.ok(),
            }
        }
    })
}

pub fn unknown(method: &str) -> (Failure, String) {
    (Failure::MethodNotFound, format!("cocor does not offer {method}"))
}

pub fn not_open() -> (Failure, String) {
    (Failure::InvalidParams, "this document is not open".into())
}

/// A fault of cocor's own ends only the request that brings it out.
pub fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, (Failure, String)> {
    catch_unwind(AssertUnwindSafe(work))
        .map_err(|_| (Failure::Internal, "cocor has failed, by a fault of its own".into()))
}
