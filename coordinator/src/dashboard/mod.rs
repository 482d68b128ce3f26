//! The dashboard: pages rendered here, which a short script keeps up to date. None changes anything.

mod best;
mod codes;
mod enumerators;
mod layout;
mod pictures;
mod searches;
mod surveys;

use std::sync::{Arc, Mutex, PoisonError};

use axum::Router;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;

use crate::catalogue::{Catalogue, CatalogueError};
use crate::dispatch::Mailbox;
pub(crate) use layout::notice;

/// These hold no data, and the page that asks for a sign-in needs them.
pub(crate) const PUBLIC: [&str; 2] = ["/style.css", "/icon.svg"];

/// What the pages read from.
#[derive(Clone)]
struct Site {
    mailbox: Mailbox,
    catalogue: Arc<Mutex<Catalogue>>,
}

/// A page that cannot be shown, and why.
struct Problem(StatusCode, String);

type Answer = Result<Response, Problem>;

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let title =
            if self.0 == StatusCode::NOT_FOUND { "Not found" } else { "This page cannot be shown" };
        notice(self.0, title, &self.1)
    }
}

impl From<tonic::Status> for Problem {
    fn from(status: tonic::Status) -> Self {
        Self(StatusCode::INTERNAL_SERVER_ERROR, status.message().into())
    }
}

impl Problem {
    fn missing(what: String) -> Self {
        Self(StatusCode::NOT_FOUND, format!("There is no {what} in this store."))
    }
}

impl Site {
    async fn look_up<T: Send + 'static>(
        &self,
        question: impl FnOnce(&Catalogue) -> Result<T, CatalogueError> + Send + 'static,
    ) -> Result<T, Problem> {
        let catalogue = self.catalogue.clone();
        let ask = move || question(&catalogue.lock().unwrap_or_else(PoisonError::into_inner));
        let answer =
            tokio::task::spawn_blocking(ask).await.map_err(|_| crate::dispatch::broken())?;
        answer.map_err(|error| Problem(StatusCode::INTERNAL_SERVER_ERROR, error.to_string()))
    }
}

pub(crate) fn routes(mailbox: Mailbox, catalogue: Catalogue) -> Router {
    let file = |kind: &'static str, text: &'static str| {
        get(move || async move { ([(header::CONTENT_TYPE, kind)], text) })
    };
    Router::new()
        .route("/", get(searches::overview))
        .route("/searches/{id}", get(searches::one))
        .route("/surveys/{id}", get(surveys::one))
        .route("/best", get(best::grid))
        .route("/enumerators", get(enumerators::overview))
        .route("/enumerators/{kind}/{length}/{distance}", get(enumerators::one))
        .route("/codes", get(codes::list))
        .route("/codes/{id}", get(codes::one))
        .route("/codes/{id}/{format}", get(codes::download))
        .route("/style.css", file("text/css", include_str!("style.css")))
        .route("/icon.svg", file("image/svg+xml", include_str!("icon.svg")))
        .route("/live.js", file("text/javascript", include_str!("live.js")))
        .with_state(Site { mailbox, catalogue: Arc::new(Mutex::new(catalogue)) })
}
