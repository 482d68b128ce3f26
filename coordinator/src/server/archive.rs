//! The results of a task, read from the store on a thread and a connection of their own.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use extremal_codes::enumerators::{Enumerator, Namer, Pattern};
use extremal_codes::weights::GleasonType;
use extremal_proto::wire::{self, archive_server, fetch_reply};
use extremal_proto::{MAX_MESSAGE_BYTES, Malformed, natural, write_census};
use extremal_spaces::search::Census;
use extremal_tasks::{Kernel, Task};
use num_bigint::BigUint;
use prost::Message;
use tokio::sync::{Semaphore, mpsc};
use tokio_stream::wrappers::ReceiverStream;
use tonic::{Request, Response, Status};

use crate::dispatch::{Mailbox, broken};
use crate::store::{ClassRow, Novelty, Snapshot, Store, TaskId};

/// How many results are sorted at once. Each takes memory and room on the disk.
const SORTERS: usize = 4;

type Replies = mpsc::Sender<Result<wire::FetchReply, Status>>;

#[derive(Clone)]
pub(crate) struct Archive {
    mailbox: Mailbox,
    store: Arc<Path>,
    kernel: Kernel,
    sorters: Arc<Semaphore>,
}

impl Archive {
    pub(super) fn new(mailbox: Mailbox, store: &Path, kernel: Kernel) -> Self {
        Self { mailbox, store: store.into(), kernel, sorters: Arc::new(Semaphore::new(SORTERS)) }
    }

    /// All of a result, if it fits one message.
    pub(super) async fn whole(&self, id: TaskId) -> Result<wire::Outcome, Status> {
        let _turn = self.sorters.acquire().await.map_err(|_| broken())?;
        let (status, snapshot) = self.mailbox.ask(move |dispatcher| dispatcher.results(id)).await?;
        let path = self.store.clone();
        let gather = move || {
            let mut outcome = wire::Outcome {
                task: Some(snapshot.task.clone()),
                status: Some(status),
                findings: None,
            };
            // The findings take a tag and a length twice over.
            let room = MAX_MESSAGE_BYTES.saturating_sub(outcome.encoded_len() + 16);
            outcome.findings = Store::open(&path)?.whole_findings(&snapshot, room)?;
            let cause = format!(
                "the classes of task {id} do not fit one message; fetch them with a newer extremal, or from the Archive service"
            );
            if outcome.findings.is_some() { Ok(outcome) } else { Err(Status::out_of_range(cause)) }
        };
        tokio::task::spawn_blocking(gather).await.map_err(|_| broken())?
    }

    fn send(
        &self,
        request: &wire::FetchRequest,
        (status, snapshot): (wire::Status, Snapshot),
        replies: &Replies,
        sorted_out: impl FnOnce(),
    ) -> Result<(), Status> {
        let say = |kind| replies.blocking_send(Ok(wire::FetchReply { kind: Some(kind) })).is_ok();
        let outcome = wire::Outcome {
            task: Some(snapshot.task.clone()),
            status: Some(status),
            findings: Some(snapshot.findings()?),
        };
        let mut head = wire::Head { outcome: Some(outcome), ..wire::Head::default() };
        let task = Task::try_from(&snapshot.task)?;
        let Some(space) = task.space().filter(|_| task.classifies()) else {
            say(fetch_reply::Kind::Head(head));
            return Ok(());
        };
        let pattern = request.enumerator.as_deref().map(|text| space.enumerator_pattern(text));
        let mut tables =
            Tables::new(&task, pattern.transpose().map_err(Malformed::new)?, self.kernel);
        let store = Store::open(&self.store)?;
        let sorted = store.sorted(&snapshot, |row| {
            if replies.is_closed() {
                return Err(Status::cancelled("the client has gone"));
            }
            Ok(tables.count(row)? && request.show != Some(0))
        })?;
        sorted_out();
        tables.write(&mut head);
        say(fetch_reply::Kind::Head(head));
        Ok(sorted.each_batch(request.show.unwrap_or(u64::MAX), |classes| {
            let is_heard = say(fetch_reply::Kind::Classes(wire::Classes { classes }));
            if is_heard { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?)
    }
}

#[tonic::async_trait]
impl archive_server::Archive for Archive {
    type FetchStream = ReceiverStream<Result<wire::FetchReply, Status>>;

    async fn fetch(
        &self,
        request: Request<wire::FetchRequest>,
    ) -> Result<Response<Self::FetchStream>, Status> {
        let (request, archive) = (request.into_inner(), self.clone());
        let turn = self.sorters.clone().acquire_owned().await.map_err(|_| broken())?;
        let id = request.id.into();
        let found = self.mailbox.ask(move |dispatcher| dispatcher.results(id)).await?;
        let (replies, stream) = mpsc::channel(2);
        tokio::task::spawn_blocking(move || {
            if let Err(refusal) = archive.send(&request, found, &replies, || drop(turn)) {
                _ = replies.blocking_send(Err(refusal));
            }
        });
        Ok(Response::new(stream.into()))
    }

    async fn record_survey(
        &self,
        request: Request<wire::Survey>,
    ) -> Result<Response<wire::SurveyId>, Status> {
        let survey = request.into_inner();
        if [&survey.title, &survey.command].iter().any(|line| line.contains(char::is_control)) {
            return Err(Status::invalid_argument("a survey's title and command are one line each"));
        }
        let id = self.mailbox.ask(move |dispatcher| dispatcher.record_survey(&survey)).await?;
        Ok(Response::new(wire::SurveyId { id }))
    }

    async fn list_surveys(
        &self,
        _: Request<wire::ListRequest>,
    ) -> Result<Response<wire::Surveys>, Status> {
        let surveys = self.mailbox.ask(|dispatcher| dispatcher.surveys()).await?;
        Ok(Response::new(wire::Surveys { surveys }))
    }
}

/// The tables of the classes that were asked for.
struct Tables<'a> {
    task: &'a Task,
    pattern: Option<Pattern>,
    kernel: Kernel,
    census: Census,
    group_orders: BTreeMap<(Reverse<u32>, BigUint), u64>,
    /// For each name: its enumerator, and its classes if it is wanted.
    enumerators: HashMap<String, (Enumerator, Option<u64>)>,
}

impl<'a> Tables<'a> {
    fn new(task: &'a Task, pattern: Option<Pattern>, kernel: Kernel) -> Self {
        Self {
            task,
            pattern,
            kernel,
            census: Census::default(),
            group_orders: BTreeMap::new(),
            enumerators: HashMap::new(),
        }
    }

    /// Says whether `row` is wanted.
    fn count(&mut self, row: &mut ClassRow) -> Result<bool, Status> {
        self.name(row)?;
        let classes = u64::from(row.novelty == Novelty::Class);
        match row.enumerator.as_deref().filter(|name| !name.is_empty()) {
            None if self.pattern.is_some() => return Ok(false),
            None => {}
            Some(name) => {
                if !self.enumerators.contains_key(name) {
                    let enumerator: Enumerator = name.parse().map_err(Malformed::new)?;
                    let is_wanted =
                        self.pattern.as_ref().is_none_or(|pattern| pattern.admits(&enumerator));
                    self.enumerators.insert(name.into(), (enumerator, is_wanted.then_some(0)));
                }
                let Some((_, Some(count))) = self.enumerators.get_mut(name) else {
                    return Ok(false);
                };
                *count += classes;
            }
        }
        let class = &row.class;
        self.census.add(class.distance as usize, classes, &natural(&class.orbits[0].size)?);
        *self
            .group_orders
            .entry((Reverse(class.distance), natural(&class.aut_order)?))
            .or_default() += classes;
        Ok(true)
    }

    /// Finds the name that `row` lacks: one that is quick, or any if the pattern may have it.
    fn name(&self, row: &mut ClassRow) -> Result<(), Status> {
        let setting = self.pattern.as_ref().map(|pattern| pattern.family().setting());
        let setting = setting.filter(|setting| setting.distance == row.class.distance as usize);
        if self.task.is_list()
            || row.enumerator.as_ref().is_some_and(|name| !name.is_empty() || setting.is_none())
        {
            return Ok(());
        }
        let class = row.class.read(self.task)?;
        let must_know =
            setting.is_some_and(|setting| GleasonType::of(&class.code) == Some(setting.kind));
        let namer = Namer::new(class.code.field(), class.code.length(), self.kernel);
        let mut namer = if must_know { namer } else { namer.in_passing() };
        row.enumerator = namer
            .name(class.member(), class.distance, &AtomicBool::new(false))
            .ok()
            .map(|it| it.to_string());
        if must_know && row.enumerator.is_none() {
            return Err(Status::out_of_range(
                "a class has too many light words to count; leave out --enumerator",
            ));
        }
        Ok(())
    }

    fn write(self, head: &mut wire::Head) {
        head.census = write_census(&self.census);
        let orders = self.group_orders.into_iter();
        head.group_orders = orders
            .map(|((Reverse(distance), order), classes)| wire::Frequency {
                distance,
                value: order.to_string(),
                classes,
            })
            .collect();
        let mut enumerators = Vec::from_iter(
            self.enumerators.into_values().filter_map(|(it, classes)| Some((it, classes?))),
        );
        enumerators
            .sort_by(|a, b| (Reverse(a.0.distance()), &a.0).cmp(&(Reverse(b.0.distance()), &b.0)));
        let row = |(it, classes): (Enumerator, u64)| wire::Frequency {
            distance: it.distance() as u32,
            value: it.to_string(),
            classes,
        };
        head.enumerators = enumerators.into_iter().map(row).collect();
    }
}
