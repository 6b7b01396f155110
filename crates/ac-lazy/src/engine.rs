//! The main loop, which the paper gives once for its three algorithms: serve demands for support until none is left.

use csp_core::VarId;
use csp_core::binary::{ArcId, ArcView, Context, FilterError, Halt, Propagator, Removal, Step};

use crate::store::{Place, Store};
use crate::{Algorithm, Options, lac7, lac7_plus, min_lac7};

#[derive(Debug)]
pub(crate) struct Engine {
    pub(crate) options: Options,
    pub(crate) store: Store,
    /// The variables that get an active value at the start.
    seeds: Vec<VarId>,
    /// The paper's SupportSeekingList, as a stack.
    demands: Vec<(ArcId, Place)>,
}

impl Engine {
    pub(crate) fn new(options: &Options) -> Self {
        Self { options: options.clone(), store: Store::default(), seeds: Vec::new(), demands: Vec::new() }
    }

    /// The paper's ActivateValue.
    pub(crate) fn activate(&mut self, context: &mut Context<'_>, variable: VarId, index: usize) -> Place {
        context.report_activation(variable, index);
        let place = self.store.activate(context.view(), variable, index);
        for arc in context.view().listed_arcs_from(variable) {
            self.demand(context, arc, place);
        }
        place
    }

    fn demand(&mut self, context: &Context<'_>, arc: ArcId, place: Place) {
        context.trace_demand(Step::Queued, arc, self.store.index(context.view().source(arc), place));
        self.demands.push((arc, place));
    }

    /// Activates the least unchecked value, and says whether there was one.
    pub(crate) fn activate_another(&mut self, context: &mut Context<'_>, variable: VarId) -> bool {
        let unchecked = self.store.first_unchecked(context.domains(), variable);
        unchecked.map(|index| self.activate(context, variable, index)).is_some()
    }

    /// Runs until every active value has an active support along each arc.
    pub(crate) fn serve_demands(&mut self, context: &mut Context<'_>) -> Result<(), Halt> {
        while let Some((arc, place)) = self.demands.pop() {
            let source = context.view().source(arc);
            let index = self.store.index(source, place);
            context.trace_demand(Step::Dequeued, arc, index);
            if !context.domains().contains(source, index) {
                continue;
            }
            if let Some(support) = self.seek(context, arc, place)? {
                context.trace_support(arc, index, self.store.index(context.view().target(arc), support));
                self.store.attach(arc, place, support);
            } else {
                context.remove_unsupported(arc, index)?;
                self.store.deactivate(source);
                self.follow_deletions(context, source, &[place]);
            }
        }
        Ok(())
    }

    /// The paper's SeekTrivialSupport, and then the algorithm's own SeekNextSupport.
    fn seek(&mut self, context: &mut Context<'_>, arc: ArcId, place: Place) -> Result<Option<Place>, Halt> {
        let target = context.view().target(arc);
        while let Some(supported) = self.store.first_supported(arc.reversed(), place) {
            if context.domains().contains(target, self.store.index(target, supported)) {
                return Ok(Some(supported));
            }
            self.store.detach_first(arc.reversed(), place);
        }
        context.report_revision(arc);
        match self.options.algorithm {
            Algorithm::Lac7 => lac7::seek(self, context, arc, place),
            Algorithm::Lac7Plus | Algorithm::MinLac7 => lac7_plus::seek(self, context, arc, place),
        }
    }

    /// The paper's EmptyDomain. The context has already halted if no value at all is left.
    fn keep_one_active(&mut self, context: &mut Context<'_>, variable: VarId) {
        if self.store.active_count(variable) == 0 {
            self.activate_another(context, variable);
        }
    }

    /// Keeps a value of `variable` active, and makes each value that the `deleted` ones supported ask for another
    /// support. Demands are a stack, so the later of the two is served first. The published counts show that LAC7
    /// follows the printed order, and that the other two algorithms reverse it.
    fn follow_deletions(&mut self, context: &mut Context<'_>, variable: VarId, deleted: &[Place]) {
        if self.options.algorithm == Algorithm::Lac7 {
            self.keep_one_active(context, variable);
        }
        for &place in deleted {
            for arc in context.view().listed_arcs_from(variable).map(ArcId::reversed) {
                while let Some(supported) = self.store.detach_first(arc, place) {
                    self.demand(context, arc, supported);
                }
            }
        }
        self.keep_one_active(context, variable);
    }
}

impl Propagator for Engine {
    fn prepare(&mut self, view: &ArcView<'_>) -> Result<(), FilterError> {
        self.store = Store::new(view);
        self.demands.clear();
        self.seeds = match self.options.algorithm {
            Algorithm::Lac7 => view.network().variables().collect(),
            Algorithm::Lac7Plus | Algorithm::MinLac7 => lac7_plus::first_of_each_component(view),
        };
        Ok(())
    }

    fn enforce(&mut self, context: &mut Context<'_>) -> Result<(), Halt> {
        for variable in std::mem::take(&mut self.seeds) {
            self.keep_one_active(context, variable);
        }
        self.serve_demands(context)
    }

    fn propagate(&mut self, context: &mut Context<'_>, removal: &Removal) -> Result<(), Halt> {
        let (variable, store) = (removal.variable(), &self.store);
        let activated = store.places(variable, Place(0));
        // Either side can be huge while the other is tiny.
        let deleted: Vec<Place> = if removal.count() < activated.len() {
            removal.indexes().filter_map(|index| store.place(variable, index)).collect()
        } else {
            activated.filter(|&place| removal.contains(store.index(variable, place))).collect()
        };
        deleted.iter().for_each(|_| self.store.deactivate(variable));
        self.follow_deletions(context, variable, &deleted);
        self.serve_demands(context)
    }

    fn save(&mut self) {
        self.store.save();
    }

    fn restore(&mut self) {
        self.demands.clear();
        self.store.restore();
    }

    fn constraint_added(&mut self, view: &ArcView<'_>, arc: ArcId) -> Result<(), FilterError> {
        for arc in [arc, arc.reversed()] {
            self.store.forget_supports(view, arc);
            self.demands.extend(self.store.places(view.source(arc), Place(0)).map(|place| (arc, place)));
        }
        Ok(())
    }

    fn suggest_variable(&mut self, context: &mut Context<'_>) -> Result<Option<VarId>, Halt> {
        match self.options.algorithm {
            Algorithm::MinLac7 => min_lac7::locate(self, context, 2),
            Algorithm::Lac7 | Algorithm::Lac7Plus => Ok(None),
        }
    }

    fn suggest_value(&self, context: &Context<'_>, variable: VarId) -> Option<usize> {
        self.store.active(context.domains(), variable).next()
    }
}
