//! `jueju lsp`: the language server. It translates between the protocol and [`jueju_frontend::ide`].
//!
//! It is a plain loop: a message is read and answered, and whenever none is waiting, what has changed is checked.

mod diagnostics;
mod positions;
mod requests;
mod workspace;

use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use self::requests::{Refusal, TOKEN_TYPES};
use self::workspace::Workspace;
use crate::failure::{Failure, Outcome};

pub fn serve() -> Outcome {
    let (connection, threads) = Connection::stdio();
    let broken = |error: &dyn std::fmt::Display| {
        Failure::WrongCall(say!(
            "与编辑器的连接出错：{error}",
            "the connection to the editor failed: {error}"
        ))
    };
    let (id, _) = connection.initialize_start().map_err(|error| broken(&error))?;
    connection.initialize_finish(id, introduction()).map_err(|error| broken(&error))?;
    let was_shut_down = Server { connection, workspace: Workspace::default(), has_changes: false }.run();
    threads.join().map_err(|error| broken(&error))?;
    // The protocol asks for status 1 after an `exit` that no `shutdown` came before.
    if was_shut_down { Ok(()) } else { Err(Failure::Refused) }
}

fn introduction() -> Value {
    json!({
        "serverInfo": { "name": "jueju", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": { "openClose": true, "change": 2, "save": true },
            "hoverProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "renameProvider": { "prepareProvider": true },
            "documentSymbolProvider": true,
            "workspaceSymbolProvider": true,
            "documentFormattingProvider": true,
            "codeActionProvider": { "codeActionKinds": ["quickfix"] },
            "completionProvider": { "triggerCharacters": ["的", "去", "之", ".", ":"] },
            "semanticTokensProvider": {
                "legend": { "tokenTypes": TOKEN_TYPES.map(|(_, name)| name), "tokenModifiers": ["declaration"] },
                "full": true,
            },
        },
    })
}

struct Server {
    connection: Connection,
    workspace: Workspace,
    /// Whether the diagnostics that the editor shows are out of date.
    has_changes: bool,
}

impl Server {
    /// Serves until the editor leaves, and says whether it asked for a shutdown first.
    fn run(mut self) -> bool {
        let mut is_shut_down = false;
        while let Ok(message) = self.connection.receiver.recv() {
            match message {
                Message::Request(request) if is_shut_down => {
                    self.send(Response::new_err(
                        request.id,
                        ErrorCode::InvalidRequest as i32,
                        "the server is shut down".into(),
                    ));
                }
                Message::Request(request) => {
                    is_shut_down = request.method == "shutdown";
                    self.answer(request);
                }
                Message::Notification(notification) if notification.method == "exit" => break,
                Message::Notification(notification) => self.has_changes |= self.note(&notification).is_some(),
                Message::Response(_) => {}
            }
            if !is_shut_down && self.connection.receiver.is_empty() && std::mem::take(&mut self.has_changes) {
                self.publish_diagnostics();
            }
        }
        is_shut_down
    }

    fn send(&self, message: impl Into<Message>) {
        // If the editor is gone, the loop ends at its next turn.
        self.connection.sender.send(message.into()).ok();
    }

    fn answer(&mut self, Request { id, method, params }: Request) {
        // A fault in the compiler costs one answer, not the editor's session. The panic has been shown on standard error.
        let answer =
            catch_unwind(AssertUnwindSafe(|| requests::answer(&mut self.workspace, &method, &params)));
        self.send(
            match answer.unwrap_or_else(|_| {
                Err(Refusal(ErrorCode::InternalError, say!("编译器内部错误", "internal compiler error")))
            }) {
                Ok(result) => Response::new_ok(id, result),
                Err(Refusal(code, reason)) => Response::new_err(id, code as i32, reason),
            },
        );
    }

    /// Gives nothing if the notification changes nothing.
    fn note(&mut self, Notification { method, params }: &Notification) -> Option<()> {
        let uri = params["textDocument"]["uri"].as_str();
        match method.as_str() {
            "textDocument/didOpen" => self.workspace.open(uri?, params["textDocument"]["text"].as_str()?),
            "textDocument/didChange" => {
                for change in params["contentChanges"].as_array()? {
                    self.workspace.change(uri?, &change["range"], change["text"].as_str()?);
                }
            }
            "textDocument/didClose" => {
                self.workspace.close(uri?);
                self.show(uri?, Vec::new());
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => self.workspace.rescan(),
            _ => return None,
        }
        Some(())
    }

    fn publish_diagnostics(&mut self) {
        for uri in self.workspace.open_documents() {
            let found = catch_unwind(AssertUnwindSafe(|| {
                self.workspace.document(&uri).map(|document| diagnostics::all(&document))
            }));
            self.show(&uri, found.ok().flatten().unwrap_or_default());
        }
    }

    fn show(&self, uri: &str, diagnostics: Vec<Value>) {
        self.send(Notification::new(
            "textDocument/publishDiagnostics".into(),
            json!({ "uri": uri, "diagnostics": diagnostics }),
        ));
    }
}
