//! Boolean variables in order of activity (VSIDS): a binary heap that knows where each variable is.
//!
//! A variable gains activity when it takes part in a conflict. The gain grows with each conflict, which is the same as
//! letting all activities decay.

const ABSENT: u32 = u32::MAX;
const RESCALE_ABOVE: f64 = 1e100;

#[derive(Debug)]
pub(super) struct Activities {
    activities: Vec<f64>,
    gain: f64,
    heap: Vec<u32>,
    places: Vec<u32>,
}

impl Activities {
    pub(super) fn new() -> Self {
        Self { activities: Vec::new(), gain: 1.0, heap: Vec::new(), places: Vec::new() }
    }

    /// A variable is in the heap only once it has some activity.
    pub(super) fn add_variable(&mut self) {
        self.activities.push(0.0);
        self.places.push(ABSENT);
    }

    pub(super) fn activity(&self, variable: usize) -> f64 {
        self.activities[variable]
    }

    /// Whether the variable has been bumped since the last decay.
    pub(super) fn is_as_active_as_one_bump(&self, variable: usize) -> bool {
        self.activities[variable] >= self.gain
    }

    #[inline]
    pub(super) fn bump(&mut self, variable: usize) {
        self.activities[variable] += self.gain;
        if self.places[variable] != ABSENT {
            self.sift_up(self.places[variable] as usize);
        }
    }

    pub(super) fn decay(&mut self, factor: f64) {
        self.gain /= factor;
        if self.gain > RESCALE_ABOVE {
            // What was ever active stays above zero.
            for activity in self.activities.iter_mut().filter(|activity| **activity > 0.0) {
                *activity = (*activity / RESCALE_ABOVE).max(f64::MIN_POSITIVE);
            }
            self.gain /= RESCALE_ABOVE;
        }
    }

    /// Takes a variable out of the heap, and makes it as if it had never been in a conflict.
    pub(super) fn forget(&mut self, variable: usize) {
        if self.places[variable] != ABSENT {
            self.activities[variable] = f64::INFINITY;
            self.sift_up(self.places[variable] as usize);
            self.pop();
        }
        self.activities[variable] = 0.0;
    }

    #[inline]
    pub(super) fn insert(&mut self, variable: usize) {
        if self.places[variable] == ABSENT && self.activities[variable] > 0.0 {
            self.heap.push(variable as u32);
            self.sift_up(self.heap.len() - 1);
        }
    }

    pub(super) fn pop(&mut self) -> Option<usize> {
        let top = *self.heap.first()? as usize;
        self.places[top] = ABSENT;
        let last = self.heap.pop()?;
        if !self.heap.is_empty() {
            self.sift_down(last);
        }
        Some(top)
    }

    fn sift_up(&mut self, mut place: usize) {
        let variable = self.heap[place];
        let activity = self.activities[variable as usize];
        while place > 0 && self.activities[self.heap[(place - 1) / 2] as usize] < activity {
            self.put(self.heap[(place - 1) / 2], place);
            place = (place - 1) / 2;
        }
        self.put(variable, place);
    }

    /// Puts `variable` at the top, and lets it sink.
    fn sift_down(&mut self, variable: u32) {
        let (activity, mut place) = (self.activities[variable as usize], 0);
        while let Some(&left) = self.heap.get(2 * place + 1) {
            let right = self.heap.get(2 * place + 2).copied().unwrap_or(left);
            let is_right = self.activities[right as usize] > self.activities[left as usize];
            let child = if is_right { right } else { left };
            if self.activities[child as usize] <= activity {
                break;
            }
            self.put(child, place);
            place = 2 * place + 1 + usize::from(is_right);
        }
        self.put(variable, place);
    }

    #[inline(always)]
    fn put(&mut self, variable: u32, place: usize) {
        self.heap[place] = variable;
        self.places[variable as usize] = place as u32;
    }
}
