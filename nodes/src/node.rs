//! A ROS node whose every input arrives as one stream of events.
//!
//! r2r feeds each subscription through a channel of ten and drops the overflow without a word.
//! So one thread does nothing but spin and empty those channels after every spin; the node's own
//! work runs on tokio and takes the events in batches. If it falls behind, messages wait in DDS,
//! under the QoS that was asked for.

use std::future::Future;
use std::process::ExitCode;
use std::sync::{Arc, Mutex};
use std::task::{Context as Task, Poll, Waker};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail};
use futures::{FutureExt, Stream, StreamExt};
use r2r::{QosProfile, ServiceRequest, WrappedServiceTypeSupport, WrappedTypesupport};
use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::sync::mpsc;

use crate::clock::Clock;
use crate::inputs::{Input, Listener, lacking_type};
use crate::leaving::{Member, leave_graph, limit_exit};
use crate::names::Resolver;
use crate::parameters::{Parameters, ReadOnly};
use crate::{log, qos};

/// How long a spin waits for a message, and so how often new publishers are looked for.
const SPIN: Duration = Duration::from_millis(50);
/// Spins whose events may wait for the node's own work.
const QUEUED_SPINS: usize = 1024;

type Drain<E> = Box<dyn FnMut(&mut Vec<E>) + Send>;

/// The `main` of every node: checks the processor, runs `body`, and turns an error into status 2.
pub fn run<F: Future<Output = Result<()>>>(body: impl FnOnce() -> F) -> ExitCode {
    enclosure::require_processor();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let outcome = runtime.map_err(Into::into).and_then(|runtime| runtime.block_on(body()));
    let status = if outcome.is_ok() { 0 } else { 2 };
    limit_exit(status);
    if let Err(error) = outcome {
        log::error(format!("{error:#}"));
    }
    ExitCode::from(status)
}

/// A node being set up. `E` is its own type of event.
pub struct Node<E> {
    /// Declare each parameter here before [`Self::spin`].
    pub parameters: Parameters,
    /// System time, or `/clock` under `use_sim_time`.
    pub clock: Clock,
    ros: Member,
    resolver: Resolver,
    drains: Vec<Drain<E>>,
    listeners: Vec<Listener<E>>,
    stop: Stop,
}

impl<E: Send + 'static> Node<E> {
    /// Joins the graph under `name`, unless the command line renames it.
    pub fn new(name: &str) -> Result<Self> {
        let stop = Stop::new()?;
        let ros = r2r::Node::create(context()?, name, "").context("cannot create the node")?;
        let ros = Member::new(ros);
        log::name(ros.logger());
        let resolver = Resolver::new(ros.name()?, ros.namespace()?, std::env::args());
        let mut parameters = Parameters::new(&ros, &resolver);
        let simulated = parameters.flag("use_sim_time", false, "Take time from /clock")?;
        let (clock, drains, listeners) = (Clock::new(simulated), Vec::new(), Vec::new());
        let mut node = Self { parameters, clock, ros, resolver, drains, listeners, stop };
        if simulated {
            let clock = node.clock.clone();
            let mut ticks = node.ros.subscribe("/clock", qos::CLOCK)?;
            node.drains
                .push(Box::new(move |_| ready(&mut ticks).for_each(|tick| clock.set(&tick))));
        }
        Ok(node)
    }

    /// Its name with its namespace.
    pub fn full_name(&self) -> String {
        self.resolver.expand("~")
    }

    /// The name that `topic` has in the graph, after remapping.
    pub fn resolve(&self, topic: &str) -> String {
        self.resolver.resolve(topic)
    }

    /// A publisher, which any thread may use.
    pub fn publisher<T: WrappedTypesupport>(
        &mut self,
        topic: &str,
        qos: QosProfile,
    ) -> Result<Output<T>> {
        let publisher = self.ros.create_publisher(topic, qos);
        Ok(Output(publisher.with_context(|| format!("cannot publish on `{topic}`"))?))
    }

    /// A publisher of messages that are already serialised.
    pub fn raw_publisher(&mut self, topic: &str, kind: &str) -> Result<r2r::PublisherUntyped> {
        self.raw_publisher_with(topic, kind, qos::SENSOR)
    }

    pub(crate) fn raw_publisher_with(
        &mut self,
        topic: &str,
        kind: &str,
        qos: QosProfile,
    ) -> Result<r2r::PublisherUntyped> {
        if let Some(cause) = lacking_type(kind) {
            bail!("cannot publish on `{topic}`: {cause}");
        }
        let publisher = self.ros.create_publisher_untyped(topic, kind, qos);
        publisher.with_context(|| format!("cannot publish {kind} on `{topic}`"))
    }

    /// Turns each message of a topic into an event, still serialised.
    pub(crate) fn subscribe_raw(
        &mut self,
        topic: &str,
        kind: &str,
        qos: QosProfile,
        event: impl Fn(Vec<u8>) -> E + Send + 'static,
    ) -> Result<()> {
        let messages = self.ros.subscribe_raw(topic, kind, qos);
        let mut messages = messages.with_context(|| format!("cannot subscribe to `{topic}`"))?;
        self.drains.push(Box::new(move |events| events.extend(ready(&mut messages).map(&event))));
        Ok(())
    }

    /// Turns each message of a topic into an event.
    pub fn subscribe<T: WrappedTypesupport + Send + 'static>(
        &mut self,
        topic: &str,
        qos: QosProfile,
        event: impl Fn(T) -> E + Send + 'static,
    ) -> Result<()> {
        let messages = self.ros.subscribe(topic, qos);
        let mut messages = messages.with_context(|| format!("cannot subscribe to `{topic}`"))?;
        self.drains.push(Box::new(move |events| events.extend(ready(&mut messages).map(&event))));
        Ok(())
    }

    /// Hears a sensor on `topic`, whichever of `kinds` it publishes and however reliably.
    pub fn listen(
        &mut self,
        topic: &str,
        kinds: Vec<&'static str>,
        event: impl Fn(Input) -> E + Send + 'static,
    ) {
        self.listeners.push(Listener::new(topic, self.resolve(topic), kinds, Box::new(event)));
    }

    /// Turns each request of a service into an event.
    pub fn serve<S: WrappedServiceTypeSupport + Send + 'static>(
        &mut self,
        name: &str,
        event: impl Fn(ServiceRequest<S>) -> E + Send + 'static,
    ) -> Result<()> {
        let requests = self.ros.create_service(name, QosProfile::services_default());
        let mut requests = requests.with_context(|| format!("cannot offer `{name}`"))?;
        self.drains.push(Box::new(move |events| events.extend(ready(&mut requests).map(&event))));
        Ok(())
    }

    /// Waits for one latched message, for a node that cannot be set up without it.
    /// `None` if the node is told to stop first.
    pub async fn wait_for<T: WrappedTypesupport + 'static>(
        &mut self,
        topic: &str,
    ) -> Result<Option<T>> {
        let mut messages = self.ros.subscribe(topic, qos::LATCHED)?;
        loop {
            self.ros.spin_once(SPIN);
            if let Some(message) = ready(&mut messages).next() {
                return Ok(Some(message));
            }
            if tokio::time::timeout(Duration::from_millis(1), self.stop.requested()).await.is_ok() {
                return Ok(None);
            }
        }
    }

    /// Logs the parameters in force and starts to deliver events.
    pub fn spin(self) -> Result<Events<E>> {
        let Self { parameters, clock, mut ros, mut drains, mut listeners, stop, .. } = self;
        // Made while the table is empty, or r2r would subscribe to /clock a second time.
        let (services, _) = ros.make_derived_parameter_handler(Arc::new(Mutex::new(ReadOnly)))?;
        parameters.publish(&ros);
        let (sender, receiver) = mpsc::channel(QUEUED_SPINS);
        let thread = std::thread::spawn(move || {
            let (mut ros, mut services) = (ros.into_node(), Box::pin(services));
            while !sender.is_closed() {
                ros.spin_once(SPIN);
                (&mut services).now_or_never();
                let (mut events, now) = (Vec::new(), Instant::now());
                drains.iter_mut().for_each(|drain| drain(&mut events));
                listeners.iter_mut().for_each(|l| l.poll(&mut ros, &clock, now, &mut events));
                if !events.is_empty() && sender.blocking_send(events).is_err() {
                    break;
                }
            }
        });
        Ok(Events { receiver, stop, thread: Some(thread) })
    }
}

/// r2r panics on arguments that rcl refuses.
fn context() -> Result<r2r::Context> {
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let context = std::panic::catch_unwind(r2r::Context::create);
    std::panic::set_hook(hook);
    let cause =
        |panic: Box<dyn std::any::Any + Send>| panic.downcast::<String>().unwrap_or_default();
    Ok(context.map_err(|panic| anyhow!("cannot start ROS: {}", cause(panic)))??)
}

/// The items that a stream holds now.
pub(crate) fn ready<S: Stream + Unpin>(stream: &mut S) -> impl Iterator<Item = S::Item> {
    std::iter::from_fn(|| match stream.poll_next_unpin(&mut Task::from_waker(Waker::noop())) {
        Poll::Ready(item) => item,
        Poll::Pending => None,
    })
}

/// A publisher that logs a failure instead of returning it: no node can do more about one.
pub struct Output<T: WrappedTypesupport>(r2r::Publisher<T>);

impl<T: WrappedTypesupport + 'static> Output<T> {
    /// Publishes.
    pub fn send(&self, message: &T) {
        if let Err(error) = self.0.publish(message) {
            log::warn(format!("cannot publish {}: {error}", std::any::type_name::<T>()));
        }
    }
}

/// Ctrl-C, SIGTERM and a closed terminal all stop a node cleanly.
struct Stop([Signal; 3]);

impl Stop {
    fn new() -> Result<Self> {
        let kinds = [SignalKind::interrupt(), SignalKind::terminate(), SignalKind::hangup()];
        let [interrupt, terminate, hangup] = kinds.map(signal);
        Ok(Self([interrupt?, terminate?, hangup?]))
    }

    async fn requested(&mut self) {
        let [interrupt, terminate, hangup] = &mut self.0;
        tokio::select! { _ = interrupt.recv() => {}, _ = terminate.recv() => {}, _ = hangup.recv() => {} }
    }
}

/// The inputs of a running node. Dropping it leaves the graph.
pub struct Events<E> {
    receiver: mpsc::Receiver<Vec<E>>,
    stop: Stop,
    thread: Option<JoinHandle<()>>,
}

impl<E> Events<E> {
    /// The events that have come, waiting for one until `deadline`. `None` once told to stop.
    pub async fn next(&mut self, deadline: Instant) -> Option<Vec<E>> {
        let Self { receiver, stop, .. } = self;
        tokio::select! {
            biased;
            () = stop.requested() => None,
            events = receive(receiver, deadline) => events,
        }
    }

    /// Like [`Self::next`], for a node that is already stopping and so ignores signals.
    pub async fn linger(&mut self, deadline: Instant) -> Vec<E> {
        receive(&mut self.receiver, deadline).await.unwrap_or_default()
    }
}

async fn receive<E>(receiver: &mut mpsc::Receiver<Vec<E>>, deadline: Instant) -> Option<Vec<E>> {
    let mut events = match tokio::time::timeout_at(deadline.into(), receiver.recv()).await {
        Ok(events) => events?,
        Err(_) => Vec::new(),
    };
    for _ in 0..receiver.len() {
        events.extend(receiver.try_recv().into_iter().flatten());
    }
    Some(events)
}

impl<E> Drop for Events<E> {
    fn drop(&mut self) {
        self.receiver.close();
        if let Some(thread) = self.thread.take() {
            leave_graph(move || drop(thread.join()));
        }
    }
}
