//! Parallel work, with the `threads` feature. Without the feature, the same calls run sequentially.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver};

/// The number of threads in the `rayon` pool, or 1 if the pool cannot start or belongs to the parent of a fork.
pub(crate) fn count() -> usize {
    #[cfg(feature = "threads")]
    {
        use std::error::Error;
        // `rayon` panics if it starts its pool unasked and fails, as under a cap on memory.
        static OWNER: std::sync::LazyLock<Option<u32>> = std::sync::LazyLock::new(|| {
            let started = rayon::ThreadPoolBuilder::new().build_global();
            started.err().is_none_or(|error| error.source().is_none()).then(std::process::id)
        });
        if rayon::current_thread_index().is_some() || *OWNER == Some(std::process::id()) {
            return rayon::current_num_threads();
        }
    }
    1
}

/// The results of `work` on each item, in their order.
pub(crate) fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    #[cfg(feature = "threads")]
    if items.len() > 1 && count() > 1 {
        use rayon::prelude::*;
        return items.par_iter().map(&work).collect();
    }
    items.iter().map(work).collect()
}

/// A queue of jobs that run while the caller submits more. Results are returned in the order of submission.
pub(crate) struct Queue<R>(VecDeque<Receiver<R>>);

impl<R: Send + 'static> Queue<R> {
    pub(crate) fn new() -> Self {
        Self(VecDeque::new())
    }

    /// Starts a job. If there are then more pending jobs than threads, waits for the oldest and returns its result,
    /// so that few jobs hold memory at a time.
    pub(crate) fn push(&mut self, job: impl FnOnce() -> R + Send + 'static) -> Option<R> {
        let threads = count();
        if threads == 1 {
            return Some(job());
        }
        let (sender, receiver) = mpsc::sync_channel(1);
        // Sending fails if the caller has dropped the queue after an error. The result is then not needed.
        let job = move || drop(sender.send(job()));
        #[cfg(feature = "threads")]
        rayon::spawn(job);
        #[cfg(not(feature = "threads"))]
        job();
        self.0.push_back(receiver);
        if self.0.len() > threads { self.pop() } else { None }
    }

    /// Waits for the oldest result, if any is to come.
    pub(crate) fn pop(&mut self) -> Option<R> {
        let receiver = self.0.pop_front()?;
        // A caller that is itself a pool thread must run jobs while it waits, or the pool could deadlock.
        #[cfg(feature = "threads")]
        loop {
            match receiver.try_recv() {
                Ok(result) => return Some(result),
                Err(_) if rayon::yield_now() == Some(rayon::Yield::Executed) => {}
                Err(_) => break,
            }
        }
        receiver.recv().ok()
    }
}
