//! Strongly connected components, by Tarjan's algorithm with a stack of its own in place of recursion.

use csp_state::{Meter, Stopped};

const NONE: usize = usize::MAX;

/// The component of each vertex, given the successors of each. No arc leads to a component with a higher number.
pub fn strong_components(successors: &[Vec<usize>], meter: &mut Meter<'_>) -> Result<Vec<usize>, Stopped> {
    let mut components = vec![NONE; successors.len()];
    // The vertices that are visited and have no component yet, and the place of each in that list.
    let (mut open, mut places) = (Vec::new(), vec![NONE; successors.len()]);
    // For each vertex on the path: its successors that are left, and the lowest place that it reaches.
    let mut path: Vec<(usize, std::slice::Iter<'_, usize>, usize)> = Vec::new();
    let mut count = 0;
    for start in 0..successors.len() {
        let mut entering = Some(start).filter(|&start| places[start] == NONE);
        loop {
            meter.spend(10)?;
            if let Some(vertex) = entering.take() {
                places[vertex] = open.len();
                path.push((vertex, successors[vertex].iter(), open.len()));
                open.push(vertex);
            }
            let Some((vertex, left, lowest)) = path.last_mut() else { break };
            match left.next() {
                Some(&next) if places[next] == NONE => entering = Some(next),
                Some(&next) if components[next] == NONE => *lowest = places[next].min(*lowest),
                Some(_) => {}
                None => {
                    let (place, lowest) = (places[*vertex], *lowest);
                    path.pop();
                    if lowest == place {
                        open.drain(place..).for_each(|member| components[member] = count);
                        count += 1;
                    } else if let Some(parent) = path.last_mut() {
                        parent.2 = parent.2.min(lowest);
                    }
                }
            }
        }
    }
    Ok(components)
}
