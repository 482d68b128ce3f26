//! Accepts as many connections as there are seats, with TLS or without.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::TcpListener;
use tokio::sync::mpsc::unbounded_channel;
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::ServerConfig;
use tokio_rustls::rustls::crypto::ring;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tokio_util::either::Either;
use tokio_util::sync::WaitForCancellationFutureOwned;
use tonic::transport::server::Connected;

use super::seats::{Seat, Seats};

/// How often it looks for strangers to close, and tries again when it has no room.
const TICK: Duration = Duration::from_millis(100);

type Socket = Either<tokio::net::TcpStream, tokio_rustls::server::TlsStream<tokio::net::TcpStream>>;

/// A socket that fails once its seat is closed.
pub(crate) struct Connection {
    socket: Socket,
    seat: Arc<Seat>,
    closed: Pin<Box<WaitForCancellationFutureOwned>>,
}

/// TLS for gRPC and for HTTP/1.1, with a certificate and its key in PEM. Tonic's own offers only HTTP/2.
#[allow(deprecated, reason = "the clients have ring through tonic")]
pub(crate) fn tls(certificate: &str, key: &str) -> Result<TlsAcceptor, Box<dyn std::error::Error>> {
    let chain = CertificateDer::pem_slice_iter(certificate.as_bytes()).collect::<Result<_, _>>()?;
    let mut config = ServerConfig::builder_with_provider(ring::default_provider().into())
        .with_safe_default_protocol_versions()?
        .with_no_client_auth()
        .with_single_cert(chain, PrivateKeyDer::from_pem_slice(key.as_bytes())?)?;
    config.alpn_protocols = vec![b"h2".into(), b"http/1.1".into()];
    Ok(Arc::new(config).into())
}

/// The connections to `listener`, which is closed when the stream is dropped.
pub(crate) fn accept(
    listener: TcpListener,
    tls: Option<TlsAcceptor>,
) -> UnboundedReceiverStream<io::Result<Connection>> {
    let ((sender, connections), seats) = (unbounded_channel(), Seats::new());
    tokio::spawn(async move {
        while !sender.is_closed() {
            let socket = match seats.make_room() {
                true => tokio::time::timeout(TICK, listener.accept()).await,
                false => Ok(Err(io::ErrorKind::QuotaExceeded.into())),
            };
            let Ok(socket) = socket else { continue };
            let Ok((socket, _)) = socket else {
                tokio::time::sleep(TICK).await;
                continue;
            };
            _ = socket.set_nodelay(true);
            let (seat, tls, sender) = (seats.take(tls.is_some()), tls.clone(), sender.clone());
            tokio::spawn(async move {
                let socket = match tls {
                    Some(tls) => Either::Right(
                        seat.closed.run_until_cancelled(tls.accept(socket)).await?.ok()?,
                    ),
                    None => Either::Left(socket),
                };
                let closed = Box::pin(seat.closed.clone().cancelled_owned());
                sender.send(Ok(Connection { socket, seat, closed })).ok()
            });
        }
    });
    connections.into()
}

impl Connection {
    fn poll<T>(
        &mut self,
        context: &mut Context,
        operation: impl FnOnce(Pin<&mut Socket>, &mut Context) -> Poll<io::Result<T>>,
    ) -> Poll<io::Result<T>> {
        match self.closed.as_mut().poll(context) {
            Poll::Ready(()) => Poll::Ready(Err(io::ErrorKind::ConnectionAborted.into())),
            Poll::Pending => operation(Pin::new(&mut self.socket), context),
        }
    }
}

impl Connected for Connection {
    type ConnectInfo = Arc<Seat>;

    fn connect_info(&self) -> Arc<Seat> {
        self.seat.clone()
    }
}

impl AsyncRead for Connection {
    fn poll_read(
        self: Pin<&mut Self>,
        context: &mut Context,
        buffer: &mut ReadBuf,
    ) -> Poll<io::Result<()>> {
        self.get_mut().poll(context, |socket, context| socket.poll_read(context, buffer))
    }
}

impl AsyncWrite for Connection {
    fn poll_write(
        self: Pin<&mut Self>,
        context: &mut Context,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.get_mut().poll(context, |socket, context| socket.poll_write(context, bytes))
    }

    fn poll_flush(self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        self.get_mut().poll(context, |socket, context| socket.poll_flush(context))
    }

    fn poll_shutdown(self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        self.get_mut().poll(context, |socket, context| socket.poll_shutdown(context))
    }
}
