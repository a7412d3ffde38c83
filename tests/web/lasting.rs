//! A connection that a till keeps open.

use std::io::Write;
use std::thread::sleep;
use std::time::Duration;

use crate::common::{assert_becomes, till};
use crate::http::serve;
use crate::routes::totals;

#[test]
fn connection_in_use_loses_no_price_to_its_age() {
    let (daemon, _display) = till("epson", "");
    let web = serve(&daemon, &[]);
    let mut connection = web.connect();
    for total in 1..=8 {
        sleep(Duration::from_millis(4500));
        connection.write_all(&totals(&web, total..=total)).unwrap();
        assert_becomes(|| daemon.screen("vfd0"), [format!("{total:>17}.00")]);
    }
}
