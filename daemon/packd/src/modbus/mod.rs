//! A Modbus TCP server, by which a PLC plays a live cell's devices.
//!
//! It only translates. Each event and answer becomes a message on one of the cell's `in/` topics.

mod block;
mod listing;
mod map;
mod progress;
mod registers;

use std::net::{IpAddr, SocketAddr};
use std::ops::Range;
use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

use plant::CellSettings;
use tokio::sync::{mpsc, oneshot};
use tokio_modbus::server::Service;
use tokio_modbus::server::tcp::Server;
use tokio_modbus::{ExceptionCode, Request, Response};

use crate::config::{Config, Port};
use crate::net::{ACCEPT_AGAIN_AFTER, Terms, warn_of};
use crate::status::{Bookmarks, EngineHandle};
use block::{Block, Exchange};
pub(crate) use listing::map_as_csv;
use map::{BLOCK, FIRST_OUTPUT};

const MAX_CONNECTIONS: usize = 512;
/// A PLC that has lost power leaves its connection open.
const IDLE_LIMIT: Duration = Duration::from_secs(120);
/// The specification's limit on one read.
const MAX_REGISTERS: usize = 125;

/// A free block has no task.
type Blocks = Arc<[Option<mpsc::Sender<Exchange>>]>;

/// Serves in the background, and returns the address it got.
pub(crate) fn serve(
    config: &Config,
    engine: &EngineHandle,
    bookmarks: &Bookmarks,
) -> anyhow::Result<Option<SocketAddr>> {
    let settings = Arc::new(config.modbus.clone());
    let port = settings.listen.map_or(Port::Off, Port::Required);
    let Some(listener) = port.bind("modbus")? else {
        return Ok(None);
    };
    let start = |cell: &String| {
        let item = match config.plant.cells.get(cell)? {
            CellSettings::Pallet(_) => "box",
            _ => "fish",
        };
        let names = (&*config.plant.prefix, &**cell, item);
        let (sender, exchanges) = mpsc::channel(1);
        tokio::spawn(
            Block::new(names, Arc::clone(&settings), engine.clone(), bookmarks).run(exchanges),
        );
        Some(sender)
    };
    let blocks: Blocks = settings.cells.iter().map(start).collect();
    let (address, server) = (listener.local_addr()?, Server::new(listener.try_into()?));
    let terms = Terms::new(MAX_CONNECTIONS, IDLE_LIMIT, None);
    let admit = move |stream, peer: SocketAddr| {
        let (terms, is_allowed) = (terms.clone(), settings.allows(peer.ip()));
        let client = Client {
            blocks: Arc::clone(&blocks),
            peer: peer.ip().to_canonical(),
            connection: fastrand::u64(..),
        };
        async move {
            let taken = match is_allowed {
                true => terms.take(stream).await.map_err(|why| why.to_string()),
                false => Err("its address is not in modbus.allow".into()),
            };
            match &taken {
                Ok(_) => tracing::debug!(from = %peer, "a Modbus client connected"),
                Err(why) => warn_of(peer, &format!("a Modbus client was turned away: {why}")),
            }
            Ok(taken.ok().map(|connection| (client, connection)))
        }
    };
    tokio::spawn(async move {
        let ended = |why| tracing::debug!("a Modbus connection ended: {why}");
        while let Err(why) = server.serve(&admit, ended).await {
            tracing::debug!("a Modbus connection was not accepted: {why}");
            tokio::time::sleep(ACCEPT_AGAIN_AFTER).await;
        }
    });
    Ok(Some(address))
}

#[derive(Clone)]
struct Client {
    blocks: Blocks,
    peer: IpAddr,
    connection: u64,
}

impl Service for Client {
    type Request = Request<'static>;
    type Response = Response;
    type Exception = ExceptionCode;
    type Future = Pin<Box<dyn Future<Output = Result<Response, ExceptionCode>> + Send>>;

    fn call(&self, request: Request<'static>) -> Self::Future {
        Box::pin(self.clone().answer(request))
    }
}

/// The block of these registers, and their places in it, none of which may reach `end`.
fn locate(address: u16, count: usize, end: usize) -> Result<(usize, Range<usize>), ExceptionCode> {
    let (block, start) = (usize::from(address) / BLOCK, usize::from(address) % BLOCK);
    match count {
        1..=MAX_REGISTERS if start + count <= end => Ok((block, start..start + count)),
        1..=MAX_REGISTERS => Err(ExceptionCode::IllegalDataAddress),
        _ => Err(ExceptionCode::IllegalDataValue),
    }
}

impl Client {
    async fn answer(self, request: Request<'static>) -> Result<Response, ExceptionCode> {
        Ok(match request {
            Request::ReadHoldingRegisters(at, count) => {
                Response::ReadHoldingRegisters(self.exchange(None, Some((at, count))).await?)
            }
            Request::ReadInputRegisters(at, count) => {
                Response::ReadInputRegisters(self.exchange(None, Some((at, count))).await?)
            }
            Request::WriteSingleRegister(at, word) => {
                self.exchange(Some((at, &[word])), None).await?;
                Response::WriteSingleRegister(at, word)
            }
            Request::WriteMultipleRegisters(at, words) => {
                self.exchange(Some((at, &words)), None).await?;
                Response::WriteMultipleRegisters(at, words.len() as u16)
            }
            Request::ReadWriteMultipleRegisters(read_at, count, write_at, words) => {
                let read = self.exchange(Some((write_at, &words)), Some((read_at, count)));
                Response::ReadWriteMultipleRegisters(read.await?)
            }
            _ => return Err(ExceptionCode::IllegalFunction),
        })
    }

    async fn exchange(
        &self,
        write: Option<(u16, &[u16])>,
        read: Option<(u16, u16)>,
    ) -> Result<Vec<u16>, ExceptionCode> {
        let written = write.map(|(at, words)| locate(at, words.len(), FIRST_OUTPUT));
        let read = read.map(|(at, count)| locate(at, count.into(), BLOCK));
        let (block, written, read) = match (written.transpose()?, read.transpose()?) {
            (Some((block, written)), Some((same, read))) if block == same => (block, written, read),
            (Some((block, written)), None) => (block, written, 0..0),
            (None, Some((block, read))) => (block, 0..0, read),
            _ => return Err(ExceptionCode::IllegalDataAddress),
        };
        let block = self.blocks.get(block).and_then(Option::as_ref);
        let (answer, words) = oneshot::channel();
        let exchange = Exchange {
            write: (
                written.start,
                write.map_or_else(Vec::new, |(_, words)| words.into()),
            ),
            read,
            peer: self.peer,
            connection: self.connection,
            answer,
        };
        let _ = block
            .ok_or(ExceptionCode::IllegalDataAddress)?
            .send(exchange)
            .await;
        words.await.map_err(|_| ExceptionCode::ServerDeviceFailure)
    }
}
