//! Cycles in a directed graph.

/// The nodes of some cycle, by a depth-first search that needs no call stack.
pub fn find_cycle(nodes: usize, successors: impl Fn(usize) -> Vec<usize>) -> Option<Vec<usize>> {
    let (mut is_seen, mut is_on_path) = (vec![false; nodes], vec![false; nodes]);
    let mut path: Vec<(Option<usize>, Vec<usize>)> = vec![(None, (0..nodes).rev().collect())];
    while let Some((node, left)) = path.last_mut() {
        match left.pop() {
            Some(next) if is_on_path[next] => {
                return Some(path.iter().filter_map(|it| it.0).skip_while(|it| *it != next).collect());
            }
            Some(next) if is_seen[next] => {}
            Some(next) => {
                (is_seen[next], is_on_path[next]) = (true, true);
                path.push((Some(next), successors(next)));
            }
            None => {
                node.iter().for_each(|&it| is_on_path[it] = false);
                path.pop();
            }
        }
    }
    None
}
