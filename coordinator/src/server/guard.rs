//! Who may call what. Every request passes here before its body is read.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::Arc;

use axum::extract::{Query, Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderName, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Redirect, Response};
use cookie::{Cookie, SameSite};
use extremal_proto::Token;
use tonic::Status;

use super::seats::Seat;
use crate::dashboard::{PUBLIC, notice};

/// The calls that change nothing.
const LOOKING: [&str; 6] = [
    "Coordinator/List",
    "Coordinator/Watch",
    "Coordinator/Results",
    "Archive/Fetch",
    "Archive/ListSurveys",
    "Hosts/ListHosts",
];

/// Who is let in.
#[derive(Clone, Default)]
pub struct Admission {
    /// The token that allows everything.
    pub owner: Option<Token>,
    /// The one that allows only taking jobs and reporting on them.
    pub worker: Option<Token>,
    /// Those that allow only looking.
    pub viewers: Vec<Token>,
    /// The names that a browser may know this machine by, besides `localhost` and addresses.
    pub hosts: Vec<String>,
}

impl Admission {
    fn admit(&self, header: &[u8], path: &str) -> Result<(), Status> {
        let call = path.strip_prefix("/extremal.v1.");
        let presents = |token: &Token| token.is_in(header);
        let (allowed, refusal) = if self.owner.iter().any(presents) {
            return Ok(());
        } else if self.worker.iter().any(presents) {
            (
                call == Some("Coordinator/Work") || path.starts_with("/grpc.health."),
                "a worker's token can only take jobs; use the owner's",
            )
        } else if self.viewers.iter().any(presents) {
            (
                call.is_none_or(|call| LOOKING.contains(&call)),
                "a viewer's token can only look; use the owner's",
            )
        } else {
            return Err(Status::unauthenticated(
                "the coordinator refused the token; use its access file, or its EXTREMAL_TOKEN",
            ));
        };
        if allowed { Ok(()) } else { Err(Status::permission_denied(refusal)) }
    }

    /// Any other name may be a stranger's, made to point here so that their page can read ours.
    fn knows(&self, host: &str) -> bool {
        let is_address = host.trim_matches(['[', ']']).parse::<IpAddr>().is_ok();
        is_address
            || self
                .hosts
                .iter()
                .map(String::as_str)
                .chain(["localhost"])
                .any(|own| own.eq_ignore_ascii_case(host))
    }

    /// `None` lets a browser's request through.
    fn stop_browser(&self, request: &Request) -> Option<Response> {
        let (uri, path) = (request.uri(), request.uri().path());
        let authority = uri
            .authority()
            .cloned()
            .or_else(|| Authority::try_from(value(request, header::HOST)).ok());
        let Some(authority) = authority.filter(|authority| self.knows(authority.host())) else {
            let advice = "Open it as localhost through an SSH tunnel, or give this name to the coordinator's --allow-host.";
            return Some(notice(StatusCode::FORBIDDEN, "Unknown host name", advice));
        };
        // Browsers share cookies between the ports of one host.
        let name = format!("extremal-{}", authority.port_u16().unwrap_or_default());
        let admits = |secret: &str| self.admit(format!("Bearer {secret}").as_bytes(), path).is_ok();
        let query = Query::<HashMap<String, String>>::try_from_uri(uri).ok();
        if let Some(secret) =
            query.and_then(|mut query| query.remove("token")).filter(|secret| admits(secret))
        {
            let cookie =
                Cookie::build((name, secret)).path("/").http_only(true).same_site(SameSite::Lax);
            let is_secure = uri.scheme_str() == Some("https")
                || seat(request).is_some_and(|seat| seat.is_encrypted);
            let cookie = cookie.secure(is_secure).build().encoded().to_string();
            let page = format!("/{}", path.trim_start_matches(['/', '\\']));
            return Some(([(header::SET_COOKIE, cookie)], Redirect::to(&page)).into_response());
        }
        let lines =
            request.headers().get_all(header::COOKIE).iter().filter_map(|line| line.to_str().ok());
        let mut cookies = lines.flat_map(Cookie::split_parse_encoded).flatten();
        let is_signed_in = cookies.any(|cookie| cookie.name() == name && admits(cookie.value()))
            || self.admit(value(request, header::AUTHORIZATION), path).is_ok();
        let advice = "Open the link that extremal printed when it started, or run `extremal dashboard` for one.";
        (!is_signed_in && !PUBLIC.contains(&path))
            .then(|| notice(StatusCode::UNAUTHORIZED, "Sign in with your link", advice))
    }

    fn stop(&self, request: &Request) -> Option<Response> {
        let path = request.uri().path();
        let by_token = || self.admit(value(request, header::AUTHORIZATION), path).err();
        if value(request, header::CONTENT_TYPE).starts_with(b"application/grpc") {
            by_token().map(Status::into_http)
        } else if path == "/metrics" {
            by_token().map(|refusal| {
                (StatusCode::UNAUTHORIZED, refusal.message().to_owned()).into_response()
            })
        } else if request.method().is_safe() {
            self.stop_browser(request)
        } else {
            Some(notice(
                StatusCode::METHOD_NOT_ALLOWED,
                "Read-only",
                "The dashboard changes nothing.",
            ))
        }
    }
}

pub(super) async fn admit(
    State(admission): State<Arc<Admission>>,
    request: Request,
    next: Next,
) -> Response {
    let stopped = admission.stop(&request).or_else(|| {
        let path = request.uri().path();
        let seat = seat(&request).filter(|_| !PUBLIC.contains(&path))?;
        seat.confirm(path == "/extremal.v1.Coordinator/Work").err().map(Status::into_http)
    });
    match stopped {
        Some(answer) => answer,
        None => next.run(request).await,
    }
}

/// A call from within the process has none.
fn seat(request: &Request) -> Option<&Arc<Seat>> {
    request.extensions().get()
}

fn value(request: &Request, name: HeaderName) -> &[u8] {
    request.headers().get(name).map_or(&[], |value| value.as_bytes())
}
