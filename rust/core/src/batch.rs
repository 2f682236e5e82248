//! Runs a kernel over many configurations: on all threads, and stoppable.

use std::cell::Cell;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError, mpsc};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use crate::simd::{Lanes, Mask, WithLanes, dispatch};

const POLL_EVERY: Duration = Duration::from_millis(50);
/// A task lasts about this long: enough to pay for handing it out, short enough to balance.
const TASK_NANOSECONDS: usize = 50_000;
/// Tasks start on a multiple of the widest lane type.
pub const WIDEST: usize = 16;

/// Why a kernel gave no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    Interrupted,
    /// The configuration in this row has none; the text says why.
    Row(usize, &'static str),
}

/// Fails at the first lane where `good` does not hold; `row` is the row of lane 0.
#[inline(always)]
pub fn require(good: impl Mask, row: usize, reason: &'static str) -> Result<(), Fault> {
    (!good).first().map_or(Ok(()), |lane| Err(Fault::Row(row + lane, reason)))
}

/// Lets the caller stop a run. Only the calling thread polls, since only it can see Ctrl-C.
pub struct Watch<'a> {
    should_stop: &'a (dyn Fn() -> bool + Sync),
    caller: ThreadId,
    polled: Mutex<Instant>,
    stopped: AtomicBool,
}

impl<'a> Watch<'a> {
    pub fn new(should_stop: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { should_stop, caller: thread::current().id(), polled: Instant::now().into(), stopped: false.into() }
    }

    pub fn never() -> Self {
        Self::new(&|| false)
    }

    /// Costs about 50 ns. Called between tasks; a kernel whose single row can run long calls it too.
    pub fn check(&self) -> Result<(), Fault> {
        if !self.stopped.load(Ordering::Relaxed) && thread::current().id() == self.caller {
            let mut polled = self.polled.lock().unwrap_or_else(PoisonError::into_inner);
            if polled.elapsed() >= POLL_EVERY {
                self.stopped.store((self.should_stop)(), Ordering::Relaxed);
                *polled = Instant::now();
            }
        }
        if self.stopped.load(Ordering::Relaxed) { Err(Fault::Interrupted) } else { Ok(()) }
    }
}

/// A computation with `OUTPUTS` row-major outputs, one row a configuration.
pub trait Kernel<const OUTPUTS: usize>: Sync {
    /// Roughly what one row costs.
    fn nanoseconds(&self) -> usize;

    /// Fills `outputs`, which hold just `rows`. Mark it `#[inline(always)]`.
    fn run<L: Lanes>(&self, rows: Range<usize>, outputs: [&mut [f64]; OUTPUTS], watch: &Watch) -> Result<(), Fault>;
}

struct Task<'a, 'b, K, const OUTPUTS: usize>(&'a K, Range<usize>, [&'b mut [f64]; OUTPUTS], &'a Watch<'a>);

impl<K: Kernel<OUTPUTS>, const OUTPUTS: usize> WithLanes for Task<'_, '_, K, OUTPUTS> {
    type Output = Result<(), Fault>;

    #[inline(always)]
    fn run<L: Lanes>(self) -> Self::Output {
        self.0.run::<L>(self.1, self.2, self.3)
    }
}

/// Runs `kernel` on `count` rows. Of several faulty rows, the first is reported.
pub fn execute<K: Kernel<OUTPUTS>, const OUTPUTS: usize>(
    kernel: &K,
    count: usize,
    outputs: [&mut [f64]; OUTPUTS],
    watch: &Watch,
) -> Result<(), Fault> {
    schedule(&|rows, parts| dispatch(Task(kernel, rows, parts, watch)), kernel.nanoseconds(), count, outputs, watch)
}

type Run<'a, const OUTPUTS: usize> = dyn Fn(Range<usize>, [&mut [f64]; OUTPUTS]) -> Result<(), Fault> + Sync + 'a;

/// Apart from `execute`, so that it is not compiled again for every kernel.
fn schedule<const OUTPUTS: usize>(
    run: &Run<OUTPUTS>,
    nanoseconds: usize,
    count: usize,
    outputs: [&mut [f64]; OUTPUTS],
    watch: &Watch,
) -> Result<(), Fault> {
    if count == 0 {
        return Ok(());
    }
    let widths = outputs.each_ref().map(|output| output.len() / count);
    let size = (TASK_NANOSECONDS / nanoseconds.max(1)).max(1).next_multiple_of(WIDEST);
    let queue = Mutex::new((0, outputs));
    let first_fault = Mutex::new(None::<(usize, Fault)>);
    // Each thread takes long runs of rows while many are left, so that two seldom fault in one page.
    let threads = threads().min(OWN_LIMIT.get()).min(count.div_ceil(size));
    let take = || {
        let (start, rest) = &mut *queue.lock().unwrap_or_else(PoisonError::into_inner);
        let tasks = ((count - *start) / (2 * threads * size)).clamp(1, 200);
        let rows = *start..count.min(*start + tasks * size);
        *start = rows.end;
        let parts = std::array::from_fn(|k| rest[k].split_off_mut(..rows.len() * widths[k]).unwrap_or_default());
        (!rows.is_empty()).then_some((rows, parts))
    };
    let work = || {
        let Some((rows, parts)) = take() else { return false };
        let (start, more) = (rows.start, rows.end < count);
        if let Err(fault) = watch.check().and_then(|()| run(rows, parts)) {
            queue.lock().unwrap_or_else(PoisonError::into_inner).0 = count;
            let mut first = first_fault.lock().unwrap_or_else(PoisonError::into_inner);
            if first.as_ref().is_none_or(|(earlier, _)| start < *earlier) {
                *first = Some((start, fault));
            }
        }
        more
    };
    share(threads, &work, watch);
    watch.check()?;
    first_fault.into_inner().unwrap_or_else(PoisonError::into_inner).map_or(Ok(()), |(_, fault)| Err(fault))
}

/// Runs `work` until it gives false, on this thread and on up to `threads − 1` others, and keeps watch until all end.
///
/// Only idle helpers are asked. A call must wait for every job that it hands out, so a job queued behind another
/// thread's long call would hold up a short one.
fn share(threads: usize, work: &(dyn Fn() -> bool + Sync), watch: &Watch) {
    let Some(pool) = (threads > 1).then(pool).flatten() else { return while work() {} };
    pool.threads.in_place_scope(|scope| {
        let (running, finished) = mpsc::channel::<()>();
        let mut wanted = threads - 1;
        loop {
            while let Some(helper) = (wanted > 0).then(|| pool.hire()).flatten() {
                let running = running.clone();
                scope.spawn(move |_| {
                    while work() {}
                    drop((helper, running));
                });
                wanted -= 1;
            }
            if !work() {
                break;
            }
        }
        drop(running);
        while finished.recv_timeout(POLL_EVERY) == Err(mpsc::RecvTimeoutError::Timeout) {
            // The workers see the stop themselves.
            let _ = watch.check();
        }
    });
}

struct Pool {
    threads: rayon_core::ThreadPool,
    idle: AtomicUsize,
}

/// A claim on one of a pool's threads.
struct Helper(&'static Pool);

impl Pool {
    fn hire(&'static self) -> Option<Helper> {
        self.idle
            .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |idle| idle.checked_sub(1))
            .ok()
            .map(|_| Helper(self))
    }
}

impl Drop for Helper {
    fn drop(&mut self) {
        self.0.idle.fetch_add(1, Ordering::Relaxed);
    }
}

/// Zero until first asked for.
static THREADS: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static OWN_LIMIT: Cell<usize> = const { Cell::new(usize::MAX) };
}

/// Caps the threads of the kernels that this thread calls, for a caller that has threads of its own.
pub fn limit_own_threads(count: usize) {
    OWN_LIMIT.set(count.max(1));
}

pub fn own_limit() -> usize {
    OWN_LIMIT.get()
}

/// Zero asks for one thread a core.
pub fn set_threads(count: usize) {
    THREADS.store(count, Ordering::Relaxed);
}

pub fn threads() -> usize {
    if THREADS.load(Ordering::Relaxed) == 0 {
        set_threads(thread::available_parallelism().map_or(1, usize::from));
    }
    THREADS.load(Ordering::Relaxed).max(1)
}

/// The helper threads of this process. A forked child inherits the pool but not its threads, so
/// pools are keyed by process id and never dropped. `None` leaves the work to the caller alone.
fn pool() -> Option<&'static Pool> {
    static POOLS: Mutex<Vec<(u32, &'static Pool)>> = Mutex::new(Vec::new());
    // Never wait: a fork may have copied the lock while another thread held it.
    let mut pools = (0..100).find_map(|_| POOLS.try_lock().inspect_err(|_| thread::yield_now()).ok())?;
    let (process, helpers) = (std::process::id(), threads() - 1);
    pools.retain(|&(owner, _)| owner == process);
    if let Some(&(_, pool)) = pools.iter().find(|(_, pool)| pool.threads.current_num_threads() >= helpers) {
        return Some(pool);
    }
    let threads = rayon_core::ThreadPoolBuilder::new().num_threads(helpers).build().ok()?;
    let pool = &*Box::leak(Box::new(Pool { threads, idle: helpers.into() }));
    pools.push((process, pool));
    Some(pool)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::{Column, store_column};

    struct Root<'a>(Column<'a>);

    impl Kernel<1> for Root<'_> {
        fn nanoseconds(&self) -> usize {
            1000
        }

        fn run<L: Lanes>(&self, rows: Range<usize>, [root]: [&mut [f64]; 1], _: &Watch) -> Result<(), Fault> {
            for row in rows.clone().step_by(L::WIDTH) {
                let value = self.0.load::<L>(row);
                require(value.ge(L::zero()), row, "negative")?;
                store_column(value.sqrt(), root, row - rows.start);
            }
            Ok(())
        }
    }

    /// Holds every thread that runs it until `released`.
    #[derive(Default)]
    struct Held {
        threads: AtomicUsize,
        released: AtomicBool,
    }

    impl Kernel<0> for Held {
        fn nanoseconds(&self) -> usize {
            TASK_NANOSECONDS
        }

        fn run<L: Lanes>(&self, _: Range<usize>, _: [&mut [f64]; 0], _: &Watch) -> Result<(), Fault> {
            self.threads.fetch_add(1, Ordering::Relaxed);
            // The limit only keeps a failure from hanging.
            let began = Instant::now();
            while !self.released.load(Ordering::Relaxed) {
                if began.elapsed() > Duration::from_secs(20) {
                    return Err(Fault::Interrupted);
                }
                thread::sleep(Duration::from_millis(1));
            }
            Ok(())
        }
    }

    #[test]
    fn a_short_call_ends_while_a_long_one_holds_the_helpers() {
        set_threads(threads().max(2));
        let held = Held::default();
        thread::scope(|scope| {
            let long = scope.spawn(|| execute(&held, WIDEST * threads(), [], &Watch::never()));
            // Another test may have had a helper when the long call began; then it goes without.
            while held.threads.load(Ordering::Relaxed) == 0 {
                thread::yield_now();
            }
            execute(&Root(Column(&[4.0])), 1003, [&mut [0.0; 1003]], &Watch::never()).unwrap();
            held.released.store(true, Ordering::Relaxed);
            assert_eq!(long.join().unwrap(), Ok(()));
        });
    }

    #[test]
    fn every_row_is_filled_and_the_first_fault_is_named() {
        let mut squares: Vec<f64> = (0..1003).map(|k| f64::from(k * k)).collect();
        let mut roots = vec![-1.0; squares.len()];
        execute(&Root(Column(&squares)), 1003, [&mut roots], &Watch::never()).unwrap();
        assert!(roots.iter().enumerate().all(|(k, &root)| root == k as f64));

        (squares[77], squares[900]) = (-1.0, -1.0);
        let outcome = execute(&Root(Column(&squares)), 1003, [&mut roots], &Watch::never());
        assert_eq!(outcome, Err(Fault::Row(77, "negative")));
    }
}
