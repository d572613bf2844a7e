//! Ranking supermartingales for one cycle. What happens after the cycle is no concern of theirs,
//! so a loop's rank may simply go on falling past its exits.

use std::collections::BTreeSet;

use super::shapes::{Cases, Shape};
use super::site::Site;
use super::{Potentials, Walk};
use crate::algebra::{Guard, Piecewise, work};
use crate::certificate::Derivation;
use crate::flow::CycleId;
use crate::search::Failure;
use crate::search::system::{Purpose, System};

const BUDGET_PER_SHAPE: u64 = 500_000;

impl Walk<'_> {
    /// Offers ranks, the simplest first, until `accept` takes one.
    pub fn rank<T>(
        &mut self,
        cycle: CycleId,
        accept: &mut dyn FnMut(Derivation) -> Option<T>,
    ) -> Option<T> {
        let procedures = self.graph.procedures_of(cycle);
        let exits: BTreeSet<_> = match procedures {
            [] => self.loop_exits(cycle),
            _ => procedures.iter().map(|procedure| procedure.exit).collect(),
        };
        let exits = exits.into_iter().map(|exit| (exit, Piecewise::zero())).collect();
        let mut site = self.site(cycle, exits, Piecewise::zero(), &Potentials::new());

        // A rank over the loop's condition alone is the likeliest, and often makes no random jump.
        let mut narrow = site.clone();
        let tested = site.condition.iter().flat_map(|split| &split.holds);
        let tested = Piecewise::indicator(&tested.cloned().collect::<Vec<Guard>>()).variables();
        narrow
            .variables
            .values_mut()
            .for_each(|variables| variables.retain(|var| tested.contains(var)));
        let mut tried = Vec::new();
        let mut offer = |walk: &mut Self, site: &mut Site, cases, degree, divides: bool| {
            let shape = Shape { divides, ..Shape::new(cases, degree) };
            let bases = site
                .bases(shape, walk.facts)
                .ok()
                .filter(|_| !divides || !site.rates.is_empty())?;
            let key = (bases, cases >= Cases::Guarded);
            if tried.contains(&key) {
                return None;
            }
            tried.push(key);
            accept(work::within(BUDGET_PER_SHAPE, || walk.try_rank(site, shape).ok()?)??)
        };
        offer(self, &mut narrow, Cases::None, 1, false).or_else(|| {
            site.rates = narrow.rates;
            site.finer_guards = narrow.finer_guards;
            site.notice_exits();
            let shapes = [
                (Cases::None, 1, false),
                (Cases::None, 1, true),
                (Cases::FewValues, 1, false),
                (Cases::Guarded, 1, false),
                (Cases::None, 2, false),
                (Cases::Finer, 1, false),
                (Cases::FewValues, 1, true),
                (Cases::Guarded, 1, true),
                (Cases::ManyValues, 1, false),
                (Cases::Guarded, 2, false),
            ];
            shapes
                .into_iter()
                .find_map(|(cases, degree, divides)| offer(self, &mut site, cases, degree, divides))
        })
    }

    fn try_rank(&mut self, site: &mut Site, shape: Shape) -> Result<Option<Derivation>, Failure> {
        let mut system = System::default();
        let heads = self.templates(site, &site.bases(shape, self.facts)?, shape, &mut system);
        let mut exits = site.exits.clone();
        if let Some(rank) = heads.values().next().filter(|_| {
            shape.cases == Cases::None && self.graph.procedures_of(site.cycle).is_empty()
        }) {
            let drop = Piecewise::from(system.unknown());
            system.require(&[Guard::always()], &drop, Purpose::Sign);
            system.minimise(&[Guard::always()], &drop);
            exits.values_mut().for_each(|exit| *exit = rank - &drop);
        }
        let attempt =
            self.attempt(site.cycle, &heads, &exits, Purpose::Round, shape, &mut system)?;
        heads
            .iter()
            .for_each(|(head, rank)| system.minimise(&site.going_on(*head, self.facts), rank));
        let mut derivation = attempt.found.derivation;
        derivation.cuts.extend(exits);
        let solved = system.solve();
        if solved.is_none() && shape.degree == 1 && shape.cases <= Cases::Guarded && !shape.divides
        {
            site.notice_rates(&heads, &attempt.rounds, self.facts);
            site.notice_guards(&attempt.rounds, self.facts, shape.cases == Cases::Guarded);
        }
        Ok(solved.map(|coefficients| coefficients.fill_all(derivation)))
    }
}
