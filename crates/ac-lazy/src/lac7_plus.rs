//! LAC7+: active values are tried first, and as few as possible are activated at the start.

use csp_core::binary::{ArcId, ArcView, Context, FilterError, Halt};
use csp_core::{Network, VarId};

use crate::engine::Engine;
use crate::store::Place;
use crate::{Algorithm, Options, SubDomain, filter};

/// LAC7+: finds an arc consistent sub-domain exactly when full arc consistency would not wipe out, and most often a
/// smaller one than [`lac7`](crate::lac7()) does.
///
/// From Schiex, Régin, Gaspin and Verfaillie, *Lazy arc consistency*, 1996.
/// It activates one value in each connected component, that of the first variable. A value seeks its support among the
/// active values, oldest first, before it turns to unchecked ones. The paper leaves the order of demands open; ours is a
/// stack. As in the paper, a pair may be tested a second time unless you [ask](Options::infer_refusals) otherwise.
/// Time O(ed²), and space for the activated values alone, O(ed) at worst.
///
/// ```
/// let mut network = ac_lazy::csp_core::Network::new();
/// let a = network.add_variable("A", 3..=7)?;
/// let b = network.add_variable("B", 1..=5)?;
/// network.require([a, b], |[a, b]| a < b)?;
///
/// let found = ac_lazy::lac7_plus(&network)?;
/// // These are indexes: A = 3 and B = 4.
/// assert!(found.active(a).eq([0]) && found.active(b).eq([3]));
/// assert_eq!((found.checks(), found.removed()), (4, 0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn lac7_plus(network: &Network) -> Result<SubDomain, FilterError> {
    filter(network, &Options::new().algorithm(Algorithm::Lac7Plus))
}

/// Finds the next active support of the value at `place`, or else activates its next unchecked one.
pub(crate) fn seek(
    engine: &mut Engine,
    context: &mut Context<'_>,
    arc: ArcId,
    place: Place,
) -> Result<Option<Place>, Halt> {
    let target = context.view().target(arc);
    let a = engine.store.index(context.view().source(arc), place);
    let own = *engine.store.cell(arc, place);
    for other in engine.store.places(target, own.place_floor) {
        let (b, theirs) = (engine.store.index(target, other), engine.store.cell(arc.reversed(), other));
        // Either value may have passed the other by while that was still unchecked. The paper sees it from one side.
        let passed_by = engine.options.infers_refusals && own.index_floor as usize > b;
        let has_failed = passed_by || theirs.index_floor as usize > a || theirs.place_floor > place;
        if !has_failed && context.domains().contains(target, b) && context.check(arc, a, b)? {
            engine.store.cell_mut(arc, place).place_floor = other;
            return Ok(Some(other));
        }
    }
    let mut from = own.index_floor as usize;
    while let Some(b) = engine.store.next_unchecked(context.domains(), target, from) {
        if context.check(arc, a, b)? {
            let other = engine.activate(context, target, b);
            let own = engine.store.cell_mut(arc, place);
            (own.index_floor, own.place_floor) = (b as u32, other);
            return Ok(Some(other));
        }
        from = b + 1;
    }
    Ok(None)
}

pub(crate) fn first_of_each_component(view: &ArcView<'_>) -> Vec<VarId> {
    let (mut firsts, mut reached) = (Vec::new(), Vec::new());
    let mut seen = vec![false; view.network().variable_count()];
    let mut is_new = |variable: &VarId| !std::mem::replace(&mut seen[variable.index()], true);
    for first in view.network().variables() {
        if is_new(&first) {
            firsts.push(first);
            reached.push(first);
        }
        while let Some(variable) = reached.pop() {
            reached.extend(view.arcs_from(variable).map(|arc| view.target(arc)).filter(&mut is_new));
        }
    }
    firsts
}
