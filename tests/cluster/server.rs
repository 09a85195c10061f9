//! A small HTTP server on the loopback address.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::{Arc, LazyLock, Mutex};

use serde_json::{Value, json};
use tantivy_linky::Settings;
use tantivy_linky::opensearch::Translator;

static MAPPING: LazyLock<Value> =
    LazyLock::new(|| Translator::new(Settings::default()).unwrap().mapping());

#[derive(Clone, Default)]
pub struct Request {
    /// The request line and the headers.
    pub head: String,
    pub body: String,
}

/// A status and a body. `None` keeps silent until the client leaves.
pub type Reply = Option<(u16, String)>;

pub struct Server {
    pub host: String,
    pub requests: Arc<Mutex<Vec<Request>>>,
}

impl Server {
    pub fn start(
        tls: Option<Arc<rustls::ServerConfig>>,
        answer: impl Fn(&Request) -> Reply + Send + Sync + 'static,
    ) -> Server {
        LazyLock::force(&MAPPING);
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server =
            Server { host: listener.local_addr().unwrap().to_string(), requests: Arc::default() };
        let requests = server.requests.clone();
        let answer = Arc::new(move |request: &Request| {
            requests.lock().unwrap().push(request.clone());
            answer(request)
        });
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let (tls, answer) = (tls.clone(), answer.clone());
                std::thread::spawn(move || match tls.map(rustls::ServerConnection::new) {
                    Some(tls) => serve(rustls::StreamOwned::new(tls.unwrap(), stream), &*answer),
                    None => serve(stream, &*answer),
                });
            }
        });
        server
    }
}

fn serve(stream: impl Read + Write, answer: &dyn Fn(&Request) -> Reply) -> io::Result<()> {
    let mut stream = BufReader::new(stream);
    loop {
        let mut request = Request::default();
        while !request.head.ends_with("\r\n\r\n") {
            if stream.read_line(&mut request.head)? == 0 {
                return Ok(());
            }
        }
        let length = request.head.lines().find_map(|line| line.strip_prefix("content-length: "));
        let length = length.map_or(0, |it| it.parse().unwrap());
        stream.by_ref().take(length).read_to_string(&mut request.body)?;
        if let Some((status, body)) = answer(&request) {
            let reply =
                format!("HTTP/1.1 {status} X\r\ncontent-length: {}\r\n\r\n{body}", body.len());
            stream.get_mut().write_all(reply.as_bytes())?;
            stream.get_mut().flush()?;
        }
    }
}

/// What a sound cluster answers for an index without documents.
pub fn healthy(request: &Request) -> Reply {
    let shards = json!({"total": 1, "successful": 1});
    let reply: Value = if request.head.contains("/_mapping") {
        json!({"ix": {"mappings": MAPPING["mappings"]}})
    } else if request.head.contains("/_bulk") {
        json!({"items": vec![json!({"update": {"status": 201}}); request.body.lines().count() / 2]})
    } else if request.head.contains("/_msearch") {
        let reply = json!({"_shards": shards, "hits": {"total": {"value": 0, "relation": "eq"}, "hits": []}});
        json!({"responses": vec![reply; request.body.lines().count() / 2]})
    } else {
        json!({"_shards": shards, "count": 0})
    };
    Some((200, reply.to_string()))
}
