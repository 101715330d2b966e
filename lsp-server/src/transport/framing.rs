//! The base protocol: a `Content-Length` header, an empty line, and that many bytes of JSON.

use std::io::{self, BufRead, ErrorKind, Read, Write};

const LONGEST_HEADER: u64 = 4096;

/// The body of the next message, or nothing at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let Some(length) = read_headers(input)? else {
        return Ok(None);
    };

    // The buffer grows with what arrives, so a wrong length allocates nothing.
    let mut body = Vec::new();
    let received = input.take(length).read_to_end(&mut body)?;
    Ok((received as u64 == length).then_some(body))
}

fn read_headers(input: &mut impl BufRead) -> io::Result<Option<u64>> {
    let mut length = None;
    loop {
        let mut line = String::new();
        if input.take(LONGEST_HEADER).read_line(&mut line)? == 0 {
            return Ok(None);
        }

        let line = line.trim();
        match line.split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("content-length") => {
                length = Some(value.trim().parse().map_err(|_| malformed(line))?);
            }
            Some(_) => {}
            None if !line.is_empty() => return Err(malformed(line)),
            None if length.is_some() => return Ok(length),
            None => {}
        }
    }
}

fn malformed(header: &str) -> io::Error {
    let message = format!("expected `Content-Length: NUMBER`, found {header:?}");
    io::Error::new(ErrorKind::InvalidData, message)
}

pub(super) fn write(output: &mut impl Write, body: &[u8]) -> io::Result<()> {
    write!(output, "Content-Length: {}\r\n\r\n", body.len())?;
    output.write_all(body)?;
    output.flush()
}
