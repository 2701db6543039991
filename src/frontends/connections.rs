//! Accepting connections, each on a thread of its own and under a deadline.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use crate::{Error, Result};

/// How long a closing connection waits for the client to take the answer and hang up.
const LINGER: Duration = Duration::from_secs(1);

pub(crate) fn bind(host: &str, port: u16) -> Result<TcpListener> {
    TcpListener::bind((host, port)).map_err(|source| Error::io(format_args!("{host}:{port}"), source))
}

/// Serves for ever. A client past `max_connections` is sent `refusal` and no more.
pub(crate) fn accept_all(
    listener: &TcpListener,
    max_connections: usize,
    refusal: &[u8],
    converse: impl Fn(&mut Connection) + Sync,
) {
    let open = AtomicUsize::new(0);
    thread::scope(|scope| {
        for stream in listener.incoming() {
            let Ok(stream) = stream else {
                // Out of file descriptors, most likely: give some connections the time to end.
                thread::sleep(Duration::from_millis(20));
                continue;
            };
            let slot = Slot::take(&open);
            if slot.number > max_connections {
                refuse(stream, refusal);
                continue;
            }
            let converse = &converse;
            // If the system has no thread to give, the connection is dropped.
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                let _slot = slot;
                let _ = stream.set_nodelay(true);
                let mut connection = Connection { stream, deadline: Instant::now() };
                converse(&mut connection);
                connection.close();
            });
        }
    });
}

/// Never waits, since it runs on the thread that accepts everyone.
fn refuse(mut stream: TcpStream, refusal: &[u8]) {
    if stream.set_nonblocking(true).is_ok() {
        let _ = stream.read(&mut [0; 8192]);
        let _ = stream.write_all(refusal);
        let _ = stream.shutdown(Shutdown::Write);
    }
}

/// A place among the open connections, given back when dropped.
struct Slot<'a> {
    open: &'a AtomicUsize,
    number: usize,
}

impl<'a> Slot<'a> {
    fn take(open: &'a AtomicUsize) -> Self {
        Self { open, number: open.fetch_add(1, Ordering::Relaxed) + 1 }
    }
}

impl Drop for Slot<'_> {
    fn drop(&mut self) {
        self.open.fetch_sub(1, Ordering::Relaxed);
    }
}

/// A stream whose reads and writes share one deadline, so that a trickle of bytes cannot keep it open.
pub(crate) struct Connection {
    stream: TcpStream,
    deadline: Instant,
}

impl Connection {
    /// Sets the time for all that follows, until the next call.
    pub fn allow(&mut self, time: Duration) {
        self.deadline = Instant::now() + time.min(Duration::from_secs(u32::MAX.into()));
    }

    pub fn peer(&self) -> String {
        self.stream.peer_addr().map(|address| address.ip().to_string()).unwrap_or_default()
    }

    fn time_left(&self) -> io::Result<Duration> {
        let left = self.deadline.saturating_duration_since(Instant::now());
        if left.is_zero() { Err(io::ErrorKind::TimedOut.into()) } else { Ok(left) }
    }

    /// Closing with unread input resets the connection, which can cost the client its answer.
    fn close(mut self) {
        let _ = self.stream.shutdown(Shutdown::Write);
        self.allow(LINGER);
        let _ = io::copy(&mut self, &mut io::sink());
    }
}

pub(crate) fn is_timeout(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::TimedOut | io::ErrorKind::WouldBlock)
}

impl Read for Connection {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stream.set_read_timeout(Some(self.time_left()?))?;
        self.stream.read(buffer)
    }
}

impl Write for Connection {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream.set_write_timeout(Some(self.time_left()?))?;
        self.stream.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
