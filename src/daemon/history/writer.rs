//! The thread that writes one display's records, and removes the old ones.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use chrono::{DateTime, Days, SubsecRound, Utc};
use nix::sys::statvfs::statvfs;

use super::Record;
use super::files::{self, MAX_FILE_BYTES, Segment};
use crate::daemon::context::Access;

/// The most that a display's files take: this, or a tenth of their disk.
const MAX_BYTES: u64 = 1 << 30;
const DISK_SHARE: u64 = 10;
/// The least room that a file takes.
const BLOCK_BYTES: u64 = 4096;
/// The most records that wait for the disk.
const MAX_WAITING: usize = 1000;
/// How soon records are forced to the disk, and how soon a write that failed is tried again.
const SYNC_DELAY: Duration = Duration::from_secs(1);
/// How often old files are removed while no record comes.
const PRUNE_INTERVAL: Duration = Duration::from_secs(6 * 3600);
/// The least time for which a jump of the clock expires no file, since the clock may be wrong.
const CLOCK_PROBATION: Duration = Duration::from_secs(24 * 3600);

struct Queue {
    records: VecDeque<Record>,
    days: u32,
    access: Access,
    /// There are records or settings that the thread has not seen.
    has_news: bool,
    is_closed: bool,
    /// Why the latest write failed.
    problem: Option<String>,
}

impl Queue {
    fn new(days: u32, access: Access) -> Self {
        Self {
            records: VecDeque::new(),
            days,
            access,
            has_news: true,
            is_closed: false,
            problem: None,
        }
    }

    /// If too many records wait, replaces the oldest by one that says they are lost.
    fn limit(&mut self) {
        if let Some(surplus @ 1..) = self.records.len().checked_sub(MAX_WAITING) {
            self.records[0] = Record::lost(self.records[0].time);
            self.records.drain(1..=surplus);
        }
    }
}

/// Nobody holds the lock during I/O.
struct Shared(Mutex<Queue>, Condvar);

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Queue> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn tell(&self, change: impl FnOnce(&mut Queue)) {
        let mut queue = self.lock();
        change(&mut queue);
        queue.has_news = true;
        drop(queue);
        self.1.notify_one();
    }
}

pub struct Writer {
    shared: Arc<Shared>,
    /// Carries no message. Its sender is dropped when the thread ends.
    running: Receiver<()>,
}

impl Writer {
    pub fn start(directory: PathBuf, days: u32, access: Access) -> io::Result<Self> {
        let shared = Arc::new(Shared(Mutex::new(Queue::new(days, access)), Condvar::new()));
        let ((alive, running), queue) = (channel(), shared.clone());
        let archive = Archive::new(directory, days, access);
        let work = move || {
            archive.serve(&queue);
            drop(alive);
        };
        std::thread::Builder::new()
            .name("history".into())
            .spawn(work)?;
        Ok(Self { shared, running })
    }

    pub fn configure(&self, days: u32, access: Access) {
        (self.shared).tell(|queue| (queue.days, queue.access) = (days, access));
    }

    pub fn push(&self, mut record: Record) {
        record.time = record.time.trunc_subsecs(3);
        self.shared.tell(|queue| {
            queue.records.push_back(record);
            queue.limit();
        });
    }

    pub fn problem(&self) -> Option<String> {
        self.shared.lock().problem.clone()
    }

    /// Has the thread write what it can, and end.
    pub fn close(&self) {
        self.shared.tell(|queue| queue.is_closed = true);
    }

    /// Waits for the thread to end.
    pub fn wait(&self, deadline: Instant) {
        let _ = (self.running).recv_timeout(deadline.saturating_duration_since(Instant::now()));
    }
}

struct OpenFile {
    file: File,
    path: PathBuf,
    latest: DateTime<Utc>,
    length: u64,
    /// When it got the first record that may not be on the disk yet.
    unsynced_since: Option<Instant>,
}

impl OpenFile {
    fn sync(&mut self) -> io::Result<()> {
        (self.unsynced_since.take()).map_or(Ok(()), |_| self.file.sync_data())
    }
}

/// The time by which files expire. It follows a jump ahead only after [`CLOCK_PROBATION`].
struct ExpiryClock {
    /// A reading of the monotonic clock and of the time of day.
    trusted: (Instant, DateTime<Utc>),
    /// A later reading, which is trusted once it is old enough.
    on_probation: (Instant, DateTime<Utc>),
}

impl ExpiryClock {
    fn new(instant: Instant, time: DateTime<Utc>) -> Self {
        Self {
            trusted: (instant, time),
            on_probation: (instant, time),
        }
    }

    fn now(&mut self, instant: Instant, time: DateTime<Utc>) -> DateTime<Utc> {
        if instant - self.on_probation.0 >= CLOCK_PROBATION {
            self.trusted = std::mem::replace(&mut self.on_probation, (instant, time));
        }
        time.min(self.trusted.1 + (instant - self.trusted.0))
    }
}

struct Archive {
    directory: PathBuf,
    open: Option<OpenFile>,
    days: u32,
    access: Access,
    clock: ExpiryClock,
}

impl Archive {
    fn new(directory: PathBuf, days: u32, access: Access) -> Self {
        Self {
            directory,
            open: None,
            days,
            access,
            clock: ExpiryClock::new(Instant::now(), Utc::now()),
        }
    }

    fn serve(mut self, shared: &Shared) {
        let mut is_failing = false;
        loop {
            let unsynced = self.open.as_ref().and_then(|it| it.unsynced_since);
            let wait = match unsynced {
                _ if is_failing => SYNC_DELAY,
                Some(since) => SYNC_DELAY.saturating_sub(since.elapsed()),
                None => PRUNE_INTERVAL,
            };
            let waited = (shared.1).wait_timeout_while(shared.lock(), wait, |it| !it.has_news);
            let (mut queue, _) = waited.unwrap_or_else(PoisonError::into_inner);
            let (mut records, is_closed) = (std::mem::take(&mut queue.records), queue.is_closed);
            let is_changed = (self.days, self.access) != (queue.days, queue.access);
            (self.days, self.access, queue.has_news) = (queue.days, queue.access, false);
            drop(queue);

            if is_changed || (records.is_empty() && unsynced.is_none()) {
                self.tidy();
            }
            let result = self.write(&mut records, is_closed);
            let directory = self.directory.display();
            let problem = result.err().map(|error| {
                format!("cannot write the history in {directory} ({error}); check its disk")
            });
            match &problem {
                Some(problem) if !is_failing => log::warn!("{problem}"),
                None if is_failing => log::info!("the history in {directory} is written again"),
                _ => {}
            }
            is_failing = problem.is_some();
            if is_closed {
                return;
            }
            let mut queue = shared.lock();
            records.append(&mut queue.records);
            (queue.records, queue.problem) = (records, problem);
            queue.limit();
        }
    }

    /// Writes `records` in order. After an error, the unwritten ones remain in it.
    fn write(&mut self, records: &mut VecDeque<Record>, is_last: bool) -> io::Result<()> {
        while let Some(record) = records.front() {
            self.append(record)?;
            records.pop_front();
        }
        let is_due = |it: &&mut OpenFile| {
            it.unsynced_since
                .is_some_and(|at| is_last || at.elapsed() >= SYNC_DELAY)
        };
        self.open
            .as_mut()
            .filter(is_due)
            .map_or(Ok(()), OpenFile::sync)
    }

    fn append(&mut self, record: &Record) -> io::Result<()> {
        let is_over = |open: &mut OpenFile| {
            open.length >= MAX_FILE_BYTES
                || record.time < open.latest
                || record.time.date_naive() != open.latest.date_naive()
                || !open.path.exists()
        };
        if let Some(mut old) = self.open.take_if(is_over) {
            old.sync()?;
        }
        let open = match self.open.take() {
            Some(open) => open,
            None => self.create(record.time)?,
        };
        let open = self.open.insert(open);
        let header = (open.length == 0).then(files::header);
        let text = header.unwrap_or_default() + &files::line(record);
        if let Err(error) = open.file.write_all(text.as_bytes()) {
            // Half a line would spoil the next one too.
            let _ = open.file.set_len(open.length);
            return Err(error);
        }
        (open.latest, open.length) = (record.time, open.length + text.len() as u64);
        open.unsynced_since.get_or_insert_with(Instant::now);
        Ok(())
    }

    fn create(&mut self, time: DateTime<Utc>) -> io::Result<OpenFile> {
        fs::create_dir_all(&self.directory)?;
        self.tidy();
        let path = Segment::new(&self.directory, time).path;
        let file = File::options().append(true).create(true).open(&path)?;
        self.access.let_read(&path)?;
        File::open(&self.directory)?.sync_all()?;
        Ok(OpenFile {
            length: file.metadata()?.len(),
            file,
            path,
            latest: time,
            unsynced_since: None,
        })
    }

    /// Removes the files that are too old or too many, and gives the rest to the group.
    fn tidy(&mut self) {
        let now = self.clock.now(Instant::now(), Utc::now());
        let disk = statvfs(&self.directory).ok();
        // Both are 32 bits wide on some systems.
        #[allow(clippy::useless_conversion)]
        let disk = disk.map(|it| u64::from(it.blocks()).saturating_mul(it.fragment_size().into()));
        let share = disk
            .filter(|bytes| *bytes > 0)
            .map(|bytes| bytes / DISK_SHARE);
        self.prune(now, share.map_or(MAX_BYTES, |it| it.min(MAX_BYTES)));
        let files = Segment::all(&self.directory).unwrap_or_default();
        let directories = self.directory.ancestors().take(2);
        for path in directories.chain(files.iter().map(|it| &*it.path)) {
            let _ = self.access.let_read(path);
        }
    }

    /// The open file stays, since it has what the display shows now.
    fn prune(&self, now: DateTime<Utc>, max_bytes: u64) {
        let first_day = now
            .date_naive()
            .checked_sub_days(Days::new(self.days.into()));
        let mut room = max_bytes.saturating_sub(MAX_FILE_BYTES);
        for segment in Segment::all(&self.directory)
            .unwrap_or_default()
            .iter()
            .rev()
        {
            let bytes = fs::metadata(&segment.path).map_or(0, |it| it.len());
            room = room.saturating_sub(bytes.max(BLOCK_BYTES));
            let is_open = self.open.as_ref().is_some_and(|it| it.path == segment.path);
            if !is_open && (room == 0 || Some(segment.start.date_naive()) < first_day) {
                let _ = fs::remove_file(&segment.path);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use chrono::TimeDelta;

    use super::super::Picture;
    use super::*;

    fn archive(directory: &tempfile::TempDir) -> Archive {
        Archive::new(directory.path().join("history/vfd0"), 30, Access::new(None))
    }

    /// A minute of the day before today.
    fn minute(minute: i64) -> DateTime<Utc> {
        static TODAY: std::sync::LazyLock<DateTime<Utc>> = std::sync::LazyLock::new(Utc::now);
        let midnight = TODAY.with_time(chrono::NaiveTime::MIN).unwrap();
        midnight + TimeDelta::minutes(minute - 24 * 60)
    }

    fn record(time: DateTime<Utc>, row: &str) -> Record {
        let rows = vec![row.into()];
        Record {
            time,
            picture: Picture {
                rows,
                ..Picture::default()
            },
            ..Record::default()
        }
    }

    fn row_at(archive: &Archive, time: DateTime<Utc>) -> Option<String> {
        let record = files::at(&archive.directory, time).unwrap();
        record.map(|it| it.picture.rows.concat())
    }

    #[test]
    fn records_are_found_across_midnight_and_a_clock_that_was_set_back() {
        let directory = tempfile::tempdir().unwrap();
        let mut archive = archive(&directory);
        for (time, row) in [(-5, "eve"), (60, "a"), (90, "b"), (65, "c")] {
            archive.append(&record(minute(time), row)).unwrap();
        }
        let rows = [-6, 10, 70, 100, 3000].map(|time| row_at(&archive, minute(time)));
        assert_eq!(
            rows.map(Option::unwrap_or_default),
            ["", "eve", "a", "c", "c"]
        );
        archive.append(&record(minute(120), "d")).unwrap();
        assert_eq!(row_at(&archive, minute(100)).unwrap(), "c");
        archive.open = None;
        archive.append(&record(minute(60), "e")).unwrap();
        let all = files::read(&Segment::all(&archive.directory).unwrap());
        assert_eq!(all.unwrap().len(), 6);
    }

    #[test]
    fn oldest_files_go_when_they_expire_or_take_too_much_room() {
        let directory = tempfile::tempdir().unwrap();
        let mut archive = archive(&directory);
        let day = |day: i64| minute(day * 24 * 60);
        (-3..=0).for_each(|it| archive.append(&record(day(it), "x")).unwrap());
        let count = |archive: &Archive| Segment::all(&archive.directory).unwrap().len();
        archive.prune(day(27), MAX_BYTES);
        assert_eq!(count(&archive), 4);
        archive.prune(day(28), MAX_BYTES);
        assert_eq!((count(&archive), row_at(&archive, day(-3))), (3, None));
        archive.prune(day(0), MAX_FILE_BYTES + 2 * BLOCK_BYTES + 1);
        assert_eq!((count(&archive), row_at(&archive, day(-2))), (2, None));
        archive.prune(day(1000), 0);
        assert_eq!(row_at(&archive, day(0)).unwrap(), "x");
    }

    #[test]
    fn clock_that_jumps_ahead_at_any_hour_is_believed_only_a_day_later() {
        let (start, hour) = (Instant::now(), Duration::from_secs(3600));
        for jump in 1..60 {
            let mut clock = ExpiryClock::new(start, minute(0));
            let is_believed = |&hours: &u32| {
                let error = TimeDelta::days(if hours < jump { 0 } else { 400 });
                let right = minute(0) + hour * hours;
                clock.now(start + hour * hours, right + error) > right
            };
            let delay = (0..200).find(is_believed).unwrap() - jump;
            assert!((24..=48).contains(&delay), "{jump}: {delay}");
        }
    }

    #[test]
    fn records_that_the_disk_never_takes_leave_a_note() {
        let mut queue = Queue::new(1, Access::new(None));
        for time in 0..3000 {
            queue.records.push_back(record(minute(time), "x"));
            queue.limit();
        }
        assert_eq!(queue.records.len(), MAX_WAITING);
        assert_eq!(queue.records[0], Record::lost(minute(0)));
        assert_eq!(queue.records[MAX_WAITING - 1].time, minute(2999));
    }
}
