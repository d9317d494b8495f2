//! Telling an open page that it is out of date. The page keeps a request waiting here.

use std::time::{Duration, Instant, SystemTime};

use wptsmith_browser::http::{Request, Response};
use wptsmith_core::files::{real_place, slashed};

use crate::state::{Site, State, timestamp};
use crate::test_page;

/// A save of a definition is answered at once. The other reasons are looked for this often.
const POLL_INTERVAL: Duration = Duration::from_millis(200);
/// The page then asks again. So a page that has gone away holds no thread for long.
const LONGEST_WAIT: Duration = Duration::from_secs(10);

/// `file` is that of the page's test, if it shows one.
pub fn wait(site: &Site, file: &str, request: &Request) -> Response {
    let number = |name| request.parameter(name)?.parse::<u128>().ok();
    let Some((version, time)) = number("version").zip(number("time")) else {
        return Response::text(400, "`version` and `time` must be numbers.");
    };
    let shown = site.state();
    let test = test_page::find(site, &shown, file, request).ok();
    let knows_need = request
        .parameter("need")
        .is_some_and(|need| !need.is_empty());
    let began = Instant::now();
    while began.elapsed() < LONGEST_WAIT {
        let state = site.state_after(version, POLL_INTERVAL);
        let is_outdated = test.as_ref().is_some_and(|found| {
            (!knows_need && site.host.need(found.test()).is_some())
                || has_saved_helper(site, &state, time)
        });
        if is_outdated || state.version != version {
            return Response::text(200, "reload");
        }
    }
    Response::text(200, "")
}

/// Whether a file that tests have loaded, and that no definition gives, was saved after `time`.
fn has_saved_helper(site: &Site, state: &State, time: u128) -> bool {
    let Some(plan) = &state.plan else {
        return false;
    };
    let root = real_place(&plan.workspace.output_root());
    // A file dated in the future would otherwise reload the page for ever.
    let since = time..timestamp(SystemTime::now());
    site.host.served().iter().any(|file| {
        let is_generated = || {
            file.strip_prefix(&root)
                .is_ok_and(|path| plan.output(&slashed(path)).is_some())
        };
        let modified = file.metadata().and_then(|metadata| metadata.modified());
        modified.is_ok_and(|modified| since.contains(&timestamp(modified))) && !is_generated()
    })
}
