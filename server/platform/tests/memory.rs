//! What a process and its children hold. This is alone in its program, since other tests would add to it.

use std::io::{self, BufRead, BufReader, Read};
use std::process::{Command, Stdio};

use pyv_platform::{kill_with_children, peak_resident_bytes, resident_bytes_with_children, tie_to_parent};

const BLOCK_BYTES: usize = 64 << 20;
/// The rest of the process may shrink a little meanwhile.
const MOST_OF_A_BLOCK: u64 = 60 << 20;
const IS_CHILD: &str = "PYV_TEST_IS_CHILD";
const READY: &str = "the block is held";

#[test]
fn memory_follows_what_a_process_and_its_child_touch() {
    let before = resident_bytes_with_children();
    let block = std::hint::black_box(vec![1_u8; BLOCK_BYTES]);
    if std::env::var_os(IS_CHILD).is_some() {
        println!("{READY}");
        io::stdin().read_to_end(&mut Vec::new()).unwrap();
        return;
    }
    assert!(resident_bytes_with_children() > before + MOST_OF_A_BLOCK);
    drop(block);
    assert!(peak_resident_bytes().unwrap() > before + MOST_OF_A_BLOCK);

    let alone = resident_bytes_with_children();
    let mut command = Command::new(std::env::current_exe().unwrap());
    tie_to_parent(command.arg("--nocapture").env(IS_CHILD, "1").stdin(Stdio::piped()).stdout(Stdio::piped()));
    let mut child = command.spawn().unwrap();
    assert!(BufReader::new(child.stdout.as_mut().unwrap()).lines().any(|line| line.unwrap().contains(READY)));
    assert!(resident_bytes_with_children() > alone + MOST_OF_A_BLOCK);
    kill_with_children(&mut child).unwrap();
    child.wait().unwrap();
}
