//! Sends Ctrl-C to a process. On Windows the sender must move to that process's console, which a test cannot.
//!
//! usage: press-ctrl-c PID

fn main() {
    let pid = std::env::args().nth(1).and_then(|it| it.parse().ok());
    pyv_tests::processes::interrupt(pid.expect("the argument is a process's id"));
}
