//! A client that does less for each request than any server, so that the server sets the pace.

use std::io::{self, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::{Duration, Instant};

const CONNECTIONS: usize = 32;
const REQUESTS_PER_CONNECTION: usize = 200;
const REQUEST: &[u8] = b"GET / HTTP/1.1\r\nhost: localhost\r\naccept: */*\r\n\r\n";

pub struct Client {
    connections: Vec<TcpStream>,
    body: &'static str,
}

impl Client {
    /// `body` is what each response must have.
    pub fn connect(address: SocketAddr, body: &'static str) -> io::Result<Self> {
        let connect = |_| {
            let stream = TcpStream::connect(address)?;
            stream.set_nodelay(true)?;
            stream.set_read_timeout(Some(Duration::from_secs(10)))?;
            Ok(stream)
        };
        let connections = (0..CONNECTIONS).map(connect).collect::<io::Result<_>>()?;
        Ok(Self { connections, body })
    }

    /// Keeps one request under way on each connection, for a fixed number of them.
    pub fn requests_per_second(&mut self) -> io::Result<f64> {
        let started = Instant::now();
        for stream in &mut self.connections {
            stream.write_all(REQUEST)?;
        }

        for left in (0..REQUESTS_PER_CONNECTION).rev() {
            for stream in &mut self.connections {
                read_response(stream, self.body)?;
                if left > 0 {
                    stream.write_all(REQUEST)?;
                }
            }
        }
        Ok((CONNECTIONS * REQUESTS_PER_CONNECTION) as f64 / started.elapsed().as_secs_f64())
    }
}

fn read_response(stream: &mut TcpStream, body: &str) -> io::Result<()> {
    let (mut buffer, mut length) = ([0; 512], 0);
    loop {
        let count = stream.read(&mut buffer[length..])?;
        length += count;

        let response = &buffer[..length];
        if count == 0 || !response.starts_with(b"HTTP/1.1 200") {
            let shown = String::from_utf8_lossy(response);
            return Err(io::Error::other(format!("unexpected response: {shown}")));
        }
        if response.ends_with(body.as_bytes()) {
            return Ok(());
        }
    }
}
