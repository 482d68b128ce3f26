//! The access file, in which a coordinator leaves its address and its secrets for its user.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use extremal_coordinator::Admission;
use extremal_proto::{TLS_NAME, Token};
use serde::{Deserialize, Serialize};

pub(crate) const TOKEN: &str = "EXTREMAL_TOKEN";
const WORKER_TOKEN: &str = "EXTREMAL_WORKER_TOKEN";
const VIEWER_TOKEN: &str = "EXTREMAL_VIEWER_TOKEN";

/// A worker's file has only the address, the certificate and its own token.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Access {
    pub(crate) url: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) token: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    worker_token: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    viewer_token: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) certificate: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    private_key: Option<String>,
}

/// The workers' file, beside the owner's.
pub(crate) fn for_workers(owners: &Path) -> PathBuf {
    owners.with_added_extension("worker")
}

/// The secret in an environment variable, unless it is unset or empty.
pub(crate) fn from_environment(name: &str) -> Option<String> {
    let secret = std::env::var_os(name).filter(|secret| !secret.is_empty());
    secret.map(|secret| secret.to_string_lossy().into())
}

pub(crate) fn new_secret() -> Result<String> {
    let mut bytes = [0; 24];
    getrandom::fill(&mut bytes)
        .map_err(|error| anyhow!("the system gives no random numbers: {error}"))?;
    Ok(URL_SAFE_NO_PAD.encode(bytes))
}

/// A secret from the environment stays there, and out of the file.
fn secret(variable: &str, stored: &mut Option<String>) -> Result<String> {
    if let Some(given) = from_environment(variable) {
        *stored = None;
        Token::new(&given).map_err(|error| anyhow!("{variable}: {error}"))?;
        return Ok(given);
    }
    let kept = stored.take().map_or_else(new_secret, Ok)?;
    Ok(stored.insert(kept).clone())
}

impl Access {
    /// `None` if there is no such file.
    pub(crate) fn read(path: &Path) -> Result<Option<Self>> {
        let bytes = match std::fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            bytes => bytes.map_err(|error| anyhow!("cannot read {}: {error}", path.display()))?,
        };
        // The parser's own message could quote a secret.
        let access = serde_json::from_str(&extremal_codes::formats::text(&bytes)).ok();
        let refusal =
            || format!("{} is not an access file; name another with --access", path.display());
        access.with_context(refusal).map(Some)
    }

    /// Writes a coordinator's two files, keeping the secrets that they had. Returns what it admits
    /// callers by, and with `tls` its certificate and key.
    pub(crate) fn publish(
        path: &Path,
        url: &str,
        tls: bool,
    ) -> Result<(Admission, Option<(String, String)>)> {
        let mut access = Self { url: url.into(), ..Self::read(path)?.unwrap_or_default() };
        let owner = secret(TOKEN, &mut access.token)?;
        let worker = secret(WORKER_TOKEN, &mut access.worker_token)?;
        let viewer = secret(VIEWER_TOKEN, &mut access.viewer_token)?;
        if tls && (access.certificate.is_none() || access.private_key.is_none()) {
            let made = rcgen::generate_simple_self_signed([TLS_NAME.into()])?;
            access.certificate = Some(made.cert.pem());
            access.private_key = Some(made.signing_key.serialize_pem());
        }
        let (token, certificate) = (access.worker_token.clone(), access.certificate.clone());
        access.write(path)?;
        Self { url: url.into(), token, certificate, ..Self::default() }
            .write(&for_workers(path))?;
        let identity = access.certificate.zip(access.private_key).filter(|_| tls);
        let (owner, worker) = (Some(Token::new(&owner)?), Some(Token::new(&worker)?));
        let admission =
            Admission { owner, worker, viewers: vec![Token::new(&viewer)?], hosts: Vec::new() };
        Ok((admission, identity))
    }

    pub(crate) fn sign_in_link(self) -> Option<String> {
        Some(format!("{}/?token={}", self.url, self.viewer_token?))
    }

    /// Replaces the file at once, with one that only its owner can read.
    fn write(&self, path: &Path) -> Result<()> {
        let write = || {
            let path = std::path::absolute(path)?;
            let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
            writeln!(file, "{}", serde_json::to_string_pretty(self)?)?;
            file.as_file().sync_all()?;
            std::io::Result::Ok(file.persist(path)?)
        };
        let refusal = |error| {
            anyhow!("cannot write {} ({error}); name another file with --access", path.display())
        };
        write().map(drop).map_err(refusal)
    }
}
