//! The coordinator's side of the conversation with one thread of a worker.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use extremal_proto::Malformed;
use extremal_proto::wire::{self, from_worker, to_worker};
use extremal_tasks::ORDER;
use tokio::sync::mpsc::{self, UnboundedReceiver, UnboundedSender};
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Status, Streaming};

use crate::dispatch::{Instruction, Mailbox, Newcomer, SlotId};
use crate::jobs::Order;
use crate::store::WorkerId;

/// A slot loses its lease when it has missed this many heartbeats.
const HEARTBEATS: u32 = 5;
/// How much is kept of what a worker says of itself.
const NAME_LENGTH: usize = 100;

pub(super) type Outgoing = UnboundedReceiverStream<Result<wire::ToWorker, Status>>;

struct Conversation {
    worker: WorkerId,
    inbox: Streaming<wire::FromWorker>,
    outbox: UnboundedSender<Result<wire::ToWorker, Status>>,
    instructions: UnboundedReceiver<Instruction>,
    mailbox: Mailbox,
    lease: Duration,
    heard: Arc<Mutex<Instant>>,
    order: Option<Order>,
    /// Of the prerequisites that the slot was sent last.
    edition: u64,
}

/// Waits for a slot's hello, and then serves it in a task of its own.
pub(super) async fn open(
    mut inbox: Streaming<wire::FromWorker>,
    mailbox: Mailbox,
    lease: Duration,
) -> Result<Outgoing, Status> {
    let first = tokio::time::timeout(lease, inbox.message()).await;
    let Ok(Ok(Some(wire::FromWorker { kind: Some(from_worker::Kind::Hello(hello)) }))) = first
    else {
        return Err(Status::aborted("a worker must first say hello"));
    };
    let worker = WorkerId::from(hello.worker);
    if hello.order != ORDER || worker == WorkerId::REFEREE {
        return Err(Status::failed_precondition(
            "this worker numbers its work differently from the coordinator; \
             run the same version of extremal on both",
        ));
    }
    let tame =
        |text: &str| String::from_iter(text.chars().filter(|c| !c.is_control()).take(NAME_LENGTH));
    let host = tame(hello.host()).as_str().into();
    let (name, backend, heard) =
        (tame(&hello.name), tame(&hello.backend), Arc::new(Mutex::new(Instant::now())));
    let ((orders, instructions), (outbox, outgoing)) =
        (mpsc::unbounded_channel(), mpsc::unbounded_channel());
    let newcomer = Newcomer { worker, name, host, backend, outbox: orders, heard: heard.clone() };
    let mut conversation = Conversation {
        worker,
        inbox,
        outbox,
        instructions,
        mailbox,
        lease,
        heard,
        order: None,
        edition: 0,
    };
    tokio::spawn(async move {
        match conversation.mailbox.ask(|dispatcher| dispatcher.join(newcomer)).await {
            Ok(id) => {
                conversation.hold(id).await;
                // The stream ends only once the dispatcher has had the slot's last report.
                _ = conversation
                    .mailbox
                    .ask(move |dispatcher| {
                        dispatcher.leave(id);
                        Ok(())
                    })
                    .await;
            }
            Err(refusal) => _ = conversation.outbox.send(Err(refusal)),
        }
    });
    Ok(outgoing.into())
}

impl Conversation {
    fn say(&self, kind: to_worker::Kind) {
        // The inbox tells of a stream that has closed.
        _ = self.outbox.send(Ok(wire::ToWorker { kind: Some(kind) }));
    }

    /// Goes on until the slot leaves, falls silent or is dismissed.
    async fn hold(&mut self, id: SlotId) {
        let heartbeat_seconds = (self.lease / HEARTBEATS).as_secs_f64();
        self.say(to_worker::Kind::Welcome(wire::Welcome { heartbeat_seconds }));
        let mut deadline = tokio::time::Instant::now() + self.lease;
        loop {
            tokio::select! {
                instruction = self.instructions.recv() => match instruction {
                    Some(Instruction::Run(order, tasks)) => self.assign(*order, tasks),
                    Some(Instruction::HandBack) => self.say(to_worker::Kind::HandBack(wire::HandBack {})),
                    Some(Instruction::Dismiss(refusal)) => _ = self.outbox.send(Err(refusal)),
                    None => return,
                },
                message = tokio::time::timeout_at(deadline, self.inbox.message()) => {
                    let Ok(Ok(Some(message))) = message else { return };
                    *self.heard.lock().unwrap_or_else(PoisonError::into_inner) = Instant::now();
                    self.hear(id, message).await;
                    deadline = tokio::time::Instant::now() + self.lease;
                }
            }
        }
    }

    fn assign(&mut self, mut order: Order, tasks: usize) {
        let (fed, bookmark) = (order.fed.take(), order.bookmark.take());
        let Order { planned, supply, .. } = &order;
        let is_new = std::mem::replace(&mut self.edition, supply.edition) != supply.edition;
        self.say(to_worker::Kind::Job(wire::Job {
            task: Some(planned.message.clone()),
            span: planned.heading.span.to_string(),
            start: order.positions.start.to_string(),
            end: order.positions.end.to_string(),
            hint: Some(order.hint.message(&planned.task)),
            seconds: order.slice.as_secs_f64(),
            ticket: order.ticket.0,
            edition: supply.edition,
            prerequisites: if is_new { supply.prerequisites.clone() } else { Vec::new() },
            fed,
            bookmark,
            tasks: tasks as u32,
            shard: planned.striped().map(|shard| shard.to_string()),
        }));
        self.order = Some(order);
    }

    async fn hear(&mut self, id: SlotId, message: wire::FromWorker) {
        match message.kind {
            Some(from_worker::Kind::Goodbye(_)) => {
                self.mailbox.tell(move |dispatcher| dispatcher.say_goodbye(id))
            }
            Some(from_worker::Kind::Report(report)) => {
                let Some(order) = self.order.take_if(|order| order.ticket.0 == report.ticket)
                else {
                    return;
                };
                let worker = self.worker;
                let inspection = move || order.planned.inspect(&report, order.positions, worker);
                let inspected = tokio::task::spawn_blocking(inspection).await;
                let inspected =
                    inspected.unwrap_or_else(|_| Err(Malformed::new("a report cannot be checked")));
                self.mailbox.tell(move |dispatcher| dispatcher.report(id, inspected));
            }
            _ => {}
        }
    }
}
