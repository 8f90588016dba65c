//! The broker's packets to a client of MQTT 3.1 or 3.1.1.
//!
//! The broker gives such a client the reason codes of MQTT 5, which a strict one takes for a broken stream.

use std::io;

use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader, BufWriter, copy};

use crate::mqtt::frame::{header, split_length};

const CONNACK: u8 = 2;
const PUBACK: u8 = 4;
const PUBCOMP: u8 = 7;
const UNSUBACK: u8 = 11;
const DISCONNECT: u8 = 14;

/// Passes packets on until the broker ends the connection.
pub(super) async fn translate(
    broker: impl AsyncRead + Unpin,
    client: impl AsyncWrite + Unpin,
    is_oldest: bool,
) -> io::Result<()> {
    let (mut broker, mut client) = (BufReader::new(broker), BufWriter::new(client));
    while let Some((first, length)) = next_header(&mut broker).await {
        let mut body = (&mut broker).take(length as u64);
        match first >> 4 {
            // An old broker just hangs up.
            DISCONNECT => break,
            // An old answer has two bytes. It cannot refuse a message, which is dropped all the same.
            kind @ (CONNACK | PUBACK..=PUBCOMP | UNSUBACK) => {
                let mut answer = [first, 2, 0, 0];
                body.read_exact(&mut answer[2..]).await?;
                copy(&mut body, &mut tokio::io::sink()).await?;
                if kind == CONNACK && is_oldest {
                    // MQTT 3.1 has no flag for a kept session.
                    answer[2] = 0;
                }
                client.write_all(&answer).await?;
            }
            _ => {
                client.write_all(&header(first, length)).await?;
                copy(&mut body, &mut client).await?;
            }
        }
        client.flush().await?;
    }
    client.shutdown().await
}

async fn next_header(broker: &mut (impl AsyncRead + Unpin)) -> Option<(u8, usize)> {
    let (first, mut digits) = (broker.read_u8().await.ok()?, Vec::new());
    while digits.len() < 4 {
        digits.push(broker.read_u8().await.ok()?);
        if let Some((length, _)) = split_length(&digits) {
            return Some((first, length));
        }
    }
    None
}
