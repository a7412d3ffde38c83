//! Decides which pictures are recorded, without I/O.

use std::time::Duration;

use chrono::{DateTime, Utc};

use super::{Picture, Record, State};
use crate::time::Moment;

/// A picture that is replaced sooner than this is part of drawing the next.
const REST: Duration = Duration::from_millis(80);
/// The longest that a record waits for a picture to rest, or for its delivery.
const PATIENCE: Duration = Duration::from_secs(1);

struct Current {
    record: Record,
    /// The rows without what moves by itself.
    still: Vec<String>,
    since: Moment,
    is_recorded: bool,
}

#[derive(Default)]
pub struct Recorder {
    current: Option<Current>,
    /// When the glass first differed from the latest record.
    behind_since: Option<Moment>,
    /// The latest record, and its rows without what moves by itself.
    last: Option<(Record, Vec<String>)>,
}

/// The parts of a picture whose change is recorded even if it is brief.
fn condition(picture: &Picture) -> impl PartialEq + use<> {
    (picture.online, picture.state)
}

fn is_same(one: (&Picture, &[String]), other: (&Picture, &[String])) -> bool {
    let look = |it: &Picture| (condition(it), it.brightness, it.moving);
    look(one.0) == look(other.0) && one.1 == other.1
}

impl Recorder {
    /// Returns the records that are due. Give `picture`, and its rows without the clock, when it
    /// may have changed. Give its substitutions as `delivered` once the display has been sent all
    /// of it.
    pub fn follow(
        &mut self,
        picture: Option<(Picture, Vec<String>)>,
        delivered: Option<Vec<(String, String)>>,
        (now, time): (Moment, DateTime<Utc>),
    ) -> Vec<Record> {
        let mut records = Vec::new();
        let is_new = |(picture, still): &(Picture, Vec<String>)| {
            let current = self.current.as_ref();
            current.is_none_or(|it| !is_same((&it.record.picture, &it.still), (picture, still)))
        };
        if let Some((picture, still)) = picture.filter(is_new) {
            if let Some(old) = self.current.as_mut().filter(|it| !it.is_recorded) {
                let last = self.last.as_ref().map(|(it, _)| condition(&it.picture));
                let own = condition(&old.record.picture);
                let is_unique = own != condition(&picture) && last != Some(own);
                if now >= old.since + REST || is_unique {
                    records.extend(self.flush());
                } else if self.behind_since.is_some_and(|at| now >= at + PATIENCE) {
                    old.record.picture.moving = true;
                    records.extend(self.flush());
                }
            }
            self.behind_since.get_or_insert(now);
            self.current = Some(Current {
                record: Record {
                    time,
                    picture,
                    ..Record::default()
                },
                still,
                since: now,
                is_recorded: false,
            });
        }
        if let Some((current, mut substitutions)) = self.current.as_mut().zip(delivered)
            && !std::mem::replace(&mut current.record.delivered, true)
        {
            substitutions.sort();
            substitutions.dedup();
            current.record.substitutions = substitutions;
            if std::mem::take(&mut current.is_recorded) {
                current.record.time = time;
            }
        }
        if self.deadline().is_some_and(|at| at <= now) {
            records.extend(self.flush());
        }
        records
    }

    pub fn deadline(&self) -> Option<Moment> {
        let current = self.current.as_ref().filter(|it| !it.is_recorded)?;
        let is_on_its_way = current.record.picture.online && !current.record.delivered;
        Some(current.since + if is_on_its_way { PATIENCE } else { REST })
    }

    /// Ends the recording. Returns the record that was waiting, and one that says `Stopped`.
    pub fn stop(&mut self, time: DateTime<Utc>) -> impl Iterator<Item = Record> + use<> {
        let waiting = self.flush();
        self.current = None;
        let stopped = self.last.take().map(|(mut record, _)| {
            (record.time, record.first) = (time, false);
            (record.picture.state, record.picture.online) = (State::Stopped, false);
            record
        });
        waiting.into_iter().chain(stopped)
    }

    /// The record of the current picture, unless the latest record says the same.
    fn flush(&mut self) -> Option<Record> {
        let current = self.current.as_mut().filter(|it| !it.is_recorded)?;
        (current.is_recorded, self.behind_since) = (true, None);
        let Current { record, still, .. } = current;
        let is_repeat = self.last.as_ref().is_some_and(|(last, rows)| {
            last.delivered == record.delivered
                && is_same((&last.picture, rows), (&record.picture, still))
        });
        record.first = self.last.is_none();
        (!is_repeat).then(|| self.last.insert((record.clone(), still.clone())).0.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Plays a row, whether the display is online, and whether the row is delivered, each at its
    /// millisecond. Returns each record's millisecond, row and delivery.
    fn records(events: &[(u64, &str, bool, bool)]) -> Vec<(i64, String, bool)> {
        let (mut recorder, mut all) = (Recorder::default(), Vec::new());
        let at = |moment: Moment| (moment, DateTime::UNIX_EPOCH + moment.uptime());
        for &(ms, row, online, is_delivered) in events.iter().chain(&[(60_000, "", true, false)]) {
            let now = Moment::ZERO + Duration::from_millis(ms);
            if let Some(due) = recorder.deadline().filter(|due| *due <= now) {
                all.extend(recorder.follow(None, None, at(due)));
            }
            let rows = vec![row.to_owned()];
            let picture = Picture {
                rows: rows.clone(),
                online,
                ..Picture::default()
            };
            all.extend(recorder.follow(
                Some((picture, rows)),
                is_delivered.then(Vec::new),
                at(now),
            ));
        }
        let brief = |it: Record| {
            (
                it.time.timestamp_millis(),
                it.picture.rows.concat(),
                it.delivered,
            )
        };
        all.into_iter().map(brief).collect()
    }

    fn record(ms: i64, row: &str, delivered: bool) -> (i64, String, bool) {
        (ms, row.into(), delivered)
    }

    #[test]
    fn only_pictures_that_rest_are_recorded() {
        let events = [
            (0, "Hi", true, true),
            (500, "TOT", true, true),
            (510, "TOTAL 1.29", true, false),
            (530, "TOTAL 1.29", true, true),
            (900, "", true, true),
            (920, "TOTAL 1.29", true, true),
        ];
        let expected = [record(0, "Hi", true), record(510, "TOTAL 1.29", true)];
        assert_eq!(records(&events), expected);
    }

    #[test]
    fn price_that_waited_is_recorded_as_undelivered_until_it_arrives() {
        let events = [
            (0, "49.99", true, false),
            (300, "1.29", true, false),
            (5000, "1.29", true, true),
        ];
        let expected = [
            record(0, "49.99", false),
            record(300, "1.29", false),
            record(5000, "1.29", true),
        ];
        assert_eq!(records(&events), expected);
    }

    #[test]
    fn brief_outage_is_recorded() {
        let events = [
            (0, "1.29", true, true),
            (500, "1.29", false, false),
            (520, "1.29", true, true),
        ];
        let expected = [(0, true), (500, false), (520, true)];
        assert_eq!(
            records(&events),
            expected.map(|(ms, it)| record(ms, "1.29", it))
        );
    }

    #[test]
    fn flood_gets_a_record_a_second_and_one_for_its_end() {
        let rows: Vec<_> = (0..5000).map(|ms| ms.to_string()).collect();
        let events: Vec<_> = (0..)
            .zip(&rows)
            .map(|(ms, row)| (ms, &**row, true, true))
            .collect();
        let all = records(&events);
        assert_eq!((all.len(), &all[4]), (5, &record(4999, "4999", true)));
    }
}
