//! Keeping other work out of the way of what a robot waits for.

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

/// The lowest there is: a job gets only the time that robots' searches leave.
pub(crate) const JOBS: i32 = 19;
/// Below the searches, and above the jobs that it shows.
pub(crate) const WEB: i32 = 10;
/// Below the engine and the broker: a search can yield effort, but a message can only be late.
pub(crate) const SEARCHES: i32 = 5;

/// Lowers the priority of this thread, and of those that it starts.
pub(crate) fn give_way(niceness: i32) {
    // Elsewhere it would be the whole process's.
    if cfg!(target_os = "linux") {
        let _ = rustix::process::setpriority_process(None, niceness);
    }
}

/// A pool whose threads give way. Once it is dropped, they end with their last task.
pub(crate) fn pool(
    name: &'static str,
    threads: usize,
    niceness: i32,
) -> Result<ThreadPool, ThreadPoolBuildError> {
    ThreadPoolBuilder::new()
        .num_threads(threads)
        .thread_name(move |index| format!("{name}-{index}"))
        .start_handler(move |_| give_way(niceness))
        .build()
}
