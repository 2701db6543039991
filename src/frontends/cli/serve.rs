//! `ontleed serve`

use std::num::NonZeroUsize;
use std::time::Duration;

use super::arguments::{ParserArgs, Timeout};
use crate::dutch::tokenizer::Tokenizer;
use crate::frontends::connections::bind;
use crate::frontends::server::{Access, Limits, Server, parse_origin};
use crate::{Error, Result};

/// The time for a sentence if `--timeout` is not given. A thread cannot be taken back from a sentence.
const SENTENCE_TIME: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
pub(super) struct Args {
    /// The port; 0 takes a free one
    #[arg(long, default_value_t = 8080, value_name = "N")]
    port: u16,
    /// The address to listen on. Anyone who can reach it can use the server
    #[arg(long, default_value = "127.0.0.1", value_name = "ADDRESS")]
    host: String,
    /// On loopback, also answer requests for this host name, as a reverse proxy passes them on
    #[arg(long, value_name = "NAME")]
    allow_host: Vec<String>,
    /// Let web pages of this origin, such as https://example.org, read the answers; * is any origin
    #[arg(long, value_name = "ORIGIN", value_parser = parse_origin)]
    cors_origin: Vec<String>,
    /// The largest request body
    #[arg(long, default_value_t = 1 << 18, value_name = "BYTES")]
    max_body: usize,
    /// Connections open at one time
    #[arg(long, default_value = "256", value_name = "N")]
    max_connections: NonZeroUsize,
    /// Time for a client to send its request, to take the answer, or to stay idle
    #[arg(long, default_value = "10s", value_name = "TIME")]
    client_timeout: Timeout,
    /// Time for parsing all sentences of a request
    #[arg(long, default_value = "60s", value_name = "TIME")]
    request_timeout: Timeout,
    #[command(flatten)]
    parser: ParserArgs,
}

pub(super) fn run(args: Args) -> Result<()> {
    let limits = Limits {
        body_bytes: args.max_body,
        connections: args.max_connections.get(),
        client_time: args.client_timeout.0.unwrap_or(Duration::MAX),
        request_time: args.request_timeout.0.unwrap_or(Duration::MAX),
    };
    let mut options = args.parser.options();
    options.timeout = args.parser.timeout.map_or(Some(SENTENCE_TIME), |timeout| timeout.0);
    let mut server = Server::new(options, Tokenizer::default(), args.parser.jobs(), limits)?;
    let hosts = args.allow_host.into_iter().chain([args.host.clone()]).collect();
    server.access = Access { hosts, origins: args.cors_origin };
    let listener = bind(&args.host, args.port)?;
    let address = listener.local_addr().map_err(|source| Error::io(&args.host, source))?;
    super::print(&format!("listening on http://{address}/\n"))?;
    server.run(&listener);
    Ok(())
}
