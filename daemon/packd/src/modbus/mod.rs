//! A Modbus TCP server, by which a PLC plays a live cell's devices. The crate `registers` has the handshakes.

mod cell;
mod frames;
mod table;

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io;
use std::net::{IpAddr, SocketAddr};
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use registers::{BLOCK, Block, Exchange, FIRST_OUTPUT};
use tokio::io::{AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{mpsc, oneshot};

use crate::config::{Config, Port};
use crate::net::{ACCEPT_AGAIN_AFTER, Terms, warn_of};
use crate::status::{Bookmarks, EngineHandle};
use cell::{Asked, Cell};
use frames::{Exception, Frame, Request};
pub(crate) use table::map_as_csv;

const MAX_CONNECTIONS: usize = 512;
/// A PLC that has lost power leaves its connection open.
const IDLE_LIMIT: Duration = Duration::from_secs(120);

/// A free block has no task.
type Blocks = Arc<[Option<mpsc::Sender<Asked>>]>;

/// Serves in the background, and returns the address it got.
pub(crate) fn serve(
    config: &Config,
    engine: &EngineHandle,
    bookmarks: &Bookmarks,
) -> anyhow::Result<Option<SocketAddr>> {
    let settings = config.modbus.clone();
    let port = settings.listen.map_or(Port::Off, Port::Required);
    let Some(listener) = port.bind("modbus")? else {
        return Ok(None);
    };
    let start = |name: &String| {
        let items = config.plant.cells.get(name)?.description().items.as_ref()?;
        let cell = Cell {
            name: name.clone(),
            prefix: config.plant.prefix.clone(),
            engine: engine.clone(),
            writer: None,
        };
        let stored = bookmarks.get(&cell.bookmark_name()).map(|it| &**it);
        let block = Block::new(
            name,
            items,
            settings.blocks.clone(),
            stored,
            fastrand::u64(..),
        );
        let (sender, requests) = mpsc::channel(1);
        tokio::spawn(cell.run(block, requests));
        Some(sender)
    };
    let blocks: Blocks = settings.cells.iter().map(start).collect();
    let (address, listener) = (listener.local_addr()?, TcpListener::from_std(listener)?);
    let terms = Terms::new(MAX_CONNECTIONS, IDLE_LIMIT, None);
    tokio::spawn(async move {
        loop {
            match listener.accept().await {
                Ok((stream, peer)) if settings.allows(peer.ip()) => {
                    tokio::spawn(attend(stream, peer, terms.clone(), Arc::clone(&blocks)));
                }
                Ok((_, peer)) => turn_away(peer, "its address is not in modbus.allow"),
                Err(why) => {
                    tracing::debug!("a Modbus connection was not accepted: {why}");
                    tokio::time::sleep(ACCEPT_AGAIN_AFTER).await;
                }
            }
        }
    });
    Ok(Some(address))
}

fn turn_away(peer: SocketAddr, why: impl std::fmt::Display) {
    warn_of(peer, &format!("a Modbus client was turned away: {why}"));
}

/// Serves one connection until it ends.
async fn attend(stream: TcpStream, peer: SocketAddr, terms: Terms, blocks: Blocks) {
    let mut stream = match terms.take(stream).await {
        Ok(connection) => BufReader::new(connection),
        Err(why) => return turn_away(peer, why),
    };
    tracing::debug!(from = %peer, "a Modbus client connected");
    let address = peer.ip().to_canonical();
    let mut client = Client {
        blocks,
        address,
        connection: fastrand::u64(..),
        reader: BuildHasherDefault::<DefaultHasher>::default().hash_one(address),
    };
    let ended: io::Result<()> = async {
        loop {
            let frame = Frame::read(&mut stream).await?;
            let answer = frame.answer(async { client.exchange(frame.request()?).await }.await);
            stream.write_all(&answer).await?;
            client.reader = client.connection;
        }
    }
    .await;
    match ended {
        Err(why) if why.kind() == io::ErrorKind::InvalidData => turn_away(peer, why),
        ended => tracing::debug!("a Modbus connection ended: {ended:?}"),
    }
}

struct Client {
    blocks: Blocks,
    address: IpAddr,
    connection: u64,
    /// Stands for its address until it has made a request.
    reader: u64,
}

/// The block of these registers, and their places in it, none of which may reach `end`.
fn locate(address: u16, count: usize, end: usize) -> Result<(usize, Range<usize>), Exception> {
    let (block, start) = (usize::from(address) / BLOCK, usize::from(address) % BLOCK);
    match start + count <= end {
        true => Ok((block, start..start + count)),
        false => Err(Exception::IllegalAddress),
    }
}

impl Client {
    async fn exchange(&self, Request { write, read }: Request) -> Result<Vec<u16>, Exception> {
        let written = write
            .as_ref()
            .map(|(at, words)| locate(*at, words.len(), FIRST_OUTPUT));
        let read = read.map(|(at, count)| locate(at, count, BLOCK));
        let (block, written, read) = match (written.transpose()?, read.transpose()?) {
            (Some((block, written)), Some((same, read))) if block == same => (block, written, read),
            (Some((block, written)), None) => (block, written, 0..0),
            (None, Some((block, read))) => (block, 0..0, read),
            _ => return Err(Exception::IllegalAddress),
        };
        let block = self.blocks.get(block).and_then(Option::as_ref);
        let exchange = Exchange {
            write: (written.start, write.unwrap_or_default().1),
            read,
            connection: self.connection,
            reader: self.reader,
        };
        let (answer, words) = oneshot::channel();
        let asked = (exchange, self.address, answer);
        let _ = block.ok_or(Exception::IllegalAddress)?.send(asked).await;
        words.await.map_err(|_| Exception::DeviceFailure)
    }
}
