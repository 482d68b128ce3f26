//! The shared secret, and a client that presents it.

use std::time::Duration;

use subtle::ConstantTimeEq;
use tonic::metadata::AsciiMetadataValue;
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Certificate, Channel, ClientTlsConfig, Endpoint, Uri};
use tonic::{Request, Status};

use crate::MAX_MESSAGE_BYTES;
use crate::wire::archive_client;
use crate::wire::coordinator_client::CoordinatorClient;

const HEADER: &str = "authorization";

/// The name in every coordinator's certificate. The certificate itself is pinned, so it holds
/// whatever the host is called, and through a tunnel.
pub const TLS_NAME: &str = "extremal";

/// A connection to a coordinator.
pub type Client = CoordinatorClient<InterceptedService<Channel, Token>>;

/// A connection to its results of any size.
pub type ArchiveClient = archive_client::ArchiveClient<InterceptedService<Channel, Token>>;

/// The secret that a coordinator, its workers and its clients share.
#[derive(Clone)]
pub struct Token(AsciiMetadataValue);

/// The secret cannot be sent in a header.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("the token must be printable ASCII, and not empty")]
pub struct TokenError;

impl Token {
    /// The token with this secret, less any white space around it.
    pub fn new(secret: &str) -> Result<Self, TokenError> {
        let secret = Some(secret.trim()).filter(|secret| !secret.is_empty() && secret.is_ascii());
        let header = format!("Bearer {}", secret.ok_or(TokenError)?);
        let mut value: AsciiMetadataValue = header.parse().map_err(|_| TokenError)?;
        value.set_sensitive(true);
        Ok(Self(value))
    }

    /// Whether the value of an `authorization` header presents this token.
    pub fn is_in(&self, header: &[u8]) -> bool {
        header.ct_eq(self.0.as_bytes()).into()
    }

    /// What to present this token with to a service other than the coordinator's own.
    pub fn channel(&self, channel: Channel) -> InterceptedService<Channel, Self> {
        InterceptedService::new(channel, self.clone())
    }

    /// A client that presents this token on every call.
    pub fn client(&self, channel: Channel) -> Client {
        CoordinatorClient::new(self.channel(channel)).max_decoding_message_size(MAX_MESSAGE_BYTES)
    }

    /// The same for the archive.
    pub fn archive_client(&self, channel: Channel) -> ArchiveClient {
        ArchiveClient::new(self.channel(channel)).max_decoding_message_size(MAX_MESSAGE_BYTES)
    }
}

impl Interceptor for Token {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        request.metadata_mut().insert(HEADER, self.0.clone());
        Ok(request)
    }
}

/// The coordinator at `HOST:PORT`, over TLS if it must have this PEM `certificate`; `None` if
/// either is malformed. Pings notice a coordinator that has gone without closing the connection.
pub fn endpoint(address: &str, certificate: Option<&str>) -> Option<Endpoint> {
    let scheme = if certificate.is_some() { "https" } else { "http" };
    let uri: Uri = format!("{scheme}://{address}").parse().ok()?;
    let endpoint = (uri.port_u16().is_some() && uri.path() == "/").then(|| Endpoint::from(uri))?;
    let endpoint = endpoint
        .connect_timeout(Duration::from_secs(10))
        .http2_keep_alive_interval(Duration::from_secs(10))
        .keep_alive_timeout(Duration::from_secs(20));
    let Some(certificate) = certificate else { return Some(endpoint) };
    let pinned = ClientTlsConfig::new().ca_certificate(Certificate::from_pem(certificate));
    endpoint.tls_config(pinned.domain_name(TLS_NAME)).ok()
}
