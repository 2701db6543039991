//! The HTTP server and its page, on plain threads: one for each connection and a fixed pool that parses.

mod body;
mod http;
mod routes;
#[cfg(test)]
mod tests;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::OnceLock;
use std::time::Duration;

use crate::frontends::connections::{Connection, accept_all};
use crate::frontends::pool::Pool;
use http::{Request, Response};

use crate::Result;
use crate::dutch::tokenizer::Tokenizer;
use crate::parser::Options;

#[derive(Clone, Debug)]
pub(crate) struct Limits {
    pub body_bytes: usize,
    pub connections: usize,
    /// For a request to arrive, for its answer to be taken, and for an idle connection.
    pub client_time: Duration,
    /// For parsing all sentences of a request.
    pub request_time: Duration,
}

pub(crate) struct Server {
    limits: Limits,
    options: Options,
    tokenizer: Tokenizer,
    pool: Pool,
    /// Keeping readings and derivations takes time, so the page has a parser of its own, made on first use.
    explaining_pool: OnceLock<Result<Pool>>,
}

impl Server {
    pub fn new(options: Options, tokenizer: Tokenizer, threads: usize, limits: Limits) -> Result<Self> {
        let pool = Pool::start(&options, threads)?;
        Ok(Self { limits, options, tokenizer, pool, explaining_pool: OnceLock::new() })
    }

    /// Serves until the process is stopped.
    pub fn run(&self, listener: &TcpListener) {
        let refusal = Response::error(http::UNAVAILABLE, "too many connections").to_bytes(false, true);
        accept_all(listener, self.limits.connections, &refusal, |connection| self.converse(connection));
    }

    fn converse(&self, connection: &mut Connection) {
        let mut stream = BufReader::new(connection);
        loop {
            stream.get_mut().allow(self.limits.client_time);
            if !stream.fill_buf().is_ok_and(|waiting| !waiting.is_empty()) {
                return;
            }
            stream.get_mut().allow(self.limits.client_time);
            let (answer, keep_alive) = match self.receive(&mut stream) {
                Ok((request, body)) => {
                    let response = self.respond(&request, body).unwrap_or_else(|error| error);
                    (response.to_bytes(request.keep_alive, request.method != "HEAD"), request.keep_alive)
                }
                Err(error) => (error.to_bytes(false, true), false),
            };
            stream.get_mut().allow(self.limits.client_time);
            if stream.get_mut().write_all(&answer).is_err() || !keep_alive {
                return;
            }
        }
    }

    fn receive(
        &self,
        stream: &mut BufReader<&mut Connection>,
    ) -> std::result::Result<(Request, Vec<u8>), Response> {
        let request = Request::read(stream)?;
        if request.content_length > self.limits.body_bytes {
            let message = format!("the text exceeds {} bytes; send it in parts", self.limits.body_bytes);
            return Err(Response::error(http::CONTENT_TOO_LARGE, message));
        }
        if request.expects_continue {
            stream.get_mut().write_all(b"HTTP/1.1 100 Continue\r\n\r\n").map_err(Response::unreadable)?;
        }
        let mut body = vec![0; request.content_length];
        stream.read_exact(&mut body).map_err(Response::unreadable)?;
        Ok((request, body))
    }
}
