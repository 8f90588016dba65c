//! Modbus TCP on the wire: the requests that packd serves, and its answers.
//!
//! A request that cannot be served gets its exception, and the connection goes on. Only a head that
//! is not Modbus ends it, since nothing then says where the next request begins.

use std::io;

use tokio::io::{AsyncRead, AsyncReadExt};

/// The specification's limits on one request.
const MAX_BODY_BYTES: usize = 253;
const MAX_READ: usize = 125;
const MAX_WRITE: usize = 123;
const MAX_WRITE_WITH_READ: usize = 121;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Exception {
    IllegalFunction = 1,
    IllegalAddress = 2,
    IllegalValue = 3,
    DeviceFailure = 4,
}

/// One request, as it came.
pub(super) struct Frame {
    head: [u8; 7],
    /// The function code, and its data.
    body: Vec<u8>,
}

#[derive(Default)]
pub(super) struct Request {
    /// The first address, and the words.
    pub(super) write: Option<(u16, Vec<u16>)>,
    /// The first address, and how many.
    pub(super) read: Option<(u16, usize)>,
}

fn words(bytes: &[u8]) -> Vec<u16> {
    let (pairs, _) = bytes.as_chunks();
    pairs.iter().copied().map(u16::from_be_bytes).collect()
}

fn read_part(data: &[u8]) -> Option<(u16, usize)> {
    let &[a, b, c, d] = data else { return None };
    let count = u16::from_be_bytes([c, d]).into();
    (1..=MAX_READ)
        .contains(&count)
        .then_some((u16::from_be_bytes([a, b]), count))
}

fn write_part(data: &[u8], most: usize) -> Option<(u16, Vec<u16>)> {
    let (head, [bytes, values @ ..]) = data.split_at_checked(4)? else {
        return None;
    };
    let (address, count) = read_part(head)?;
    let is_sound = count <= most && usize::from(*bytes) == 2 * count && values.len() == 2 * count;
    is_sound.then(|| (address, words(values)))
}

impl Frame {
    pub(super) async fn read(stream: &mut (impl AsyncRead + Unpin)) -> io::Result<Self> {
        let mut head = [0; 7];
        stream.read_exact(&mut head).await?;
        // The length counts the unit id, which ends the head.
        let bytes = usize::from(u16::from_be_bytes([head[4], head[5]])).saturating_sub(1);
        if head[2..4] != [0, 0] || !(1..=MAX_BODY_BYTES).contains(&bytes) {
            return Err(io::Error::new(
                io::ErrorKind::InvalidData,
                "it does not speak Modbus TCP",
            ));
        }
        let mut body = vec![0; bytes];
        stream.read_exact(&mut body).await?;
        Ok(Self { head, body })
    }

    pub(super) fn request(&self) -> Result<Request, Exception> {
        let (mut request, data) = (Request::default(), &self.body[1..]);
        match (self.body[0], &words(data)[..]) {
            (3 | 4, _) => request.read = read_part(data),
            (6, &[address, word]) if data.len() == 4 => request.write = Some((address, vec![word])),
            (6, _) => {}
            (16, _) => request.write = write_part(data, MAX_WRITE),
            (23, _) => {
                let (read, write) = data.split_at(data.len().min(4));
                let both = read_part(read).zip(write_part(write, MAX_WRITE_WITH_READ));
                (request.read, request.write) = both.unzip();
            }
            _ => return Err(Exception::IllegalFunction),
        }
        match request.read.is_some() || request.write.is_some() {
            true => Ok(request),
            false => Err(Exception::IllegalValue),
        }
    }

    /// The bytes that answer it, given the words that were read.
    pub(super) fn answer(&self, outcome: Result<Vec<u16>, Exception>) -> Vec<u8> {
        let function = self.body[0];
        let body = match outcome {
            Err(exception) => vec![function | 0x80, exception as u8],
            // A write is answered with its address, and its word or its count.
            Ok(read) if read.is_empty() => self.body.iter().copied().take(5).collect(),
            Ok(read) => {
                let bytes = read.iter().flat_map(|word| word.to_be_bytes());
                [function, 2 * read.len() as u8]
                    .into_iter()
                    .chain(bytes)
                    .collect()
            }
        };
        let length = (body.len() as u16 + 1).to_be_bytes();
        [&self.head[..4], &length, &self.head[6..], &body].concat()
    }
}
