//! Spreads batches over threads.

use std::sync::{Mutex, mpsc};
use std::thread;

use super::batch::{Batch, Simulation, batches};
use crate::collections::BTreeMap;

/// Evaluating an expression recurses as deep as it is nested.
const STACK_BYTES: usize = 16 << 20;

impl Simulation<'_> {
    /// Gives what [`Simulation::run`] gives. `on_progress` sees the number of runs done.
    pub fn run_on_threads(&self, n_threads: usize, on_progress: &mut dyn FnMut(u64)) -> Batch {
        let waiting = Mutex::new(batches(self.settings.runs));
        let take = || waiting.lock().ok()?.next();
        thread::scope(|scope| {
            let (sender, receiver) = mpsc::sync_channel(n_threads);
            let spawn = |sender: mpsc::SyncSender<_>| {
                thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
                    let mut machine = self.machine(0);
                    while let Some(runs) = take() {
                        if sender.send((runs.start, self.batch(&mut machine, runs))).is_err() {
                            break;
                        }
                    }
                })
            };
            if (0..n_threads).filter_map(|_| spawn(sender.clone()).ok()).count() == 0 {
                return self.run(&mut self.machine(0));
            }
            drop(sender);

            let mut total = Batch::default();
            let mut early = BTreeMap::new();
            for (first, batch) in receiver {
                early.insert(first, batch);
                while let Some(batch) = early.remove(&total.tally.runs()) {
                    total.tally.merge(&batch.tally);
                    if batch.error.is_some() {
                        return Batch { error: batch.error, ..total };
                    }
                    on_progress(total.tally.runs());
                }
            }
            total
        })
    }
}
