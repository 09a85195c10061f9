//! Tells a whole answer of the cluster from one that only has the status 200.

use serde_json::Value;

use crate::Error;

/// Why a request, or a part of one, failed.
#[derive(Clone, Debug)]
pub struct Fault {
    /// `None` if there was no answer.
    pub status: Option<u16>,
    pub cause: String,
}

impl Fault {
    pub fn new(status: u16, cause: impl Into<String>) -> Fault {
        Fault { status: Some(status), cause: cause.into() }
    }

    pub fn strange() -> Fault {
        Fault::new(200, "the reply is not one of OpenSearch's")
    }

    /// That of an object with an `error`, and perhaps with its `status`.
    pub fn of(reply: &Value) -> Option<Fault> {
        let status = reply["status"].as_u64().and_then(|it| it.try_into().ok());
        Some(Fault::new(status.unwrap_or(500), describe(reply.get("error")?)))
    }

    pub fn at(self, url: &str) -> Error {
        Error::Cluster { url: url.to_owned(), status: self.status, cause: self.cause }
    }
}

/// An error, and the last of its causes.
fn describe(error: &Value) -> String {
    let line = |it: &Value| match (it["type"].as_str(), it["reason"].as_str()) {
        (Some(kind), Some(reason)) => format!("{kind}: {reason}"),
        (kind, _) => kind.or(it.as_str()).map_or_else(|| it.to_string(), str::to_owned),
    };
    let causes = std::iter::successors(Some(error), |it| {
        it.pointer("/failed_shards/0/reason").or(it.get("caused_by"))
    });
    match causes.skip(1).last() {
        Some(cause) => format!("{} ({})", line(error), line(cause)),
        None => line(error),
    }
}

/// Refuses an error, and an answer that lacks some shards. A shard without a live copy is not
/// counted as failed, but neither as successful.
pub fn check(reply: &Value) -> Result<(), Fault> {
    Fault::of(reply).map_or(Ok(()), Err)?;
    let [total, answered] = ["total", "successful"].map(|it| count(&reply["_shards"][it]));
    if answered < total {
        let failure = reply.pointer("/_shards/failures/0/reason");
        let why = failure.map_or("the others have no live copy".into(), describe);
        return Err(Fault::new(503, format!("only {answered} of {total} shards answered: {why}")));
    } else if reply["timed_out"] == true {
        return Err(Fault::new(
            504,
            "the search timed out in the cluster, with a part of its hits",
        ));
    }
    items(&reply["responses"]).iter().try_for_each(check)
}

pub fn count(number: &Value) -> u64 {
    number.as_u64().unwrap_or(0)
}

pub fn total(reply: &Value) -> u64 {
    count(&reply["hits"]["total"]["value"])
}

pub fn hits(reply: &Value) -> &[Value] {
    items(&reply["hits"]["hits"])
}

pub fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}
