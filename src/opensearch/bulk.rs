//! Analyses documents on all cores, and sends them in bulk requests.
//!
//! An id always goes to the same thread, so the changes of one document arrive in their order.
//! Each change is either acknowledged by the cluster or listed among the failures.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;

use foldhash::quality::FixedState;
use serde_json::{Value, json};

use super::client::Client;
use super::http::backoff;
use super::mapping;
use super::reply::{Fault, items};
use crate::{Document, LinkyTokenizer};

/// With their terms, so many bytes of text make a request of 3 or 4 MB.
const BATCH_BYTES: usize = 1 << 20;
const BATCH_CHANGES: usize = 4096;
const MAX_ID_BYTES: usize = 512;

/// For each id its last change: a document with the JSON of its own fields, or none to delete it.
type Batch = BTreeMap<String, Option<(Document, Value)>>;
/// Ids, each with the reason why its change was not made.
pub type Failures = Vec<(String, String)>;

pub struct Bulk {
    lanes: Vec<Lane>,
    /// What made a whole request fail. Nothing is sent after that.
    breakdown: Arc<OnceLock<Fault>>,
}

struct Lane {
    batch: Batch,
    bytes: usize,
    queue: SyncSender<Batch>,
    thread: JoinHandle<Failures>,
}

impl Bulk {
    pub fn new(client: &Arc<Client>, tokenizer: &LinkyTokenizer) -> Bulk {
        let breakdown = Arc::new(OnceLock::new());
        let lane = |_| {
            let ((queue, batches), mut tokenizer) = (sync_channel(1), tokenizer.clone());
            let mut sender = Sender {
                client: client.clone(),
                breakdown: breakdown.clone(),
                failures: Vec::new(),
            };
            let thread = std::thread::spawn(move || {
                batches.iter().for_each(|batch| sender.write(&mut tokenizer, batch));
                sender.failures
            });
            Lane { batch: Batch::new(), bytes: 0, queue, thread }
        };
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Bulk { lanes: (0..cores.max(2)).map(lane).collect(), breakdown }
    }

    /// Returns false once a whole request has failed.
    pub fn push(&mut self, id: String, document: Option<(Document, Value)>) -> bool {
        let place = FixedState::default().hash_one(&id) as usize % self.lanes.len();
        let lane = &mut self.lanes[place];
        let texts = document.iter().flat_map(|(it, _)| it.title.iter().chain([&it.text]));
        lane.bytes += id.len() + texts.map(String::len).sum::<usize>();
        lane.batch.insert(id, document);
        if lane.bytes >= BATCH_BYTES || lane.batch.len() >= BATCH_CHANGES {
            lane.flush();
        }
        self.breakdown.get().is_none()
    }

    /// Sends the rest, and waits for all answers.
    pub fn finish(mut self) -> Failures {
        self.lanes.iter_mut().for_each(Lane::flush);
        let threads = Vec::from_iter(self.lanes.into_iter().map(|lane| lane.thread));
        let join = |it: JoinHandle<_>| it.join().unwrap_or_else(|it| std::panic::resume_unwind(it));
        threads.into_iter().flat_map(join).collect()
    }
}

impl Lane {
    fn flush(&mut self) {
        self.bytes = 0;
        // Only a thread that has panicked is gone, and joining it shows that.
        _ = self.queue.send(std::mem::take(&mut self.batch));
    }
}

struct Sender {
    client: Arc<Client>,
    breakdown: Arc<OnceLock<Fault>>,
    failures: Failures,
}

/// An id, and its lines of a request.
type Action = (String, String);

impl Sender {
    fn write(&mut self, tokenizer: &mut LinkyTokenizer, batch: Batch) {
        let mut actions = Vec::with_capacity(batch.len());
        for (id, document) in batch {
            let lines = match document {
                // The cluster would refuse the whole request for it.
                Some(_) if id.len() > MAX_ID_BYTES => {
                    self.failures.push((id, format!("an id has at most {MAX_ID_BYTES} bytes")));
                    continue;
                }
                None if id.len() > MAX_ID_BYTES => continue,
                // An update keeps the fields that others have added.
                Some((document, own)) => format!(
                    "{}\n{}\n",
                    json!({"update": {"_id": id, "retry_on_conflict": 8}}),
                    json!({"doc": mapping::write(tokenizer, &document, own), "doc_as_upsert": true})
                ),
                None => format!("{}\n", json!({"delete": {"_id": id}})),
            };
            actions.push((id, lines));
        }
        self.send(actions);
    }

    fn send(&mut self, mut actions: Vec<Action>) {
        let client = self.client.clone();
        let (http, timeout) = (&client.http, client.http.writing_patience());
        // The cluster is to give up on a missing shard, and say so, before we give up on it.
        let path = format!(
            "_bulk?timeout={}ms&filter_path=items.*.status%2Citems.*.error",
            timeout.as_millis() / 2
        );
        let mut wait = backoff(timeout, 1);
        while !actions.is_empty() {
            if let Some(fault) = self.breakdown.get().cloned() {
                return self.fail(actions, &fault);
            }
            let body = String::from_iter(actions.iter().map(|(_, lines)| &**lines));
            let reply = match http.send("POST", &path, &body) {
                Ok(reply) if items(&reply["items"]).len() == actions.len() => reply,
                Err(Fault { status: Some(413), .. }) if actions.len() > 1 => {
                    let second = actions.split_off(actions.len() / 2);
                    self.send(actions);
                    return self.send(second);
                }
                Err(fault @ Fault { status: Some(413), .. }) => return self.fail(actions, &fault),
                other => {
                    let short = || Fault::new(200, "the reply does not answer for each document");
                    _ = self.breakdown.set(other.err().unwrap_or_else(short));
                    continue;
                }
            };
            let mut passing = None;
            for (action, item) in
                std::mem::take(&mut actions).into_iter().zip(items(&reply["items"]))
            {
                // The key is the action, or `index` if a pipeline has refused an update.
                let fault = item.as_object().and_then(|it| it.values().find_map(Fault::of));
                match fault.map(|fault| http.scrub(fault)) {
                    Some(fault) if fault.may_pass() => {
                        passing = Some(fault);
                        actions.push(action);
                    }
                    Some(fault) => self.failures.push((action.0, fault.cause)),
                    None => {}
                }
            }
            if let Some(fault) = passing.filter(|_| !wait()) {
                _ = self.breakdown.set(fault);
            }
        }
    }

    fn fail(&mut self, actions: Vec<Action>, fault: &Fault) {
        self.failures.extend(actions.into_iter().map(|(id, _)| (id, fault.cause.clone())));
    }
}
